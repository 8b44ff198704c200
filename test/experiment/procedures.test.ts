import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../main/dsp/random';
import { read } from '../../main/dsp/signal';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { StaircaseTrack } from '../../main/experiment/procedures/staircase-track';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { simulatedListener } from '../../main/experiment/simulation/simulated-listener';
import { fitPsychometric } from '../../main/experiment/statistics/psychometric';
import { dPrime, wilsonInterval } from '../../main/experiment/statistics/statistics';
import { taskOf } from '../../main/experiment/tasks';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { TrialMaker } from '../../main/experiment/trials/trial-sound';
import { convergencePoint } from '../../shared/model/convergence';
import {
  conditionsOf,
  experimentSchema,
  type TrialExperiment,
  type Playlist,
} from '../../shared/model/experiment';
import { staircaseSchema } from '../../shared/model/procedure-rules';
import { complex, tone, WORKED } from '../support/project';
import { levelDbFs } from '../support/signal';
import { openSoundFile, parsedRig, parsedSession } from '../support/sounds';

const rulesOf = (rest: object) => staircaseSchema.parse({ ...WORKED.experiment.staircase, ...rest });
const experimentOf = (rest: object) =>
  experimentSchema.parse({ ...WORKED.experiment, ...rest }) as TrialExperiment;
const renderContextOf = (stimuli: object[], rig = parsedRig()) => ({
  ...parsedSession(stimuli),
  rig,
  openSoundFile,
});

function follow(rules: object, answers: string) {
  const track = new StaircaseTrack(rulesOf(rules));
  for (const answer of answers) track.record(track.value, answer === '1');
  return track;
}

function simulate(experiment: TrialExperiment, seed: number, listener = { midpoint: 40, spread: 4 }) {
  const run = new TrialSequence(experiment, seed);
  const plans = [];
  for (let plan; (plan = run.next());) {
    plans.push({ ...plan, after: run.breakDue() });
    const answer = simulatedListener(listener)(plan, run);
    run.apply({ type: 'trial', ...plan, answer, correct: answer === plan.target } as never);
  }
  return { run, plans };
}

describe('a staircase', () => {
  it('follows the worked track', () => {
    const track = follow({}, WORKED.answers);
    expect(track.values).toEqual(WORKED.values);
    expect(track.reversals.map((at) => track.values[at])).toEqual([54, 62, 58, 60]);
    expect([track.open, track.estimate]).toEqual([false, { threshold: 59, sd: Math.SQRT2 }]);
  });

  it('goes the other way where higher is harder', () => {
    expect(follow({ harder: 'higher', start: 30 }, WORKED.answers).values).toEqual(
      WORKED.values.map((value) => 100 - value),
    );
  });

  it('restarts both counts after a move, and after an answer of the other kind', () => {
    expect(follow({ down: 3, up: 2, reversals: [9, 9] }, '1101110100').values).toEqual([
      70, 70, 70, 70, 70, 70, 62, 62, 62, 62,
    ]);
  });

  it('steps p/(1 − p) times as far to the easier side when weighted', () => {
    expect(follow({ targetProportion: 0.75, steps: [2], reversals: [9] }, '11011').values).toEqual([
      70, 68, 66, 72, 70,
    ]);
  });

  it('multiplies, and then takes the geometric mean', () => {
    const track = follow(
      { stepType: 'multiply', down: 1, start: 16, min: 1, steps: [4], reversals: [2] },
      '101',
    );
    expect([track.values, track.estimate!.threshold]).toEqual([[16, 4, 16], 8]);
  });

  it('clamps without a reversal, and aborts when it keeps pushing', () => {
    const track = follow({}, '000000');
    expect([track.values, track.reversals, track.estimate]).toEqual([[70, 78, 85, 85, 85, 85], [], null]);
    expect(track.abortReason).toMatch(/upper limit of 85/);
  });

  it.each([
    [{ down: 2 }, 0.707],
    [{ down: 3 }, 0.794],
    [{ targetProportion: 0.85 }, 0.85],
  ])('lands a simulated listener under %j near %f', (rules, wanted) => {
    const experiment = experimentOf({
      repeats: 60,
      staircase: rulesOf({ ...rules, start: 50, steps: [2, 0.5], reversals: [6, 40], max: 200 }),
    });
    const thresholds = simulate(experiment, 7).run.tracks.map(
      (track) => (track as StaircaseTrack).estimate!.threshold,
    );
    const mean = thresholds.reduce((a, b) => a + b) / thresholds.length;
    expect(Math.abs(0.5 + 0.5 / (1 + Math.exp((40 - mean) / 4)) - wanted)).toBeLessThan(0.015);
    expect(convergencePoint(rulesOf(rules))).toBeCloseTo(wanted, 3);
  });
});

describe('the order of trials', () => {
  const constant = {
    name: 'c',
    target: 'tone',
    vary: WORKED.experiment.vary,
    procedure: 'constant',
    values: [30, 50],
    trialsPerValue: 3,
    conditions: [{ name: 'a' }, { name: 'b' }],
  };
  const constantOf = (rest: object) => experimentSchema.parse({ ...constant, ...rest }) as TrialExperiment;
  const tracksOf = (rest: object) =>
    simulate(constantOf(rest), 1)
      .plans.map((plan) => plan.track)
      .join('');

  it('runs a block for each condition in each repeat, with practice first and breaks between', () => {
    const { plans } = simulate(constantOf({ repeats: 2, practiceTrials: 2 }), 1);
    expect(
      plans
        .slice(2)
        .map((plan) => plan.track)
        .join(''),
    ).toBe('000000111111222222333333');
    expect(plans.flatMap(({ after, index }) => (after ? `${after} ${index}` : []))).toEqual([
      'practice 2',
      'block 8',
      'block 14',
      'block 20',
    ]);
    expect(
      plans
        .slice(2, 8)
        .map((plan) => plan.value)
        .sort(),
    ).toEqual([30, 30, 30, 50, 50, 50]);
  });

  it('interleaves the conditions when asked', () => {
    expect(tracksOf({ interleave: true })).toMatch(/01+0|10+1/);
    expect([...tracksOf({ interleave: true })].sort().join('')).toBe('000000111111');
  });

  it('draws the target and the rove evenly, and the same again from the same seed', () => {
    const experiment = constantOf({ intervals: 4, roveDb: 10, trialsPerValue: 1000 });
    const { plans } = simulate(experiment, 3);
    for (const interval of [1, 2, 3, 4])
      expect(Math.abs(plans.filter((plan) => plan.target === interval).length - 1000)).toBeLessThan(100);
    const roves = plans.flatMap((plan) => plan.roveDb);
    expect([Math.min(...roves), Math.max(...roves)]).toEqual([-5, 5]);
    expect(simulate(experiment, 3).plans).toEqual(plans);
    expect(simulate(experiment, 4).plans).not.toEqual(plans);
  });

  it('shuffles a playlist within each repeat, jitters its gaps, and alternates each stimulus', () => {
    const playlist = experimentSchema.parse({
      name: 'p',
      procedure: 'playlist',
      stimuli: ['a', 'b'],
      repeats: 50,
      order: 'shuffled',
      gapMs: 100,
      jitterMs: 50,
      alternatePolarity: true,
    });
    const plan = new PlaylistPlan(
      renderContextOf([tone({ name: 'a' }), tone({ name: 'b' })]),
      playlist as Playlist,
      5,
    );
    const items = Array.from({ length: 100 }, (_, i) => plan.item(i));
    expect(items.map((item) => item.stimulus).join('')).toMatch(/^(?=.*aa)(ab|ba){50}$/);
    expect(
      items
        .filter((item) => item.stimulus === 'a')
        .map((item) => Number(item.inverted))
        .join(''),
    ).toBe('01'.repeat(25));
    const { onsetFrames } = plan.segment(0);
    const gapsMs = Array.from(onsetFrames.subarray(1), (onset, i) => (onset - onsetFrames[i]) / 48 - 500);
    expect([Math.min(...gapsMs), Math.max(...gapsMs)].map((ms) => Math.round(ms / 10))).toEqual([10, 15]);
  });
});

describe('a trial', () => {
  const sound = (stimuli: object[], rest: object, roveDb = [0, 0]) => {
    const experiment = experimentOf({ reference: 'other', ...rest });
    return new TrialMaker(renderContextOf(stimuli), experiment, taskOf(experiment)).sound(
      conditionsOf(experiment)[0],
      {
        seed: 1,
        value: 60,
        target: 2,
        roveDb,
      },
    );
  };

  it('gives every interval the same light, even where the target is longer', () => {
    const { lights } = sound([tone({ durationMs: 300 }), tone({ name: 'other', durationMs: 100 })], {});
    expect(lights).toEqual([
      { onsetMs: 0, durationMs: 300 },
      { onsetMs: 340, durationMs: 300 },
    ]);
  });

  it('applies the condition, the variable and the rove, and draws fresh noise for each interval', () => {
    const noise = { name: 'other', kind: 'noise', fresh: true, levelDb: 50, durationMs: 100, rampMs: 0 };
    const conditions = [{ name: 'c', set: [{ stimulus: 'other', field: 'ear', value: 'right' }] }];
    const { card } = sound(
      [noise],
      { target: 'other', conditions, vary: { stimulus: 'other', field: 'levelDb' } },
      [-2, 3],
    );
    const [first, second] = [read(card.right, 0, 4800), read(card.right, 6720, 4800)];
    expect(
      [first, second, read(card.left, 0, 11_520)].map((samples) => levelDbFs(samples).toFixed(3)),
    ).toEqual(['-48.000', '-43.000', '-Infinity']);
    expect(first.map(Math.sign)).not.toEqual(second.map(Math.sign));
  });
});

describe('the check before a run', () => {
  const problems = async (rest: object, stimuli: object[] = [tone()], rig = parsedRig()) =>
    (await checkRun(renderContextOf(stimuli, rig), experimentOf(rest))).problems.map(
      (problem) => problem.message,
    );

  it('passes a sound experiment, with its loudest level and its length', async () => {
    const report = await checkRun(renderContextOf([tone()]), experimentOf({}));
    expect(report).toMatchObject({ problems: [], checked: 3, loudestDbSpl: expect.closeTo(85, 2) });
    expect(report.durationS / report.trials).toBeCloseTo(1.86, 2);
  });

  it.each([
    ['the rove on top of the maximum', { roveDb: 12 }, /at levelDb = 85: Too loud.*91 dB SPL/],
    [
      'one condition of several',
      { conditions: [{ name: 'a' }, { name: 'b', set: [{ stimulus: 'tone', field: 'ildDb', value: 12 }] }] },
      /^Condition "b" at levelDb = 85/,
    ],
    [
      'a limit that the field cannot take',
      { vary: { stimulus: 'tone', field: 'frequencyHz' } },
      /frequencyHz = 0.*more than 0/,
    ],
    ['a misspelt field', { vary: { stimulus: 'tone', field: 'levlDb' } }, /not a numeric field/],
    ['a trigger with no channel', { trigger: true }, /no trigger channel/],
    ['steps without their reversals', { staircase: rulesOf({ steps: [4] }) }, /one count for each step/],
  ])('finds %s', async (_, rest, message) => {
    expect((await problems(rest))[0]).toMatch(message);
  });

  it('finds a variable that would change nothing', async () => {
    const replaced = [tone(), { name: 'm', kind: 'mix', parts: [{ stimulus: 'tone', levelDb: 50 }] }];
    expect((await problems({ target: 'm' }, replaced))[0]).toMatch(
      /change nothing: its mix gives it another level/,
    );
    const order = {
      target: 'complex',
      vary: { stimulus: 'complex', field: 'taperOrder' },
      staircase: rulesOf({ min: 2 }),
    };
    expect((await problems(order, [complex({ edge: 'hard' })]))[0]).toMatch(/change nothing/);
  });

  it('finds a condition outside the calibrated range', async () => {
    const response = [500, 2000].map((frequencyHz) => ({ frequencyHz, gainDb: 0 }));
    const rig = parsedRig({ left: { channel: 1, fullScaleDbSpl: 100, response } });
    expect((await problems({}, [tone({ frequencyHz: 4000 })], rig))[0]).toMatch(/calibrated for 500–2000 Hz/);
  });
});

describe('statistics', () => {
  it('matches the published d′ for 2, 3 and 4 intervals (Hacker and Ratcliff 1979)', () => {
    expect([2, 3, 4].map((intervals) => dPrime(75, 100, intervals).toFixed(2))).toEqual([
      '0.95',
      '1.43',
      '1.68',
    ]);
  });

  it('gives Wilson’s interval', () => {
    expect(wilsonInterval(8, 10)).toEqual({
      low: expect.closeTo(0.4902, 4),
      high: expect.closeTo(0.9433, 4),
    });
  });

  it.each([1, -1])(
    'fits a known function, whose midpoint its interval covers about 95 times in 100 (slope %i)',
    (sign) => {
      const random = seededRandom(11);
      const fits = Array.from({ length: 150 }, () => {
        const tallies = [28, 34, 38, 42, 46, 52].map((value) => {
          const p = 1 / 3 + (2 / 3 - 0.02) / (1 + Math.exp((sign * (40 - value)) / 3));
          return {
            value,
            trials: 50,
            correct: Array.from({ length: 50 }, random).filter((draw) => draw < p).length,
          };
        });
        return fitPsychometric(tallies, { guess: 1 / 3, lapse: 0.02 }, false)!;
      });
      expect(fits.reduce((total, fit) => total + fit.midpoint, 0) / 150).toBeCloseTo(40, 0);
      const covered = fits.filter((fit) => fit.low! < 40 && 40 < fit.high!).length / 150;
      expect(covered > 0.89 && covered < 0.995).toBe(true);
    },
  );

  it('fits nothing to answers that do not depend on the value', () => {
    expect(
      fitPsychometric(
        [10, 20, 30].map((value) => ({ value, trials: 40, correct: 30 })),
        { guess: 0.5, lapse: 0.02 },
        false,
      ),
    ).toBeNull();
  });
});
