import { describe, expect, it } from 'vitest';
import { presentAtEar } from '../../main/calibration/present-stimulus';
import { convertedLevelDb } from '../../main/calibration/shown-levels';
import { read } from '../../main/dsp/signal';
import { db, largest, largestDifference, peakToPeak } from '../support/signal';
import { checkedSound, parsedRig, render, synthesizerOf } from '../support/sounds';

const FULL_SCALE_DB_SPL = 125;
const click = (fields: object = {}) => ({
  name: 'it',
  kind: 'click',
  levelDb: 80,
  levelUnit: 'pe-spl',
  durationMs: 20,
  ear: 'left',
  ...fields,
});

/** A rig whose headphone is the all-pass (a + z⁻¹)/(1 + a·z⁻¹), after a delay. Its gain needs no correction. */
function allPassRig(a: number, delayFrames = 0) {
  const frequenciesHz = [1, ...Array.from({ length: 2400 }, (_, i) => 10 * (i + 1))];
  const response = frequenciesHz.map((frequencyHz) => {
    const w = (2 * Math.PI * frequencyHz) / 48_000;
    const phaseRad = 2 * Math.atan2(a * Math.sin(w), 1 + a * Math.cos(w)) - w * (1 + delayFrames);
    return { frequencyHz, gainDb: 0, phaseDeg: (phaseRad * 180) / Math.PI };
  });
  return parsedRig({ left: { channel: 1, fullScaleDbSpl: FULL_SCALE_DB_SPL, response } });
}

/** The same headphone as a difference equation. A delay changes no peak, so it is left out. */
function throughAllPass(card: Float64Array, a: number) {
  const heard = new Float64Array(card.length);
  for (let n = 0; n < card.length; n++) heard[n] = a * card[n] + (card[n - 1] ?? 0) - a * (heard[n - 1] ?? 0);
  return heard;
}

describe('a click behind a headphone whose phase cannot be corrected', () => {
  it.each([
    [{}, 0],
    [{}, 240],
    [{}, -4],
    [{ rateHz: 5, durationMs: 450 }, 0],
    [{ rateHz: 5, durationMs: 450, amRateHz: 1.25, amDepth: 1 }, 0],
  ])('has its level and is judged as it arrives: %j, %d frames late', async (fields, delayFrames) => {
    const rig = allPassRig(-0.8, delayFrames);
    const heard = throughAllPass(render(click(fields), { rig }).left, -0.8);
    expect(db(peakToPeak(heard) / 2) + FULL_SCALE_DB_SPL).toBeCloseTo(80, 1);
    const { levels } = await checkedSound(click(fields), rig);
    expect(levels.left.peakDbFs).toBeCloseTo(db(largest(heard)), 1);
  });

  it('is refused if it passes the peak ceiling only at the ear', async () => {
    // As a rectangle, this click peaks at 114.5 dB SPL.
    const loud = click({ levelUnit: 'spl', levelDb: 114.5 - 10 * Math.log10(960 / 5) });
    const rig = { ...allPassRig(0.5), ceilingDbSpl: 100 };
    const heard = throughAllPass(render(loud, { rig }).left, 0.5);
    const peakDbSpl = db(largest(heard) * Math.SQRT2) + FULL_SCALE_DB_SPL;
    expect(peakDbSpl).toBeGreaterThan(116);
    await expect(checkedSound(loud, rig)).rejects.toThrow(`it peaks at ${peakDbSpl.toFixed(2)} dB SPL`);
  });

  it('is judged also if it arrives after its end', async () => {
    const rig = allPassRig(0.5, 240);
    const { levels } = await checkedSound(click({ durationMs: 1 }), rig);
    const heard = throughAllPass(render(click({ durationMs: 1 }), { rig }).left, 0.5);
    expect(levels.left.peakDbFs).toBeCloseTo(db(largest(heard)), 1);
  });

  it('is plotted as it arrives', () => {
    const rig = allPassRig(0.5);
    const heard = throughAllPass(render(click(), { rig }).left, 0.5);
    const shown = read(presentAtEar(synthesizerOf([click()]), 'it', rig).card.left, 0, heard.length);
    expect(largestDifference(shown, heard)).toBeLessThan(1e-3 * largest(heard));
  });

  it('keeps its sound when its unit is changed', () => {
    const rig = allPassRig(0.5);
    const levelDb = convertedLevelDb(synthesizerOf([click()]), 'it', 'spl', rig);
    const [before, after] = [click(), click({ levelDb, levelUnit: 'spl' })].map((each) =>
      render(each, { rig }),
    );
    expect(largest(after.left)).toBeCloseTo(largest(before.left), 9);
  });
});
