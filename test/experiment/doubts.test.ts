import { describe, expect, it } from 'vitest';
import { summarise } from '../../main/experiment/results/run-results';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { dPrime } from '../../main/experiment/statistics/statistics';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { experimentSchema, type TrialExperiment } from '../../shared/model/experiments/experiment';
import { complex, tone, WORKED } from '../support/project';
import { openSoundFile, parsedRig, parsedSession } from '../support/sounds';

const experimentOf = (rest: object, rules: object = {}) =>
  experimentSchema.parse({
    ...WORKED.experiment,
    staircase: { ...WORKED.experiment.staircase, ...rules },
    ...rest,
  }) as TrialExperiment;

function answer(experiment: TrialExperiment, answers: string, ending?: string) {
  const state = new TrialSequence(experiment, 1);
  const progress = [];
  const records = [...answers].map((digit) => {
    const record = { type: 'trial', ...state.next(), answer: 1, correct: digit === '1' };
    state.apply(record);
    progress.push(state.listenerProgress);
    return record;
  });
  if (ending) records.push({ type: 'end', status: ending, reason: ending === 'aborted' ? 'Aborted.' : null });
  return {
    progress,
    ...summarise({ header: { experiment, seed: 1, stimuli: [], participant: 'P' }, records }),
  };
}

describe('the result of a staircase', () => {
  it('is flagged where reversals lie on the lower limit, and only there', () => {
    // 70 70 62 62 58 66 66 64 64 62 62 60 60 58 60 60: the last reversals are 58 and 60.
    const { threshold, reason } = answer(experimentOf({}, { min: 58 }), '1111011111111011', 'finished');
    expect([threshold, reason]).toEqual([
      59,
      expect.stringMatching(/^1 of the 2 reversals in the last stage lies on the limit of 58/),
    ]);
    expect(answer(experimentOf({}), WORKED.answers, 'finished').reason).toBeNull();
  });

  it('names the repeat that is in doubt, and no other', () => {
    // Repeat 1 is 70 70 62 62 56 64 64 62 62 60 62 62: its last reversals are 60 and 62.
    // Repeat 2 is 70 70 62 62 56 64 64 62 62 60 60 58 58 56 58 58: its last reversals are 56 and 58.
    const answers = WORKED.answers + '1111011111111011';
    const { reason } = answer(experimentOf({ repeats: 3 }, { min: 56 }), answers, 'aborted');
    expect(reason?.match(/Repeat \d: \d of the \d/g)).toEqual(['Repeat 2: 1 of the 2']);
  });

  it('tells the spread of reversals from that of thresholds', () => {
    // The worked track's last reversals are 58 and 60. One right pair fewer gives 60 and 62.
    const [one] = answer(experimentOf({}), WORKED.answers, 'finished').conditions;
    expect(one).toMatchObject({
      sd: Math.SQRT2,
      reversalSd: expect.closeTo(Math.SQRT2, 9),
      thresholdSd: null,
    });
    const [two] = answer(
      experimentOf({ repeats: 2 }),
      `${WORKED.answers}11110111111111011`,
      'finished',
    ).conditions;
    expect(two).toMatchObject({
      threshold: 57,
      sd: expect.closeTo(Math.sqrt(8), 9),
      thresholdSd: expect.closeTo(Math.sqrt(8), 9),
    });
    expect(two.reversalSd).toBeCloseTo(Math.SQRT2, 9);
  });

  it('is flagged where its reversals spread more than the user allows', () => {
    const reasonAt = (maxReversalSd: number) =>
      answer(experimentOf({}, { maxReversalSd }), WORKED.answers, 'finished').reason;
    expect([reasonAt(1.4), reasonAt(1.5)]).toEqual([
      'The reversals spread with an SD of 1.41, more than the limit of 1.4.',
      null,
    ]);
  });

  it('keeps a finished track after an abort, and says that the others are missing', () => {
    const { threshold, reason } = answer(experimentOf({ repeats: 2 }), `${WORKED.answers}11`, 'aborted');
    expect([threshold, reason]).toEqual([59, 'Aborted. Only 1 of its 2 tracks finished.']);
  });
});

it('d′ is never on the other side of chance than the score', () => {
  for (const intervals of [2, 3, 4]) {
    for (let trials = 1; trials <= 8; trials++) {
      for (let correct = 0; correct <= trials; correct++) {
        const side = Math.sign(correct * intervals - trials);
        expect([0, side]).toContain(Math.sign(dPrime(correct, trials, intervals)));
      }
    }
  }
});

it('with feedback off, the listener’s progress rises alike whatever the answers', () => {
  const experiment = experimentOf({ feedback: false }, { reversals: [4, 6] });
  const [steady, reversing] = ['111111111', '110110110'].map(
    (answers) => answer(experiment, answers).progress,
  );
  expect(reversing).toEqual(steady);
  expect(steady.every((value, i) => value > (steady[i - 1] ?? 0) && value < 1)).toBe(true);
});

describe('the check before a run', () => {
  const mix = (name: string, ...parts: object[]) => ({ name, kind: 'mix', parts });
  const STIMULI = [
    tone(),
    tone({ name: 'right', ear: 'right' }),
    complex({ edge: 'hard', levelDb: 60 }),
    mix('inner', { stimulus: 'complex', levelDb: 60 }),
    mix('outer', { stimulus: 'inner' }, { stimulus: 'tone' }),
  ];
  const check = (rest: object, rules?: object, stimuli = STIMULI) =>
    checkRun({ ...parsedSession(stimuli), rig: parsedRig(), openSoundFile }, experimentOf(rest, rules));
  const setting = (stimulus: string, field: string, value: number) => ({
    conditions: [{ name: 'c', set: [{ stimulus, field, value }] }],
  });

  it.each([
    [
      { target: 'outer', reference: 'complex', vary: { stimulus: 'complex', field: 'levelDb' } },
      /^The mix "inner" gives "complex" its own levelDb, so varying/,
    ],
    [
      { target: 'outer', reference: 'complex', ...setting('complex', 'levelDb', 50) },
      /^The mix "inner" gives "complex" its own levelDb, so setting/,
    ],
    [
      { target: 'outer', ...setting('complex', 'levelDb', 50) },
      /no effect: its mix gives it another level, in "inner"/,
    ],
    [{ target: 'outer', ...setting('complex', 'taperOrder', 16) }, /no effect: the edge is hard/],
    [setting('complex', 'rateHz', 100), /no effect: these trials do not play that stimulus/],
    [setting('tone', 'levelDb', 50), /no effect: that field is the variable/],
    [
      { target: 'right', vary: { stimulus: 'right', field: 'itdUs' } },
      /the variable has no effect: its values all give the same sound/,
    ],
  ])('warns of %j', async (rest, warning) => {
    expect(await check(rest)).toMatchObject({
      problems: [],
      warnings: expect.arrayContaining([expect.stringMatching(warning)]),
    });
  });

  it('warns of a step that adds most of the range', async () => {
    expect((await check({}, { min: 65, max: 75 })).warnings).toEqual([
      expect.stringContaining('One step of 8 spans most of the range'),
    ]);
    expect((await check({})).warnings).toEqual([]);
  });

  it('lets a broad fresh noise come within 1.5 dB of the ceiling', async () => {
    const noise = { name: 'tone', kind: 'noise', fresh: true, durationMs: 200, levelDb: 60 };
    const rig = parsedRig({
      left: { channel: 1, fullScaleDbSpl: 110 },
      right: { channel: 2, fullScaleDbSpl: 110 },
    });
    const problemsAt = async (max: number) =>
      (await checkRun({ ...parsedSession([noise]), rig, openSoundFile }, experimentOf({}, { max }))).problems;
    expect([await problemsAt(88.5), (await problemsAt(89.8)).length]).toEqual([[], 1]);
  });
});
