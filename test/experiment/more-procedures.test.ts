import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../main/dsp/random';
import { read } from '../../main/dsp/signal';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { runTypeOf } from '../../main/experiment/run-types';
import { simulate } from '../../main/experiment/simulation/simulate';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { experimentSchema } from '../../shared/model/experiment';
import {
  checked,
  contextOf,
  countsOf,
  experimentOf,
  LEVEL_OF_A,
  pip,
  PIPS,
  rehearse,
  study,
} from '../support/rehearsals';
import { bursts } from '../support/signal';
import { parsedRig } from '../support/sounds';

const average = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

/** Runs one track, with `isRight` as the listener. */
function follow(experiment, isRight: (value: number, index: number) => boolean, procedures?) {
  const sequence = new TrialSequence(experiment, 1, undefined, procedures);
  for (let plan; (plan = sequence.next());) {
    sequence.applyAnswer(plan, sequence.task.exampleAnswer(plan, isRight(plan.value, plan.index), 0));
  }
  return sequence.tracks[0];
}

const simulated = (fields: object, listener = { midpoint: 40, spread: 2 }, count = 1000) =>
  simulate(experimentOf({ vary: LEVEL_OF_A, ...fields }), contextOf(PIPS).stimuli, { listener, count });

describe('QUEST+', () => {
  const grid = { from: -40, to: 0, step: 1 };
  const questOf = (rules: object = {}, rest: object = {}) => ({
    procedure: 'quest',
    vary: LEVEL_OF_A,
    quest: { values: grid, thresholds: grid, slopes: [3.5], lapses: [0.02], trials: 32, ...rules },
    ...rest,
  });
  const ANSWERS = '11110011111111011011011111111111';
  // Watson's (2017) first example, as the tests of questplus and jsQuestPlus record it.
  const VALUES = [
    -18, -22, -25, -28, -30, -22, -13, -15, -16, -18, -19, -20, -21, -22, -23, -19, -20, -20, -18, -18, -19,
    -17, -17, -18, -18, -18, -19, -19, -19, -19, -19, -19,
  ];

  it('presents the values of Watson’s example, also across an interruption', async () => {
    const lab = await study(PIPS, [experimentOf(questOf())]);
    const first = await lab.run({ answers: ANSWERS.slice(0, 13) });
    const { trials, result } = await lab.resume(first.summary.id, ANSWERS.slice(13));
    expect(trials.map(({ value }) => value)).toEqual(VALUES);
    expect(result).toMatchObject({
      threshold: expect.closeTo(-20.393603, 5),
      sd: expect.closeTo(1.389334, 5),
      reversalSd: null,
      reason: null,
    });
  });

  it('mirrors them if higher is harder', () => {
    const track = follow(experimentOf(questOf({ harder: 'higher' })), (_, i) => ANSWERS[i] === '1');
    expect(track.values).toEqual(VALUES.map((value) => -40 - value));
    expect(experimentOf(questOf({}, { harder: 'higher' }))).toEqual(
      experimentOf(questOf({ harder: 'higher' })),
    );
  });

  it('chooses as the definition does, over several slopes and lapse rates and with three intervals', () => {
    const [slopes, lapses] = [
      [1, 3.5],
      [0, 0.1],
    ];
    const points = Array.from({ length: 11 }, (_, i) => -40 + 4 * i);
    const coarse = { ...grid, step: 4 };
    const candidates = points.flatMap((a) =>
      slopes.flatMap((b) =>
        lapses.map((l) => (x) => 1 - l - (2 / 3 - l) * Math.exp(-(10 ** ((b * (x - a)) / 20)))),
      ),
    );
    let weights = candidates.map(() => 1 / candidates.length);
    const after = (x: number, isRight: boolean) => {
      const joint = weights.map((weight, i) => weight * (isRight ? candidates[i](x) : 1 - candidates[i](x)));
      const chance = joint.reduce((a, b) => a + b);
      const posterior = joint.map((weight) => weight / chance);
      return {
        posterior,
        bits: -chance * posterior.reduce((sum, p) => sum + (p > 0 ? p * Math.log2(p) : 0), 0),
      };
    };
    const expected = [...ANSWERS].map((digit) => {
      const bits = points.map((x) => after(x, true).bits + after(x, false).bits);
      const best = points[bits.indexOf(Math.min(...bits))];
      weights = after(best, digit === '1').posterior;
      return best;
    });
    const experiment = experimentOf(
      questOf({ values: coarse, thresholds: coarse, slopes, lapses }, { intervals: 3 }),
    );
    expect(follow(experiment, (_, i) => ANSWERS[i] === '1').values).toEqual(expected);
  });

  it('finds the thresholds of 1,000 Weibull listeners, with the error that its SD states', () => {
    const experiment = experimentOf(questOf({ trials: 40 }));
    const { procedures } = new TrialSequence(experiment, 1);
    const random = seededRandom(5);
    const results = Array.from({ length: 1000 }, () => {
      const alpha = -30 + 20 * random();
      const isRight = (x: number) => random() < 0.98 - 0.48 * Math.exp(-(10 ** ((3.5 * (x - alpha)) / 20)));
      const { threshold, sd } = follow(experiment, isRight, procedures).estimate;
      return { error: threshold - alpha, sd };
    });
    expect(Math.abs(average(results.map(({ error }) => error)))).toBeLessThan(0.2);
    const errorSd = Math.sqrt(average(results.map(({ error }) => error ** 2)));
    expect(errorSd / Math.sqrt(average(results.map(({ sd }) => sd ** 2)))).toBeCloseTo(1, 0.5);
  });

  it('flags a threshold at the end of its grid', () => {
    expect(follow(experimentOf(questOf()), () => true).doubts).toEqual([
      expect.stringMatching(/-40.*beyond/),
    ]);
  });

  it.each([
    [questOf({ thresholds: { ...grid, step: 0.0001 } }), /too large: 41 values times 400001 candidates/],
    [questOf({ values: { ...grid, step: 3 } }), /Steps of 3 do not take the values from -40 to 0/],
    [questOf({ values: { from: 0, to: 110, step: 1 } }), /= 110: Too loud/],
    [
      questOf(
        {},
        {
          vary: { variable: 'd' },
          variables: [{ name: 'd', formula: '0' }],
          set: [{ ...LEVEL_OF_A, formula: '101 - 9 * abs(d + 17)' }],
        },
      ),
      /d = -17: Too loud/,
    ],
    [questOf({}, { task: 'comparison' }), /QUEST\+ cannot run the task comparison/],
  ])('is refused with the reason: %j', async (fields, message) => {
    expect((await checked(fields)).problems).toMatch(message);
  });
});

describe('Hughson-Westlake', () => {
  const fields = {
    procedure: 'hughson-westlake',
    task: 'yes-no',
    vary: LEVEL_OF_A,
    hughsonWestlake: { start: 30, min: -10, max: 60 },
  };

  it.each([
    ['11001001', [30, 20, 10, 15, 20, 10, 15, 20], 20],
    // The first yes came on a 10 dB step, and does not count.
    ['001001001', [30, 40, 50, 40, 45, 50, 40, 45, 50], 50],
    // A yes on the way down does not count either.
    ['11001101', [30, 20, 10, 15, 20, 10, 0, 5], null],
    // 25 has two yeses in three ascents.
    ['101000101', [30, 20, 25, 15, 20, 25, 30, 20, 25], 25],
    // 20 has two yeses in five ascents at first, and then three in six.
    [
      '11000100011000001101001001',
      [
        30, 20, 10, 15, 20, 25, 15, 20, 25, 30, 20, 10, 15, 20, 25, 30, 35, 25, 15, 20, 10, 15, 20, 10, 15,
        20,
      ],
      20,
    ],
  ])('follows the answers %s as by hand', async (answers, values, threshold) => {
    const { trials, result } = await rehearse(fields, { answers });
    expect([trials.map(({ value }) => value), result.threshold]).toEqual([values, threshold]);
  });

  it('marks no response at the highest level, and flags a response at the lowest', async () => {
    const rig = parsedRig({
      version: 2,
      referenceThresholds: [500, 2000].map((frequencyHz) => ({ frequencyHz, levelDbSpl: 7 })),
    });
    const lab = await study(
      [pip('a', { levelUnit: 'hl', ear: 'right', levelDb: 0 })],
      [experimentOf(fields)],
      rig,
    );
    const deaf = await lab.run({ answers: '000000' });
    expect(deaf.trials.map(({ value }) => value)).toEqual([30, 40, 50, 60, 60]);
    expect(deaf.result).toMatchObject({
      threshold: null,
      audiogram: { frequencyHz: 1000, ear: 'right', noResponseAtDb: 60 },
    });
    const keen = await lab.run({ answers: '1111111' });
    expect(keen.result).toMatchObject({
      threshold: -10,
      reason: expect.stringMatching(/may be below/),
      audiogram: { noResponseAtDb: null },
    });
  });

  it('gives 1,000 listeners with sharp thresholds the next level above, which is 2.5 dB higher on average', () => {
    const experiment = experimentOf(fields);
    const random = seededRandom(6);
    const errors = Array.from({ length: 1000 }, () => {
      const trueDb = 50 * random();
      const isYes = (levelDb: number) => random() < 1 / (1 + Math.exp((trueDb - levelDb) / 0.3));
      return follow(experiment, isYes).estimate.threshold - trueDb;
    });
    expect(average(errors)).toBeCloseTo(2.5, 0.3);
  });

  it('needs yes or no, and a level', async () => {
    expect((await checked({ ...fields, task: 'forced-choice' })).problems).toMatch(
      /moves after a yes or a no. Choose the task yes-no/,
    );
    expect((await checked({ ...fields, vary: { stimulus: 'a', field: 'durationMs' } })).problems).toMatch(
      /must vary a level/,
    );
  });
});

describe('adjustment', () => {
  const fields = {
    procedure: 'adjust',
    reference: 'b',
    vary: LEVEL_OF_A,
    adjust: { start: 50, min: 20, max: 58 },
  };

  it('moves by the listener’s steps within its limits, and keeps the value that is accepted', () => {
    const sequence = new TrialSequence(experimentOf(fields), 1);
    for (const answer of [5, 5, 4, 1, 2, 3, 4, 2, 6]) sequence.applyAnswer(sequence.next(), answer);
    expect(sequence.tracks[0].values).toEqual([50, 55, 58, 58, 53, 52, 52, 53, 52]);
    expect([sequence.next(), sequence.tracks[0].estimate.threshold]).toEqual([null, 52]);
  });

  it('starts anywhere in its range, and is rehearsed with no score', async () => {
    const adjust = { ...fields.adjust, startRange: 4 };
    const { trials, result } = await rehearse(
      { ...fields, adjust, repeats: 40 },
      { midpoint: 45, spread: 0.01 },
    );
    const starts = trials
      .filter((trial, i) => trial.track !== trials[i - 1]?.track)
      .map(({ value }) => value);
    expect(Object.keys(countsOf(starts))).toEqual(['48', '49', '50', '51', '52']);
    expect(result).toMatchObject({ threshold: 45, percentCorrect: null, thresholdSd: 0 });
    await expect(rehearse(fields, { answers: '1' })).rejects.toThrow(/--answers cannot be used/);
  });

  it('gives 1,000 listeners the mean and the SD of their matches', async () => {
    const [{ bias, sd, trueValue }] = (await simulated(fields)).results;
    // A logistic distribution with a spread of 2 has an SD of 2π/√3.
    expect([trueValue, bias, sd]).toEqual([40, expect.closeTo(0, 0.3), expect.closeTo(3.63, 0.2)]);
  });
});

describe('a simulation', () => {
  const staircase = { start: 60, steps: [6, 1], reversals: [4, 20], min: 0, max: 80 };

  it.each([
    // 0.5 + 0.5·s = 0.7071, and 2·ln(s / (1 − s)) = −0.693.
    [{}, 2, 39.307],
    [{ task: 'same-different', reference: 'b' }, 2, 39.307],
    [{ task: 'comparison', reference: 'b' }, 1, 40],
    // 0.02 + 0.98·s = 0.5.
    [{ task: 'yes-no', catchProportion: 0.2 }, 1, 39.918],
  ])(
    'of 1,000 staircases converges on the point that theory gives: %j',
    { tags: 'long' },
    async (task, down, expected) => {
      const { listeners, results } = await simulated({
        ...task,
        procedure: 'staircase',
        staircase: { ...staircase, down },
      });
      expect([listeners, results[0].trueValue]).toEqual([1000, expect.closeTo(expected, 2)]);
      expect(Math.abs(average(results[0].thresholds) - expected)).toBeLessThan(0.4);
      expect(results[0].bias).toBeCloseTo(average(results[0].thresholds) - expected, 2);
    },
  );

  it('of 1,000 listeners with constant stimuli finds their point of equality', { tags: 'long' }, async () => {
    const fields = {
      task: 'comparison',
      reference: 'b',
      values: [33, 37, 41, 45, 49],
      trialsPerValue: 10,
      conditions: [{ name: 'p' }, { name: 'q' }],
    };
    const { results, trials } = await simulated(fields);
    expect(results).toMatchObject([{ conditions: ['p', 'q'], bias: expect.closeTo(0, 0.5) }]);
    expect(trials).toEqual({ mean: 100, low: 100, high: 100 });
  });

  it('refuses rules that track chance', async () => {
    await expect(simulated({ procedure: 'staircase', staircase: { ...staircase, down: 1 } })).rejects.toThrow(
      /guessing alone/,
    );
  });
});

describe('an oddball playlist', () => {
  const stimuli = [...PIPS, pip('c')];
  const playlistOf = (rest: object) =>
    experimentSchema.parse({ name: 'odd', procedure: 'playlist', order: 'shuffled', gapMs: 20, ...rest });
  function sequenceOf(rest: object, seed = 1) {
    const plan = new PlaylistPlan(contextOf(stimuli), playlistOf(rest), seed);
    return Array.from({ length: plan.length }, (_, i) => plan.item(i).stimulus).join('');
  }

  it.each([
    [{ a: 85, b: 15 }, 3],
    [{ a: 80, b: 10, c: 10 }, 4],
  ])('keeps the counts %j in every repeat, and %d others between the rarest', (counts, minBetween) => {
    const sequences = [1, 2, 3, 4, 5].map((seed) => sequenceOf({ counts, minBetween, repeats: 4 }, seed));
    expect(new Set(sequences).size).toBe(5);
    for (const sequence of sequences) {
      for (const repeat of sequence.match(/.{100}/g)) expect(countsOf([...repeat])).toEqual(counts);
      const between = sequence.split(/[bc]/).slice(1, -1);
      expect(Math.min(...between.map((others) => others.length))).toBe(minBetween);
    }
  });

  it('spreads them evenly in a fixed order, and refuses a spacing that cannot be kept', () => {
    expect(sequenceOf({ stimuli: ['a', 'b'], counts: { a: 6, b: 2 }, order: 'fixed' })).toBe('aaabaaab');
    expect(sequenceOf({ counts: { a: 4, b: 3 }, minBetween: 2 })).toBe('baabaab');
    const tooDense = playlistOf({ counts: { a: 4, b: 3 }, minBetween: 2, repeats: 2 });
    expect(runTypeOf(tooDense).faults([])).toEqual([expect.stringMatching(/needs 6 others, and it has 4/)]);
  });

  it.each([
    ['length', { a: [96, 1], b: [192, 1] }],
    ['height', { a: [96, 0.5], b: [96, 1] }],
  ])('tells the stimuli apart by the %s of their triggers', (triggerCoding, expected) => {
    const plan = new PlaylistPlan(
      contextOf(stimuli),
      playlistOf({ counts: { a: 8, b: 2 }, trigger: true, triggerMs: 2, triggerCoding }),
      1,
    );
    const { trigger, frames } = plan.segment(0);
    const samples = read(trigger, 0, frames);
    const items = Array.from({ length: 10 }, (_, i) => plan.item(i));
    expect(bursts(samples).map(({ start, end }) => [start, end - start, samples[start]])).toEqual(
      items.map(({ stimulus }, i) => [1440 * i, ...expected[stimulus]]),
    );
    expect(items.map(({ triggerCode }) => triggerCode)).toEqual(
      items.map(({ stimulus }) => (stimulus === 'a' ? 1 : 2)),
    );
  });
});
