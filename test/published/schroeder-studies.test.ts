import { describe, expect, it } from 'vitest';
import { bursts, largest, wrapDeg } from '../support/signal';
import {
  expectNear,
  expectSchroeder,
  framesOf,
  levelDbSpl,
  line,
  minus,
  steps,
  stretch,
  sum,
} from './measures';
import { percentOfPlainTracks } from './plain-track';
import {
  LONG,
  openPublished,
  rightFor,
  TRACK_TOLERANCE_PERCENT,
  TWO_DOWN_PERCENT,
} from './published-session';

describe('Kohlrausch and Sander 1995', () => {
  const NAME = 'Masking period pattern';

  it('puts a probe of 5 ms at each place in the period, in phase with the masker', LONG, async () => {
    const { run } = await openPublished('kohlrausch-1995');
    for (const sign of [-1, 1]) {
      for (const delayMs of [0, 2, 4, 6, 8]) {
        const { trials, intervalsOf } = await run(NAME, {
          condition: `C=${sign}, ${delayMs} ms`,
          rule: rightFor(1),
        });
        const { target, others } = await intervalsOf(trials[0], { count: 3, gapMs: 200 });
        const masker = stretch(others[0].left, 100, 110);
        expectNear(levelDbSpl(masker), 75, 0.01);
        expectSchroeder(masker, 100, steps(2, 20, 1), sign);

        const probe = minus(target.left, others[0].left);
        const onsetMs = 150 + delayMs;
        expect(largest(stretch(probe, 0, onsetMs)) + largest(stretch(probe, onsetMs + 5, 320))).toBeLessThan(
          1e-6,
        );
        // Its two ramps make a Hann window, which keeps 3/8 of the power.
        expectNear(levelDbSpl(stretch(probe, onsetMs, onsetMs + 5)), 78 + 10 * Math.log10(3 / 8), 0.1);
        expectNear(wrapDeg(line(probe, 1100).phaseDeg - line(masker, 1100).phaseDeg), 0, 0.5);
      }
    }
  });

  it('gives the median of the last eight reversals, near the 70.7 % point', LONG, async () => {
    const { run, percentTracked } = await openPublished('kohlrausch-1995');
    const listener = { midpoint: 55, spread: 3 };
    const { trials, summary } = await run(NAME, { condition: 'C=1, 0 ms', listener });
    const levels = trials.map(({ value }) => Number(value)).filter((value, i, all) => value !== all[i - 1]);
    const turns = levels.filter((value, i) => (value - levels[i - 1]) * (levels[i + 1] - value) < 0);
    // The last trial is the reversal that ends the track.
    const sorted = [...turns.slice(-7), levels.at(-1)!].sort((a, b) => a - b);
    expect(summary.threshold).toBe((sorted[3] + sorted[4]) / 2);
    expect(summary.threshold, 'This track tells the median from the mean').not.toBe(sum(sorted) / 8);
    expectNear(
      await percentTracked(NAME, { ...listener, chance: 1 / 3 }),
      TWO_DOWN_PERCENT,
      TRACK_TOLERANCE_PERCENT,
    );
  });
});

describe('Drennan et al. 2008', () => {
  /** The A-weighting of IEC 61672-1. */
  function aWeightDb(hz: number) {
    const [a, b, c, d] = [20.6, 107.7, 737.9, 12_194].map((poleHz) => hz ** 2 + poleHz ** 2);
    return 20 * Math.log10((12_194 ** 2 * hz ** 4) / (a * Math.sqrt(b * c) * d)) + 2;
  }

  it(
    'plays one falling sweep between cues, all at 65 dB(A), and scores as the listener does',
    LONG,
    async () => {
      const { run } = await openPublished('drennan-2008');
      const { trials, intervalsOf, summary } = await run('Sweep direction');
      expect(new Set(trials.map(({ target }) => target))).toEqual(new Set([2, 3]));
      for (const [track, rateHz] of [50, 100, 200, 400].entries()) {
        const own = trials.filter((trial) => trial.track === track);
        const { all, target } = await intervalsOf(own[0], { count: 4, gapMs: 100 });
        const harmonics = steps(1, Math.floor(5000 / rateHz), 1);
        for (const interval of all) {
          expect(interval.right).toHaveLength(framesOf(500));
          const periods = stretch(interval.right, 100, 120);
          expectSchroeder(periods, rateHz, harmonics, interval === target ? 1 : -1);
          const weightedDb = harmonics.map((n) => line(periods, n * rateHz).levelDb + aWeightDb(n * rateHz));
          expectNear(10 * Math.log10(sum(weightedDb.map((each) => 10 ** (each / 10)))), 65, 0.02);
        }
        const rightCount = own.filter(({ response, target }) => response === target).length;
        expectNear(summary.conditions[track].percentCorrect, (100 * rightCount) / 24, 1e-9);
      }
      // With nothing varied, the listener is half-way from chance to always right. The tolerance is 2.5 standard errors.
      const percent = sum(summary.conditions.map(({ percentCorrect }) => Number(percentCorrect))) / 4;
      expectNear(percent, 75, 250 * Math.sqrt((0.75 * 0.25) / 96));
    },
  );
});

describe('Altoè 2026', () => {
  const RATE_HZ = 96_000;
  const taper = (hz: number) => Math.min(1, (hz / 1600) ** 16, (6400 / hz) ** 16);
  const band = (hz: number) => Number(hz >= 1600 && hz <= 6400);

  /** By the paper's Eq. 2, a sweep stays at each harmonic for that harmonic's share of the power. */
  function sweepDelayMs(amplitudeAt: (hz: number) => number, rateHz: number, curvature: number) {
    const powerUpTo = (hz: number) => sum(steps(rateHz, hz, rateHz).map((each) => amplitudeAt(each) ** 2));
    const power = powerUpTo(RATE_HZ / 2);
    return (hz: number) => (-curvature * (1000 / rateHz) * powerUpTo(hz)) / power;
  }
  const sloping = (hz: number) => taper(hz) / Math.sqrt(hz);
  const designedDelayMs = (hz: number) => (hz < 4000 ? 2 + (hz - 1600) / 200 : 14 - (hz - 4000) / 400);

  it('gives each complex its amplitudes and its group delays', LONG, async () => {
    const { trials, soundOf } = await (await openPublished('altoe-2026')).run('Listen to each');
    // Each has its rate, its amplitudes, and the delay between a harmonic and the next.
    const complexes: [number, (hz: number) => number, (hz: number) => number][] = [
      [50, band, sweepDelayMs(band, 50, -1)],
      [50, taper, sweepDelayMs(taper, 50, -1)],
      [50, taper, sweepDelayMs(taper, 50, 0.25)],
      [20, sloping, sweepDelayMs(sloping, 20, -1)],
      [50, taper, (hz) => designedDelayMs(hz + 25)],
    ];
    expect(trials).toHaveLength(complexes.length);
    for (const [i, [rateHz, amplitudeAt, delayMsAt]] of complexes.entries()) {
      const periods = stretch((await soundOf(trials[i])).left, 100, 200, RATE_HZ);
      const at = (hz: number) => line(periods, hz, RATE_HZ);
      expectNear(levelDbSpl(periods), 60, 0.01);
      for (const hz of [1200, 1500, 1600, 2400, 6400, 6800, 8000]) {
        const amplitude = 10 ** ((at(hz).levelDb - at(4000).levelDb) / 20);
        expectNear(amplitude, amplitudeAt(hz) / amplitudeAt(4000), 1e-5);
      }
      for (const hz of steps(1700, 6300, 200)) {
        const lagDeg = at(hz).phaseDeg - at(hz + rateHz).phaseDeg;
        expectNear(wrapDeg(lagDeg - (360 * rateHz * delayMsAt(hz)) / 1000), 0, 0.01);
      }
    }
  });

  it('tracks a change in curvature as its 2-down 1-up rules predict', async () => {
    const { percentTracked } = await openPublished('altoe-2026');
    const listener = { midpoint: 0.3, spread: 0.03, chance: 1 / 3 };
    const expected = percentOfPlainTracks(
      { start: 0.6, limits: [0, 1], steps: [0.08, 0.02], reversals: [4, 8] },
      listener,
    );
    expectNear(await percentTracked('Curvature', listener), expected, TRACK_TOLERANCE_PERCENT);
  });
});

describe('Summers and Leek 1998', () => {
  it('plays the masker and the tone of each of its 18 conditions', LONG, async () => {
    const { run, session } = await openPublished('summers-1998');
    expect(session.experiments[0].conditions).toHaveLength(18);
    for (const sign of [-1, 1]) {
      for (const [hz, toneDb] of [1000, 2000, 4000].flatMap((hz) =>
        [60, 70, 80].map((toneDb) => [hz, toneDb]),
      )) {
        const condition = `C=${sign}, ${hz} Hz, ${toneDb} dB`;
        const { trials, intervalsOf } = await run('Masking', { condition, rule: rightFor(3) });
        const { target, others } = await intervalsOf(trials[2], { count: 2, gapMs: 300 });
        const masker = stretch(others[0].right, 100, 110);
        // Two right answers have raised the masker by one step.
        expectNear(levelDbSpl(masker), 55, 0.01);
        expectSchroeder(masker, 100, steps(2, 50, 1), sign);

        const added = minus(target.right, others[0].right);
        const [{ start, end }] = bursts(added.map((x) => Number(Math.abs(x) > 1e-6)));
        expectNear(end - start, framesOf(300), 5);
        const tone = line(stretch(added, 100, 110), hz);
        expectNear(tone.levelDb, toneDb, 0.01);
        expectNear(wrapDeg(tone.phaseDeg - line(masker, hz).phaseDeg), 0, 0.1);
      }
    }
  });

  it('raises the masker to the 70.7 % point', async () => {
    const { percentTracked } = await openPublished('summers-1998');
    const percent = await percentTracked('Masking', { midpoint: 62, spread: -2, chance: 1 / 2 });
    expectNear(percent, TWO_DOWN_PERCENT, TRACK_TOLERANCE_PERCENT);
  });
});
