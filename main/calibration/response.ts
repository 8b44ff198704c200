import { rangeHz, type ResponsePoint, type Rig } from '../../shared/model/rig';
import type { Ear } from '../../shared/model/stimulus';
import { Refusal } from '../../shared/util/refusal';
import { dbToGain, degToRad, powerToDb, formatNumber } from '../../shared/util/units';
import type { PowerSpectrum } from '../dsp/frequency-domain';
import { interpolateAt } from '../dsp/interpolation';
import type { Correction } from '../synthesis/synthesizer';

/** A response at any frequency. Past the measured range the end values hold. */
export interface Curve {
  gainDb(frequencyHz: number): number;
  phaseDeg(frequencyHz: number): number;
}

/** A stimulus may have this share of its power where the correction cannot follow. */
const NEGLIGIBLE_SHARE_DB = -30;

export function unwrapDeg(phasesDeg: readonly number[]): number[] {
  let previous = phasesDeg[0];
  return phasesDeg.map((deg) => (previous = deg - 360 * Math.round((deg - previous) / 360)));
}

/** Gain runs in dB over log frequency, and unwrapped phase over linear frequency. */
export function curveOf(points: readonly ResponsePoint[]): Curve {
  const frequenciesHz = points.map((point) => point.frequencyHz);
  const logFrequencies = frequenciesHz.map(Math.log);
  const gainsDb = points.map((point) => point.gainDb);
  const storedDeg = points.map((point) => point.phaseDeg ?? 0);
  // A phase beyond ±180° shows that the list is unwrapped already, and a large step in it is meant.
  const phasesDeg = storedDeg.some((deg) => Math.abs(deg) > 180) ? storedDeg : unwrapDeg(storedDeg);
  return {
    gainDb: (hz) => interpolateAt(logFrequencies, gainsDb, Math.log(hz)),
    phaseDeg: (hz) => interpolateAt(frequenciesHz, phasesDeg, hz),
  };
}

/** The share of the power at the frequencies that `counts`, in dB, and the strongest of them. */
function shareOf(spectrum: PowerSpectrum, counts: (hz: number) => boolean): { db: number; worstHz: number } {
  let [total, counted, worst, worstHz] = [0, 0, 0, 0];
  spectrum.powers.forEach((power, i) => {
    const hz = spectrum.firstHz + i * spectrum.stepHz;
    total += power;
    if (power === 0 || !counts(hz)) return;
    counted += power;
    if (power > worst) [worst, worstHz] = [power, hz];
  });
  return { db: powerToDb(counted / total), worstHz };
}

/** The inverse of one ear's measured response, or undefined where it has none. */
export function correctionFor(rig: Rig, ear: Ear): Correction | undefined {
  const points = rig[ear].response;
  if (!points) return undefined;
  const curve = curveOf(points);
  const referenceDb = curve.gainDb(rig.referenceHz);
  const boostDb = (hz: number): number => referenceDb - curve.gainDb(hz);
  const [lowHz, highHz] = rangeHz(points);
  const range = `${formatNumber(lowHz)}–${formatNumber(highHz)} Hz`;
  return {
    filter: (hz) => ({
      gain: dbToGain(Math.min(boostDb(hz), rig.maxBoostDb)),
      phaseRad: -degToRad(curve.phaseDeg(hz)),
    }),
    requireCorrectable(spectrum) {
      const outside = shareOf(spectrum, (hz) => hz < lowHz * (1 - 1e-9) || hz > highHz * (1 + 1e-9));
      if (outside.db > NEGLIGIBLE_SHARE_DB) {
        throw new Refusal(
          `The ${ear} ear is calibrated for ${range}, and ${formatNumber(100 * 10 ** (outside.db / 10), 2)} % of this ` +
            'sound’s power lies outside that range. Keep it inside, or calibrate a wider range.',
        );
      }
      const boosted = shareOf(spectrum, (hz) => boostDb(hz) > rig.maxBoostDb + 1e-9);
      if (boosted.db > NEGLIGIBLE_SHARE_DB) {
        throw new Refusal(
          `The ${ear} ear (measured over ${range}) would need a boost of ${formatNumber(boostDb(boosted.worstHz))} dB at ` +
            `${formatNumber(boosted.worstHz)} Hz, past the rig’s limit of ${rig.maxBoostDb} dB. ` +
            'Keep the sound away from there, or raise the rig’s maxBoostDb.',
        );
      }
    },
  };
}
