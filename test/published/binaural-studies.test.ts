import { describe, expect, it } from 'vitest';
import { wrapDeg } from '../support/signal';
import { bandLevels, expectNear, framesOf, line, minus, stretch, windowed } from './measures';
import {
  EARS,
  LONG,
  openPublished,
  rightFor,
  rightFrom,
  rigWith,
  TRACK_TOLERANCE_PERCENT,
  TWO_DOWN_PERCENT,
  type Ears,
} from './published-session';

describe('Milne et al. 2021', () => {
  const response = [20, 16_000].map((frequencyHz) => ({ frequencyHz, gainDb: 0 }));
  const rig = rigWith({ left: { ...EARS.left, response }, right: { ...EARS.right, response } });
  const TIMING = { count: 3, gapMs: 500 };

  /** The correlation of the ears within a band, from the powers of their sum and their difference. */
  function correlations({ left, right }: Ears) {
    const [alike, unlike] = [right.map((x, n) => x + left[n]), minus(right, left)]
      .map(windowed)
      .map(bandLevels);
    return (lowHz: number, highHz: number) =>
      Math.tanh(((alike(lowHz, highHz) - unlike(lowHz, highHz)) * Math.LN10) / 20);
  }

  it('inverts one ear from 564 to 636 Hz, on a rig that is measured from 20 to 16,000 Hz', LONG, async () => {
    const { run } = await openPublished('milne-2021', rig);
    const { trials, intervalsOf } = await run('Headphone test', { rule: rightFor(1) });
    const { all, target } = await intervalsOf(trials[0], TIMING);
    for (const interval of all) {
      expect(interval.left).toHaveLength(framesOf(1000));
      const within = correlations(interval);
      expectNear(within(20, 561), 1, 0.001);
      expectNear(within(639, 16_000), 1, 0.001);
      // The wide bands would hide a few hertz too many at the edges.
      for (const lowHz of [551, 639]) expectNear(within(lowHz, lowHz + 10), 1, 0.01);
      for (const lowHz of [567, 595, 623])
        expectNear(within(lowHz, lowHz + 10), interval === target ? -1 : 1, 0.01);
      // One ear alone must not give the answer away. A band of B Hz varies by 4.3/√B dB in one second.
      const levelDb = bandLevels(interval.right);
      for (const [lowHz, highHz] of [
        [100, 564],
        [564, 636],
        [636, 2000],
        [8000, 16_000],
      ]) {
        const widthHz = highHz - lowHz;
        expectNear(levelDb(lowHz, highHz) - 10 * Math.log10(widthHz), 25, 0.25 + 13 / Math.sqrt(widthHz));
      }
    }
  });

  it('is passed by a listener who compares the ears, and failed by one who cannot', LONG, async () => {
    const { run } = await openPublished('milne-2021', rig);
    const guessed = await run('Headphone test', { rule: () => 1 });
    const heard: number[] = [];
    for (const trial of guessed.trials) {
      const { all } = await guessed.intervalsOf(trial, TIMING);
      // A quarter of a second is enough to resolve the band.
      const starts = all.map(({ left, right }) => ({
        left: stretch(left, 0, 250),
        right: stretch(right, 0, 250),
      }));
      heard.push(1 + starts.findIndex((start) => correlations(start)(570, 630) < 0));
    }
    expect(heard).toHaveLength(6);
    const luckyCount = heard.filter((interval) => interval === 1).length;
    expect(luckyCount).toBeLessThan(6);
    expectNear(guessed.summary.conditions[0].percentCorrect, (100 * luckyCount) / 6, 1e-9);
    // The seed is the same, so this run has the same trials.
    const { summary } = await run('Headphone test', { rule: ({ index }) => heard[index] });
    expect(summary.conditions[0].percentCorrect).toBe(100);
  });
});

describe('Hopkins and Moore 2010', () => {
  it('shifts the phase of every other tone, at 30 dB above each ear’s own threshold', LONG, async () => {
    const { run } = await openPublished('hopkins-2010');
    // These tracks turn at the even levels on either side of the listener's threshold.
    expect((await run('Left ear in quiet', { rule: rightFrom(13) })).summary.threshold).toBe(13);
    expect((await run('Right ear in quiet', { rule: rightFrom(31) })).summary.threshold).toBe(31);

    const { trials, intervalsOf } = await run('Interaural phase', { rule: rightFor(3) });
    const { all, target } = await intervalsOf(trials[2], { count: 2, gapMs: 200 });
    for (const interval of all) {
      expect(interval.left).toHaveLength(framesOf(4 * 400 + 3 * 20));
      for (const [i, onsetMs] of [0, 420, 840, 1260].entries()) {
        const [left, right] = [interval.left, interval.right].map((ear) =>
          line(stretch(ear, onsetMs + 50, onsetMs + 350), 500),
        );
        expectNear(left.levelDb, 13 + 30, 0.01);
        expectNear(right.levelDb, 31 + 30, 0.01);
        // Two right answers have divided the first 180° by one step.
        const shiftDeg = interval === target && i % 2 === 1 ? 180 / 1.953 : 0;
        expectNear(wrapDeg(right.phaseDeg - left.phaseDeg), shiftDeg, 0.01);
      }
    }
  });

  it('tracks the 70.7 % point of the phase difference', async () => {
    const { percentTracked } = await openPublished('hopkins-2010');
    const percent = await percentTracked('Interaural phase', { midpoint: 30, spread: 6, chance: 1 / 2 });
    expectNear(percent, TWO_DOWN_PERCENT, TRACK_TOLERANCE_PERCENT);
  });
});
