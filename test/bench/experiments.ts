// How long QUEST+ takes to choose a value, and a simulation of 500 listeners takes in all.
import { simulate } from '../../main/experiment/simulation/simulate';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { experimentSchema } from '../../shared/model/experiments/experiment';
import { stimuliSchema } from '../../shared/model/stimuli/stimulus';
import { median, report, reportRatio } from './report';

const stimuli = stimuliSchema.parse([{ name: 'a', kind: 'tone', frequencyHz: 1000, levelDb: 60 }]);
const experimentOf = (fields: object) =>
  experimentSchema.parse({ name: 'x', target: 'a', vary: { stimulus: 'a', field: 'levelDb' }, ...fields });
const values = { from: 0, to: 40, step: 1 };
const range = (count: number, first: number, step: number) =>
  Array.from({ length: count }, (_, i) => first + i * step);
const [slopes, lapses] = [range(10, 1, 0.5), range(5, 0.01, 0.01)];
const thresholds = { from: 0, to: 39.6, step: 0.4 };

const sequence = new TrialSequence(
  experimentOf({ procedure: 'quest', quest: { values, thresholds, slopes, lapses, trials: 100 } }),
  1,
);
const timesMs: number[] = [];
for (let plan = null; timesMs.length < 100;) {
  const startMs = performance.now();
  if (plan) sequence.applyAnswer(plan, sequence.task.exampleAnswer(plan, plan.value > 20, 0));
  plan = sequence.next();
  timesMs.push(performance.now() - startMs);
}

// The peer is the method as it is defined, with both posteriors of every value, and its likelihoods computed ahead.
const table = range(41, 0, 1).map((x) =>
  Float64Array.from(
    range(100, 0, 0.4).flatMap((a) =>
      slopes.flatMap((b) => lapses.map((l) => 1 - l - (0.5 - l) * Math.exp(-(10 ** ((b * (x - a)) / 20))))),
    ),
  ),
);
const weights = new Float64Array(5000).fill(1 / 5000);
function expectedBits(pRight: Float64Array) {
  let chance = 0;
  for (let i = 0; i < 5000; i++) chance += weights[i] * pRight[i];
  let bits = 0;
  for (let i = 0; i < 5000; i++) {
    const [right, wrong] = [weights[i] * pRight[i], weights[i] * (1 - pRight[i])];
    bits -= right * Math.log2(right / chance) + wrong * Math.log2(wrong / (1 - chance));
  }
  return bits;
}
const peerTimesMs = range(30, 0, 1).map(() => {
  const startMs = performance.now();
  if (!Number.isFinite(Math.min(...table.map(expectedBits)))) throw new Error('The peer failed.');
  return performance.now() - startMs;
});

report(
  'QUEST+, slowest of 100 choices among 41 values and 5,000 candidates',
  Math.max(...timesMs),
  ' ms',
  50,
);
reportRatio('QUEST+, median choice', median(timesMs), 'the definition', median(peerTimesMs), 1);

for (const fields of [
  {
    procedure: 'staircase',
    repeats: 3,
    staircase: { start: 40, steps: [8, 2], reversals: [4, 8], min: 0, max: 80 },
  },
  { procedure: 'quest', quest: { values, thresholds: values } },
  { procedure: 'constant', values: range(7, 5, 5) },
]) {
  const startMs = performance.now();
  await simulate(experimentOf(fields), stimuli, { listener: { midpoint: 20, spread: 2 }, count: 500 });
  report(`500 simulated listeners, ${fields.procedure}`, performance.now() - startMs, ' ms', 2000);
}
