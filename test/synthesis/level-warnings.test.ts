import { describe, expect, it } from 'vitest';
import { tone } from '../support/project';
import { db, levelDbFs, peakToPeak } from '../support/signal';
import { parsedRig, render, warningsOf } from '../support/sounds';

const rig = parsedRig({ right: { channel: 2, fullScaleDbSpl: 100 } });
const click = (fields: object) => ({
  name: 'it',
  kind: 'click',
  levelDb: 80,
  levelUnit: 'pe-spl',
  ...fields,
});

/** Returns the figure in the only warning about a stimulus. */
function figureIn(stimulus: object, pattern: RegExp) {
  const warnings = warningsOf(stimulus, rig);
  expect(warnings).toEqual([expect.stringMatching(pattern)]);
  return Number(pattern.exec(warnings[0])[1]);
}

describe('slow amplitude modulation', () => {
  const CHANGE = /changes its level by (-?[\d.]+) dB/;

  it.each([
    [{ kind: 'tone', frequencyHz: 1000 }, 2, 300, 0],
    [{ kind: 'noise', spectrum: 'band' }, 1, 500, 180],
    [{ kind: 'tone', frequencyHz: 1000 }, 0.1, 15_000, 0],
  ])('is reported for %j at %d Hz over %d ms', (fields, amRateHz, durationMs, amPhaseDeg) => {
    // The mean of (1 + sin θ)² from θ₁ to θ₂, whose integral is 3θ/2 − 2·cos θ − sin(2θ)/4.
    const integral = (rad: number) => 1.5 * rad - 2 * Math.cos(rad) - Math.sin(2 * rad) / 4;
    const startRad = (amPhaseDeg * Math.PI) / 180;
    const spanRad = (2 * Math.PI * amRateHz * durationMs) / 1000;
    const wantedDb = 10 * Math.log10((integral(startRad + spanRad) - integral(startRad)) / spanRad / 1.5);
    const stimulus = {
      name: 'it',
      levelDb: 60,
      rampMs: 0,
      amDepth: 1,
      ...fields,
      amRateHz,
      durationMs,
      amPhaseDeg,
    };
    expect(figureIn(stimulus, CHANGE)).toBeCloseTo(wantedDb, 1);
  });

  it('is reported with the ramps counted in', () => {
    const modulated = tone({ amRateHz: 2, amDepth: 1, durationMs: 300 });
    const wantedDb = levelDbFs(render(modulated).left) - levelDbFs(render(tone({ durationMs: 300 })).left);
    expect(figureIn(modulated, CHANGE)).toBeCloseTo(wantedDb, 1);
  });

  it('is not reported if it fills whole cycles', () =>
    expect(warningsOf(tone({ amRateHz: 2, amDepth: 1 }))).toEqual([]));
});

describe('a level in dB peSPL', () => {
  const peak = { levelDb: 80, levelUnit: 'pe-spl' };

  it.each([
    tone({ ...peak, frequencyHz: 500, durationMs: 2, rampMs: 1 }),
    tone({ ...peak, amRateHz: 1, amDepth: 1, amPhaseDeg: 180 }),
    { name: 'it', kind: 'noise', ...peak, durationMs: 5, rampMs: 2.5 },
  ])('is reported if the sound does not reach it: %j', (stimulus) => {
    const wantedDb = db(peakToPeak(render(stimulus, { rig }).left) / 2) + 100;
    expect(figureIn(stimulus, /reaches ([\d.]+) dB peSPL, not 80/)).toBeCloseTo(wantedDb, 1);
  });

  it('is not reported for a long tone, even if its samples miss its peaks', () =>
    expect(warningsOf(tone({ ...peak, frequencyHz: 8000 }))).toEqual([]));

  it.each([300, -10])('is reported for a click with an ITD of %d µs', (itdUs) => {
    const { left, right } = render(click({ itdUs }), { rig });
    const wantedDb = Math.sign(itdUs) * db(peakToPeak(left) / peakToPeak(right));
    const pattern = new RegExp(`the ${itdUs > 0 ? 'left' : 'right'} ear.*peSPL by ([\\d.]+) dB`);
    expect(figureIn(click({ itdUs }), pattern)).toBeCloseTo(wantedDb, 1);
  });

  it.each([500, 20.833, 41.667])('is not reported for an ITD of whole samples, %d µs', (itdUs) =>
    expect(warningsOf(click({ itdUs }))).toEqual([]),
  );
});

describe('a click train', () => {
  it('says if its last click is cut, and names a duration that keeps it', () => {
    const soundingFrames = (durationMs: number) =>
      render(click({ rateHz: 21.1, durationMs })).left.filter((sample) => sample !== 0).length;
    const durationMs = figureIn(
      click({ rateHz: 21.1, durationMs: 474 }),
      /3 of its 5 samples. Use ([\d.]+) ms/,
    );
    expect([soundingFrames(474), soundingFrames(durationMs)]).toEqual([53, 55]);
  });

  it('gets no warning about folding when it is modulated', () =>
    expect(warningsOf(click({ rateHz: 1000, amRateHz: 20, amDepth: 0.5 }))).toEqual([]));
});
