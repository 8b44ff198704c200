import { describe, expect, it } from 'vitest';
import type { Presentation } from '../../main/calibration/presentation';
import { read } from '../../main/dsp/signal';
import { runTypeOf } from '../../main/experiment/run-types';
import { trialsOf, type ChoiceTrial, type Run } from '../../shared/model/run';
import { bursts, component, correlationOf, db, levelDbFs, wrapDeg } from '../support/signal';
import {
  contextOf,
  FULL_SCALE_DB_SPL,
  lastConditionOnly,
  load,
  LONG,
  RATE_HZ,
  rehearse,
  rehearseWhole,
} from './template-rehearsals';

/** Returns how many spreads above its midpoint the listener is 70.7 % right, as 2-down 1-up tracks. */
function trackedSpreads(chance: number): number {
  const share = (Math.SQRT1_2 - chance) / (1 - chance);
  return Math.log(share / (1 - share));
}

interface RebuiltTrial {
  trial: ChoiceTrial;
  value: number;
  target: Interval;
  reference: Interval;
}
type Interval = Record<'left' | 'right', Float64Array>;

/** Makes a trial again, and cuts out the target's interval and one other. */
function rebuild(run: Run, trialIndex: number, durationMs: number): RebuiltTrial {
  const { experiment, seed } = run.header;
  const trial = trialsOf(run)[trialIndex] as ChoiceTrial;
  const sound: Presentation = runTypeOf(experiment).rebuilder(contextOf(run), seed)(trial);
  const frames = (durationMs * RATE_HZ) / 1000;
  const periodFrames = frames + (experiment.gapMs * RATE_HZ) / 1000;
  expect(sound.frames).toBe((trial.roveDb.length - 1) * periodFrames + frames);
  const intervalAt = (index: number): Interval => ({
    left: read(sound.card.left, index * periodFrames, frames),
    right: read(sound.card.right, index * periodFrames, frames),
  });
  return {
    trial,
    value: Number(trial.value),
    target: intervalAt(trial.target - 1),
    reference: intervalAt(trial.target === 1 ? 1 : 0),
  };
}

/** Leaves out 50 ms at each end, which hold the ramps. */
const steady = (samples: Float64Array): Float64Array => samples.subarray(2400, -2400);

/** Measures a tone by the recurrence x[n − 1] + x[n + 1] = 2·cos(ω)·x[n]. */
function frequencyHz(x: Float64Array): number {
  let [product, power] = [0, 0];
  for (let n = 1; n < x.length - 1; n++) {
    product += x[n] * (x[n - 1] + x[n + 1]);
    power += x[n] ** 2;
  }
  return (Math.acos(product / power / 2) * RATE_HZ) / (2 * Math.PI);
}

/** Returns the lag, in frames, at which the samples differ least from themselves. */
function periodFrames(x: Float64Array, shortest: number, longest: number): number {
  const lags = Array.from({ length: longest - shortest + 1 }, (_, i) => shortest + i);
  const errors = lags.map((lag) => x.subarray(0, 4800).reduce((sum, y, n) => sum + (y - x[n + lag]) ** 2, 0));
  return lags[errors.indexOf(Math.min(...errors))];
}

/** For each template with a 2-down 1-up track: the listener's midpoint and spread, and a check of its sound. */
const STAIRCASES: [string, number, number, ((run: Run) => void)?][] = [
  ['tone-in-quiet', 8, 1],
  ['masking-by-curvature', 50, 1],
  ['tapered-twin', 50, 1],
  ['spectral-ripples', 4, 0.4],
  ['dichotic-fm', 1, 0.1],
  ['spatial-release', 40, 1],
  ['phase-and-masking', 70, 1],
  ['masking-period-pattern', 60, 1],
  ['forward-masking', 35, 1],
  ['notched-noise', 30, 1],
  ['binaural-masking', 50, 1],
  ['tone-in-continuous-noise', 48, 1],
  [
    'frequency-discrimination',
    0.5,
    0.04,
    (run) => {
      const { value, target, reference } = rebuild(run, 10, 300);
      const baseHz = frequencyHz(steady(reference.left));
      expect(frequencyHz(steady(target.left)) / baseHz).toBeCloseTo(1 + value / 100, 5);
      expect(Math.abs(baseHz - 4000)).toBeLessThan(400);
      const nextBaseHz = frequencyHz(steady(rebuild(run, 11, 300).reference.left));
      expect(nextBaseHz).not.toBeCloseTo(baseHz, 0);
    },
  ],
  [
    'f0-discrimination',
    1,
    0.08,
    (run) => {
      const { value, target, reference } = rebuild(run, 0, 300);
      const [higher, lower] = [target, reference].map(({ left }) => periodFrames(steady(left), 95, 135));
      expect(Math.abs(lower / higher - (1 + value / 100))).toBeLessThan(0.012);
    },
  ],
  [
    'mistuned-harmonic',
    1,
    0.08,
    (run) => {
      const { value, target, reference } = rebuild(run, 3, 400);
      const levelDbSpl = ({ left }: Interval, hz: number) =>
        db(component(steady(left), hz, RATE_HZ).amplitude) + FULL_SCALE_DB_SPL;
      const mistunedHz = 1200 * (1 + value / 100);
      for (const hz of [1000, mistunedHz, 1400]) expect(levelDbSpl(target, hz)).toBeCloseTo(55, 0);
      expect(levelDbSpl(target, 1200)).toBeLessThan(35);
      expect(levelDbSpl(reference, 1200)).toBeCloseTo(55, 1);
    },
  ],
  [
    'harmonic-or-shifted',
    10,
    0.8,
    (run) => {
      const { value, target, reference } = rebuild(run, 3, 300);
      const levelDb = ({ left }: Interval, hz: number) => db(component(steady(left), hz, RATE_HZ).amplitude);
      expect(levelDb(target, 3200 + value)).toBeCloseTo(levelDb(reference, 3200), 0);
      expect(levelDb(target, 3200)).toBeLessThan(levelDb(reference, 3200) - 20);
      // An octave below the centre lies 0.7 octaves down the slope.
      expect(levelDb(reference, 1600) - levelDb(reference, 3200)).toBeCloseTo(-21, 1);
    },
  ],
  [
    'multitone-masker',
    45,
    1,
    (run) => {
      const [first, second] = [5, 6].map((index) => rebuild(run, index, 200).reference.left);
      expect(Math.abs(correlationOf(first, second))).toBeLessThan(0.3);
      const hann = first.map((x, n) => x * Math.sin((Math.PI * n) / first.length) ** 2);
      expect(db(component(hann, 1000, RATE_HZ).amplitude) + FULL_SCALE_DB_SPL).toBeLessThan(0);
    },
  ],
  [
    'intensity-discrimination',
    -6,
    1,
    (run) => {
      const { value, target, reference } = rebuild(run, 10, 300);
      const standardDbFs = levelDbFs(steady(reference.left));
      const intensityRatio = 10 ** ((levelDbFs(steady(target.left)) - standardDbFs) / 10);
      expect(10 * Math.log10(intensityRatio - 1)).toBeCloseTo(value, 2);
      expect(standardDbFs + FULL_SCALE_DB_SPL).toBeCloseTo(75, 2);
    },
  ],
  [
    'itd-threshold',
    25,
    2,
    (run) => {
      const { value, target, reference } = rebuild(run, 10, 400);
      const phaseDeg = (x: Float64Array): number =>
        component(steady(x).subarray(0, 9600), 1000, RATE_HZ).phaseDeg;
      const rightLeadUs = ({ left, right }: Interval): number =>
        (wrapDeg(phaseDeg(right) - phaseDeg(left)) / 360) * 1000;
      expect(rightLeadUs(target)).toBeCloseTo(value / 2, 1);
      expect(rightLeadUs(reference)).toBeCloseTo(-value / 2, 1);
    },
  ],
  [
    'gap-detection',
    3,
    0.25,
    (run) => {
      const { value, target, reference } = rebuild(run, 10, 500);
      const [before, after] = bursts(target.left, 5);
      expect(bursts(reference.left, 5)).toEqual([{ start: 0, end: 24_000 }]);
      expect([before.start, after.end]).toEqual([0, 24_000]);
      expect(Math.abs(after.start - before.end - (value * RATE_HZ) / 1000)).toBeLessThanOrEqual(1);
    },
  ],
  [
    'am-detection',
    -20,
    1,
    (run) => {
      const { value, target, reference } = rebuild(run, 0, 500);
      // The mean magnitude of a noise follows its envelope. 375 ms hold 96 cycles of 256 Hz.
      const depthOf = ({ left }: Interval): number => {
        const envelope = steady(left).subarray(0, 18_000).map(Math.abs);
        const mean = envelope.reduce((sum, x) => sum + x) / envelope.length;
        return component(envelope, 256, RATE_HZ).amplitude / mean;
      };
      expect(Math.abs(db(depthOf(target)) - value)).toBeLessThan(0.7);
      expect(depthOf(reference)).toBeLessThan(0.06);
      expect(Math.abs(levelDbFs(target.left) - levelDbFs(reference.left))).toBeLessThan(0.3);
    },
  ],
];

describe('a template with a staircase', () => {
  for (const [id, midpoint, spread, checkSound] of STAIRCASES) {
    it(`${id} ends near the listener’s 70.7 % point`, LONG, async () => {
      const loaded = await load(id);
      const experiment = lastConditionOnly(loaded.session.experiments[0]);
      if (experiment.procedure !== 'staircase') throw new Error('It is no staircase.');
      const { run, summary } = await rehearse(loaded, experiment, midpoint, spread);
      const sign = experiment.staircase.harder === 'higher' ? -1 : 1;
      const expected = midpoint + sign * spread * trackedSpreads(1 / experiment.intervals);
      // One track has few reversals, and a lucky run of guesses moves it by a step or two.
      expect(Math.abs(Number(summary.threshold) - expected)).toBeLessThan(4 * spread);
      checkSound?.(run);
    });
  }

  it('sensation-level puts the tone above the threshold that was measured first', LONG, async () => {
    const loaded = await load('sensation-level');
    const [inQuiet, masking] = loaded.session.experiments.map(lastConditionOnly);
    await expect(rehearse(loaded, masking)).rejects.toThrow(/Threshold in quiet/);
    const quietDbSpl = Number((await rehearse(loaded, inQuiet, 12, 1)).summary.threshold);
    expect(Math.abs(quietDbSpl - 12)).toBeLessThan(3);

    const { run, summary } = await rehearse(loaded, masking, 50, 1);
    expect(Math.abs(Number(summary.threshold) - 50)).toBeLessThan(4);
    const middle = rebuild(run, 0, 400).target.right.subarray(4800, 14_400);
    const toneDbSpl = db(component(middle, 1000, RATE_HZ).amplitude) + FULL_SCALE_DB_SPL;
    expect(toneDbSpl).toBeCloseTo(quietDbSpl + 30, 1);
  });

  it(
    'loudness-match interleaves tracks from above and below, which meet at equal loudness',
    LONG,
    async () => {
      const { run, summary } = await rehearseWhole('loudness-match', 3, 0.5);
      const trials = trialsOf(run) as ChoiceTrial[];
      const starts = summary.conditions.map(
        (_, track) => trials.find((trial) => trial.track === track)?.value,
      );
      expect(starts).toEqual([10, 10, 10, -10, -10, -10]);
      expect(new Set(trials.slice(0, 12).map(({ track }) => track)).size).toBeGreaterThan(2);
      for (const { threshold } of summary.conditions)
        expect(Math.abs(Number(threshold) - 3)).toBeLessThan(1.5);
    },
  );
});
