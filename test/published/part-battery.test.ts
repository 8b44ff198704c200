import { describe, expect, it } from 'vitest';
import { bursts, correlationOf, largestDifference } from '../support/signal';
import {
  bandLevels,
  expectNear,
  frequencyHz,
  levelDbSpl,
  line,
  mean,
  RATE_HZ,
  steps,
  stretch,
  windowed,
} from './measures';
import { percentOfPlainTracks, type TwoStages } from './plain-track';
import { LONG, openPublished, rightFor, TRACK_TOLERANCE_PERCENT, type Ears } from './published-session';

const open = () => openPublished('lelo-de-larrea-mancera-2020');

async function firstTrial(experiment: string, condition?: string, changes?: object) {
  const { trials, intervalsOf } = await (
    await open()
  ).run(experiment, { condition, changes, rule: rightFor(1) });
  expect([2, 3]).toContain(trials[0].target);
  return intervalsOf(trials[0], { count: 4, gapMs: 250 });
}

describe('the sounds of the PART battery', () => {
  it.each([
    ['diotic', 1],
    ['dichotic', -1],
  ])(
    'has %s FM of 10 Hz at 2 Hz, on a carrier that is drawn for each interval',
    async (condition, rightSign) => {
      const { all, target } = await firstTrial('Frequency modulation', condition);
      const hzAt = (ear: Float64Array, ms: number) => frequencyHz(stretch(ear, ms - 2, ms + 2));
      const carriersHz = all.map(({ left }) => hzAt(left, 250));
      expect(new Set(carriersHz.map((hz) => hz.toFixed(1))).size).toBe(4);
      for (const [i, interval] of all.entries()) {
        expectNear(carriersHz[i], 500, 40);
        expectNear(levelDbSpl(stretch(interval.right, 20, 480)), 65, 0.02);
        for (const ms of steps(25, 475, 50)) {
          const swingHz = interval === target ? 10 * Math.sin((2 * Math.PI * 2 * ms) / 1000) : 0;
          expectNear(hzAt(interval.left, ms) - carriersHz[i], swingHz, 0.1);
          expectNear(hzAt(interval.right, ms) - carriersHz[i], rightSign * swingHz, 0.1);
        }
      }
    },
  );

  it('has a gap of 20 ms between two bursts of 4 ms', async () => {
    const { target, others } = await firstTrial('Gap');
    const edgesMs = ({ left }: Ears) =>
      bursts(left, 5).map(({ start, end }) =>
        [start, end].map((frame) => Math.round((1e4 * frame) / RATE_HZ) / 10),
      );
    expect(edgesMs(target)).toEqual([
      [0, 4],
      [24, 28],
    ]);
    for (const other of others) expect(edgesMs(other)).toEqual([[0, 8]]);
    expectNear(line(stretch(target.left, 24, 28), 500).levelDb, 80, 0.01);
  });

  it('has a tone of 45 dB SPL in the notch of a noise', async () => {
    const { all, target } = await firstTrial('Notched noise');
    expectNear(line(stretch(target.left, 10, 490), 2000).levelDb, 45, 0.01);
    for (const interval of all) {
      const levelDb = bandLevels(windowed(interval.left));
      // Each band has half of the 35 dB SPL, and varies by 0.3 dB.
      for (const lowHz of [800, 2400]) expectNear(levelDb(lowHz, lowHz + 800), 32, 1);
      expect(Math.max(levelDb(0, 780), levelDb(3220, 24_000))).toBeLessThan(-10);
      if (interval !== target) expect(levelDb(1620, 2380)).toBeLessThan(-10);
    }
  });

  /** Fits a moving sine to the spectrogram in dB, and returns its depth from peak to valley. */
  function rippleDepthDb({ left }: Ears, cyclesPerOctave: number, rateHz: number) {
    const cells = steps(0, 480, 10).flatMap((ms) => {
      const levelDb = bandLevels(windowed(stretch(left, ms, ms + 20)));
      // These three octaves hold whole cycles. Below them, the ripples are too fine for a window of 20 ms.
      return steps(1 / 32, 3 - 1 / 32, 1 / 16).map((octave) => {
        const hz = 950 * 2 ** octave;
        const [lowBin, highBin] = [0.98, 1.02].map((edge) => Math.round((edge * hz * 1024) / RATE_HZ));
        const perBinDb =
          levelDb(((lowBin - 0.5) * RATE_HZ) / 1024, ((highBin + 0.5) * RATE_HZ) / 1024) -
          10 * Math.log10(highBin - lowBin + 1);
        return {
          flatDb: perBinDb + 10 * Math.log10(hz),
          angleRad: 2 * Math.PI * (cyclesPerOctave * octave + (rateHz * ms) / 1000),
        };
      });
    });
    const meanDb = mean(cells.map(({ flatDb }) => flatDb));
    const parts = [Math.sin, Math.cos].map((wave) =>
      mean(cells.map(({ flatDb, angleRad }) => (flatDb - meanDb) * wave(angleRad))),
    );
    return 4 * Math.hypot(...parts);
  }

  it.each([
    ['temporal', 0, 4],
    ['spectral', 2, 0],
    ['spectrotemporal', 2, 4],
  ])(
    'has a %s ripple of 12 dB, with %d cycles per octave at %d Hz',
    LONG,
    async (condition, density, rateHz) => {
      // The random phase is left out, because it makes the check before the run take seconds.
      const { target, others } = await firstTrial('Ripples', condition, { variables: [], set: [] });
      // The bands of the fit smooth away about 1 dB of a spectral ripple, and the noise moves it a little.
      expectNear(rippleDepthDb(target, density, rateHz), 12, 1.5);
      expect(rippleDepthDb(others[0], density, rateHz)).toBeLessThan(1.5);
      for (const { left } of [target, ...others]) expectNear(levelDbSpl(stretch(left, 20, 480)), 65, 0.5);
    },
  );

  /** How much earlier the right ear has the sound, at the peak of the cross-correlation. */
  function rightLeadUs({ left, right }: Ears) {
    const lags = steps(-40, 40, 1);
    const fits = lags.map((lag) =>
      correlationOf(right.subarray(40, 30_040), left.subarray(40 + lag, 30_040 + lag)),
    );
    return (1e6 * lags[fits.indexOf(Math.max(...fits))]) / RATE_HZ;
  }

  it('has two other talkers at ±45°', LONG, async () => {
    const { trials, partOf } = await (
      await open()
    ).run('Sentences', { condition: 'maskers at ±45°', rule: rightFor(1) });
    // A file is named for its talker, call sign, colour and number.
    const labels = Object.values(trials[0].items!).map((file) => String(file).split('_'));
    for (const label of [0, 1, 2, 3]) expect(new Set(labels.map((each) => each[label])).size).toBe(3);
    expect(trials[0].items!.target).toContain(`Charlie_${trials[0].expected!.join('_')}`);

    const ahead = await partOf(trials[0], 'target ahead');
    expect(largestDifference(ahead.left, ahead.right)).toBeLessThan(0.01);
    // A sphere of radius r delays low frequencies by 3·(r/c)·sin θ, and high ones by (r/c)·(θ + sin θ).
    const [lowUs, highUs] = [3 * Math.SQRT1_2, Math.PI / 4 + Math.SQRT1_2].map(
      (factor) => (1e6 * factor * 0.0875) / 343,
    );
    for (const [name, side] of [
      ['left masker', -1],
      ['right masker', 1],
    ] as const) {
      const masker = await partOf(trials[0], name);
      expectNear(side * rightLeadUs(masker), (lowUs + highUs) / 2, (lowUs - highUs) / 2 + 1e6 / RATE_HZ);
      expect(side * (levelDbSpl(masker.right) - levelDbSpl(masker.left))).toBeGreaterThan(1);
    }
  });

  it('raises the other talkers through ten levels, 2 dB apart', LONG, async () => {
    const { trials, partOf } = await (
      await open()
    ).run('Sentences', { condition: 'maskers ahead', changes: { trialsPerValue: 1 }, rule: rightFor(10) });
    expect(trials.map(({ value }) => value)).toEqual(steps(10, -8, -2));
    for (const trial of [trials[0], trials[9]]) {
      const levelsDb: number[] = [];
      for (const name of ['target ahead', 'left masker', 'right masker']) {
        const { left } = await partOf(trial, name);
        const [{ start, end }] = bursts(
          left.map((x) => Number(Math.abs(x) > 1e-6)),
          Infinity,
        );
        levelsDb.push(levelDbSpl(left.subarray(start, end)));
      }
      // The sphere changes each voice by a few tenths of a dB, according to its spectrum.
      expectNear(levelsDb[0], 60, 0.7);
      for (const maskerDb of levelsDb.slice(1)) expectNear(levelsDb[0] - maskerDb, Number(trial.value), 0.7);
    }
  });
});

describe('the results of the PART battery', () => {
  const FACTORS = { steps: [1.414, 1.072], multiplies: true, reversals: [3, 6] };

  // Endless tracks with these rules would settle at 81.6 %. With only six reversals they miss that by several points.
  it.each([
    ['Frequency modulation', 3, 0.6, { ...FACTORS, start: 10, limits: [0.02, 60] }],
    ['Gap', 5, 1, { ...FACTORS, start: 20, limits: [0.1, 100] }],
    ['Notched noise', 60, -4, { steps: [-6, -2], reversals: [2, 6], start: 35, limits: [0, 85] }],
    ['Ripples', 4, 0.8, { ...FACTORS, start: 12, limits: [0.2, 30] }],
  ])('%s ends where 2-down 1-up with a double step up should', async (name, midpoint, spread, rules) => {
    const listener = { midpoint, spread, chance: 1 / 2 };
    const expected = percentOfPlainTracks({ ...rules, upFactor: 2 } as TwoStages, listener);
    expectNear(await (await open()).percentTracked(name, listener), expected, TRACK_TOLERANCE_PERCENT);
  });

  it('Sentences gives the ratio at which half are right', LONG, async () => {
    const { percentTracked } = await open();
    expectNear(
      await percentTracked('Sentences', { midpoint: -1, spread: 2, chance: 0 }),
      50,
      TRACK_TOLERANCE_PERCENT,
    );
  });
});
