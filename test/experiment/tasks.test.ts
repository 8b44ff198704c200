import { describe, expect, it } from 'vitest';
import { detailOf } from '../../main/experiment/results/run-detail';
import { detectionMeasures, sameDifferentDPrime } from '../../main/experiment/statistics/detection';
import { taskOf } from '../../main/experiment/tasks';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import {
  checked,
  countsOf,
  experimentOf,
  LEVEL_OF_A,
  pip,
  PIPS,
  rehearse,
  study,
} from '../support/rehearsals';
import { component, largest } from '../support/signal';

/** Reads each 10 ms interval from the samples: a at 1 kHz, b at 2 kHz, or a dash for silence. */
function heard(samples: Float64Array) {
  let text = '';
  for (let start = 0; start < samples.length; start += 960) {
    const interval = samples.subarray(start, start + 480);
    const [a, b] = [1000, 2000].map((hz) => component(interval, hz, 48_000).amplitude);
    text += largest(interval) === 0 ? '-' : a > b ? 'a' : 'b';
  }
  return text;
}

const answered = (target: number, answer: number, count: number) =>
  Array(count).fill({ target, response: answer });
const UP_DOWN = { start: 60, down: 1, steps: [4], reversals: [30], min: 0, max: 80 };
const CHOICES = [
  { label: 'low', stimulus: 'a' },
  { label: 'high', stimulus: 'b' },
];

describe('forced choice with cues', () => {
  it('holds the reference in the cues, and takes chance from the other intervals', async () => {
    const fields = { reference: 'b', intervals: 4, cues: [1, 4], trialsPerValue: 40 };
    const { trials, samplesOf, result } = await rehearse(fields, { answers: '1110'.repeat(10) });
    for (const trial of trials) expect(heard(samplesOf(trial))).toBe({ 2: 'babb', 3: 'bbab' }[trial.target]);
    expect(Object.keys(countsOf(trials.flatMap(({ target, answer }) => [target, answer])))).toEqual([
      '2',
      '3',
    ]);
    // √2 · z(0.75)
    expect(result.dPrime).toBeCloseTo(0.9539, 3);
  });

  it('takes eight intervals', async () => {
    const { trials, samplesOf } = await rehearse({ intervals: 8, trialsPerValue: 60 });
    expect(new Set(trials.map((trial) => heard(samplesOf(trial)).indexOf('a') + 1 - trial.target))).toEqual(
      new Set([0]),
    );
    expect(new Set(trials.map(({ target }) => target)).size).toBe(8);
  });
});

describe('yes or no', () => {
  const fields = { task: 'yes-no', vary: LEVEL_OF_A, values: [30, 40], trialsPerValue: 6 };

  it.each([
    [null, 12],
    [0.25, 4],
    [0, 0],
  ])('adds catch trials in exact number for a share of %s', async (catchProportion, count) => {
    const { trials, samplesOf, result } = await rehearse({ ...fields, catchProportion });
    expect(countsOf(trials.filter((trial) => !trial.catch).map(({ value }) => value))).toEqual({
      30: 6,
      40: 6,
    });
    expect(trials.map((trial) => heard(samplesOf(trial)))).toEqual(
      trials.map((trial) => (trial.catch ? '-' : 'a')),
    );
    expect([trials.length, result.trials]).toEqual([12 + count, 12 + count]);
    expect((await checked({ ...fields, catchProportion })).trials).toBe(12 + count);
  });

  it('gives each value its own catch trials, and its own false alarms if it changes the reference', async () => {
    const mix = { name: 'both', kind: 'mix', parts: [{ stimulus: 'a' }, { stimulus: 'b' }] };
    const masked = { ...fields, target: 'both', reference: 'a', trialsPerValue: 10 };
    const lab = await study([...PIPS, mix], [experimentOf(masked)]);
    const { trials } = await lab.run();
    expect(countsOf(trials.filter((trial) => trial.catch).map(({ value }) => value))).toEqual({
      30: 10,
      40: 10,
    });
    // Always right at 30, and always yes at 40.
    const answers = trials.map((trial) => (trial.catch && trial.value === 40 ? 0 : 1)).join('');
    const { points } = detailOf((await lab.run({ answers })).run).functions[0];
    expect(points.map(({ dPrime }) => dPrime)).toEqual([expect.closeTo(3.2897, 3), 0]);
  });

  it('refuses a value that reaches only the catch trials, and flags many false alarms', async () => {
    expect((await checked({ ...fields, target: 'b', reference: 'a' })).problems).toMatch(
      /would change nothing/,
    );
    const staircase = {
      ...fields,
      procedure: 'staircase',
      values: undefined,
      trialsPerValue: undefined,
      staircase: UP_DOWN,
      catchProportion: 0.4,
    };
    const { result } = await rehearse(JSON.parse(JSON.stringify(staircase)), { answers: '10'.repeat(100) });
    expect(result.reason).toMatch(/said yes to \d+ of \d+ catch trials/);
  });

  it('never moves a track at a catch trial', async () => {
    const staircase = {
      task: 'yes-no',
      procedure: 'staircase',
      vary: LEVEL_OF_A,
      staircase: UP_DOWN,
      catchProportion: 0.4,
    };
    const { trials } = await rehearse(staircase, { midpoint: 40, spread: 3 });
    const steps = trials.slice(1).map((trial, i) => trial.value - trials[i].value);
    expect(steps).toEqual(
      trials.slice(0, -1).map((trial) => (trial.catch ? 0 : trial.answer === 1 ? -4 : 4)),
    );
    expect(trials.filter((trial) => trial.catch).length).toBeGreaterThan(10);
  });

  it('gives d′ and the criterion of a table of the normal distribution', () => {
    const trials = [
      ...answered(1, 1, 20),
      ...answered(1, 2, 5),
      ...answered(2, 1, 10),
      ...answered(2, 2, 15),
    ];
    // z(0.8) = 0.8416 and z(0.4) = −0.2533.
    const expected = {
      hitRate: 0.8,
      falseAlarmRate: 0.4,
      dPrime: expect.closeTo(1.095, 3),
      criterion: expect.closeTo(-0.2941, 3),
    };
    expect(detectionMeasures(trials, 1)).toEqual(expected);
  });

  it('counts a right answer to a catch trial as a no, and keeps a perfect d′ finite', async () => {
    const { result } = await rehearse({ task: 'yes-no', trialsPerValue: 10 }, { answers: '1'.repeat(20) });
    // z(0.95) = 1.6449.
    expect(result).toMatchObject({
      hitRate: 1,
      falseAlarmRate: 0,
      dPrime: expect.closeTo(3.2897, 3),
      criterion: expect.closeTo(0, 9),
    });
  });

  it('gives a catch trial away neither by its length nor by the progress bar', async () => {
    const stimuli = [pip('a'), pip('b', { durationMs: 5 })];
    const experiment = { ...fields, reference: 'b', feedback: false };
    const { trials, samplesOf, run } = await rehearse(experiment, {}, stimuli);
    expect(new Set(trials.map((trial) => samplesOf(trial).length))).toEqual(new Set([480]));
    const sequence = new TrialSequence(run.header.experiment, 1);
    const progress = trials.map((trial) => (sequence.apply(trial), sequence.listenerProgress));
    expect(progress).toEqual(trials.map((_, i) => (i + 1) / 24));
  });
});

describe('same or different', () => {
  it('plays the four pairs equally often at each value', async () => {
    const fields = {
      task: 'same-different',
      reference: 'b',
      vary: LEVEL_OF_A,
      values: [50, 60],
      trialsPerValue: 8,
    };
    const { trials, samplesOf } = await rehearse(fields);
    const pairs = countsOf(trials.map((trial) => `${trial.value} ${heard(samplesOf(trial))}`));
    expect(Object.values(pairs)).toEqual(Array(8).fill(2));
    for (const trial of trials) {
      const [first, second] = heard(samplesOf(trial));
      expect(trial.correct).toBe(trial.answer === (first === second ? 1 : 2));
    }
  });

  it('inverts the independent-observation model', () => {
    // With d′ = 2, an observer is right in Φ(1)² + Φ(−1)² = 73.303 % of the trials, and z(0.73303) = 0.62201.
    expect(sameDifferentDPrime(2 * 0.62201)).toBeCloseTo(2, 3);
    expect(sameDifferentDPrime(-2 * 0.62201)).toBeCloseTo(-2, 3);
    const responses = [
      ...answered(2, 2, 733),
      ...answered(2, 1, 267),
      ...answered(1, 2, 267),
      ...answered(1, 1, 733),
    ];
    expect(
      taskOf(experimentOf({ task: 'same-different' })).measures({ trials: responses, isOneValue: true })[0]
        .value,
    ).toBeCloseTo(2, 2);
  });
});

describe('identification', () => {
  it('counts what was played against what was answered', async () => {
    const fields = { task: 'identification', target: null, choices: CHOICES, trialsPerValue: 10 };
    const { trials, samplesOf, result } = await rehearse(fields, { answers: '1110100111' });
    const cell = (played: string, answer: number) =>
      trials.filter((trial) => heard(samplesOf(trial)) === played && trial.answer === answer).length;
    expect(result.confusion).toEqual({
      labels: ['low', 'high'],
      counts: [
        [cell('a', 1), cell('a', 2)],
        [cell('b', 1), cell('b', 2)],
      ],
    });
    expect([cell('a', 1) + cell('a', 2), cell('a', 1) + cell('b', 2)]).toEqual([5, 7]);
  });
});

describe('comparison', () => {
  const fields = { task: 'comparison', reference: 'b', vary: LEVEL_OF_A };

  it('counts choosing the target as 1, and fits the point of equality from 0 to 100 %', async () => {
    const values = [44, 47, 50, 53, 56, 59, 62];
    const { trials, samplesOf, run, result } = await rehearse(
      { ...fields, values, trialsPerValue: 40 },
      { midpoint: 53, spread: 1.5 },
    );
    for (const trial of trials.slice(0, 20))
      expect(trial.correct).toBe(heard(samplesOf(trial))[trial.answer - 1] === 'a');
    expect(countsOf(trials.map(({ target }) => target))).toEqual({ 1: 140, 2: 140 });
    const { curve } = detailOf(run).functions[0].fit;
    expect(Math.abs(result.threshold - 53)).toBeLessThan(0.7);
    expect(curve[0].y < 0.02 && curve.at(-1).y > 0.985).toBe(true);
  });

  it('runs tracks from above and below by the rules of its conditions', async () => {
    const conditions = [{ name: 'above' }, { name: 'below', rules: { start: 20 } }];
    const experiment = {
      ...fields,
      procedure: 'staircase',
      staircase: UP_DOWN,
      conditions,
      interleave: true,
    };
    const { trials, summary } = await rehearse(experiment, { midpoint: 40, spread: 1 });
    expect([0, 1].map((track) => trials.find((trial) => trial.track === track).value)).toEqual([60, 20]);
    for (const { threshold } of summary.conditions) expect(Math.abs(threshold - 40)).toBeLessThan(2);
  });
});

describe('every task', () => {
  it.each([
    { intervals: 4, cues: [1], reference: 'b' },
    { task: 'yes-no' },
    { task: 'same-different', reference: 'b' },
    { task: 'identification', target: null, choices: CHOICES },
    { task: 'comparison', reference: 'b' },
  ])('resumes with the same sequence, and rebuilds: %j', async (task) => {
    const fields = {
      ...task,
      vary: LEVEL_OF_A,
      values: [40, 50],
      trialsPerValue: 4,
      roveDb: 6,
      practiceTrials: 2,
    };
    const lab = await study(PIPS, [experimentOf(fields)]);
    const answers = '110'.repeat(8);
    const whole = await lab.run({ answers });
    const first = await lab.run({ answers: answers.slice(0, 7) });
    const resumed = await lab.resume(first.summary.id, answers.slice(7));
    const essence = ({ trials }) => trials.map(({ hash, answer, target }) => [hash, answer, target]);
    expect([resumed.summary.status, essence(resumed)]).toEqual(['finished', essence(whole)]);
    expect((await verifyRun(lab.folder, resumed.run.header.id)).differing).toEqual([]);
  });

  it.each([
    [{ intervals: 3, cues: [1, 3] }, /at least two intervals/],
    [{ intervals: 3, cues: [4] }, /Cue 4 is not one/],
    [{ target: null }, /Choose a target/],
    [{ task: 'comparison' }, /target and a reference/],
    [{ task: 'identification', choices: CHOICES.slice(1) }, /at least two choices/],
    [{ task: 'adjustment' }, /cannot run the task adjustment, because it needs an answer/],
    [{ keys: { 1: 'KeyF', 2: 'KeyF' } }, /same key/],
    [{ conditions: [{ name: 'c', rules: { start: 1 } }] }, /Condition "c": rules.*start/],
    [{ task: 'yes-no', reference: 'loud' }, /Too loud/],
    [{ task: 'identification', choices: [...CHOICES, { label: 'l', stimulus: 'loud' }] }, /Too loud/],
  ])('is refused with the reason: %j', async (fields, message) => {
    expect((await checked(fields, [...PIPS, pip('loud', { levelDb: 95, durationMs: 60 })])).problems).toMatch(
      message,
    );
  });

  it.each([
    [{ task: 'yes-no', intervals: 3 }, /intervals has no effect/],
    [{ catchProportion: 0.2 }, /catchProportion has no effect/],
    [{ task: 'yes-no', reference: 'b', catchProportion: 0 }, /reference is never played/],
    [{ task: 'same-different', reference: 'b', trialsPerValue: 10 }, /multiple of 4/],
    [{ procedure: 'staircase', vary: LEVEL_OF_A, staircase: UP_DOWN }, /guessing alone/],
    [{ keys: { 3: 'KeyF' } }, /no answer 3/],
    [
      {
        task: 'comparison',
        reference: 'b',
        procedure: 'staircase',
        vary: LEVEL_OF_A,
        staircase: { ...UP_DOWN, down: 2 },
      },
      /70.7 %/,
    ],
  ])('warns of a value that does not do what it seems to: %j', async (fields, message) => {
    expect(await checked(fields)).toMatchObject({ problems: '', warnings: expect.stringMatching(message) });
  });
});
