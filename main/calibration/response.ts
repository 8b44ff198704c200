import { rangeHz, type ResponsePoint, type Rig } from '../../shared/model/rigs/rig';
import { byEar, type ByEar, type Ear } from '../../shared/model/stimuli/stimulus';
import { cached } from '../../shared/util/lazy';
import { Refusal } from '../../shared/util/refusal';
import { dbToGain, degToRad, powerToDb, formatNumber } from '../../shared/util/units';
import type { PowerSpectrum } from '../dsp/frequency-domain';
import { interpolateAt } from '../dsp/interpolation';
import type { Headphone } from '../synthesis/generators/generator';

/** A response at any frequency. Outside the measured range, it keeps the value at the nearer end. */
export interface Curve {
  gainDb(frequencyHz: number): number;
  phaseDeg(frequencyHz: number): number;
}

/** One ear's measured response, re its gain at the reference frequency, and the filter that undoes it. */
export interface EarResponse extends Headphone {
  ear: Ear;
  /** Without a measured phase, both filters have a phase of 0. */
  hasPhase: boolean;
  /** The highest linear gain of the response. It is at least 1. */
  largestGain: number;
  /**
   * Throws a Refusal if too much of the power lies at frequencies that cannot be corrected. The measured range is
   * widened by `slackRatio` at each end.
   */
  requireCorrectable(spectra: PowerSpectrum[], remedy?: string, slackRatio?: number): void;
}

const responsesByRig = new WeakMap<Rig, ByEar<EarResponse | undefined>>();

/** A stimulus may have this share of its power at frequencies that cannot be corrected. */
const NEGLIGIBLE_SHARE_DB = -30;
/** A sound with 90 % of its power outside the measured range is not one whose band is merely too wide. */
const LARGEST_LIMITED_SHARE_DB = powerToDb(0.9);

/** Adds multiples of 360°, so that each phase lies within 180° of the one before. */
export function unwrapDeg(phasesDeg: readonly number[]): number[] {
  const unwrappedDeg: number[] = [];
  let previousDeg = phasesDeg[0];
  for (const deg of phasesDeg) {
    const turns = Math.round((deg - previousDeg) / 360);
    previousDeg = deg - 360 * turns;
    unwrappedDeg.push(previousDeg);
  }
  return unwrappedDeg;
}

/** Interpolates the points: gain in dB over log frequency, and unwrapped phase over linear frequency. */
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

/**
 * Returns the share of the power, in dB, at the frequencies that are included, and the strongest of those
 * frequencies.
 */
function shareOf(
  spectra: PowerSpectrum[],
  isIncluded: (hz: number) => boolean,
): { db: number; strongestHz: number } {
  let totalPower = 0;
  let includedPower = 0;
  let strongestPower = 0;
  let strongestHz = 0;
  for (const { firstHz, stepHz, powers } of spectra) {
    for (let i = 0; i < powers.length; i++) {
      const power = powers[i];
      // A sideband below 0 Hz sounds at the positive frequency.
      const hz = Math.abs(firstHz + i * stepHz);
      totalPower += power;
      if (power === 0 || !isIncluded(hz)) continue;
      includedPower += power;
      if (power <= strongestPower) continue;
      strongestPower = power;
      strongestHz = hz;
    }
  }
  return { db: powerToDb(includedPower / totalPower), strongestHz };
}

/** Returns the range over which every ear that has a response was measured, in whole hertz. */
function commonRangeHz({ left, right }: Rig): [number, number] {
  const ranges = [left, right].flatMap(({ response }) => (response ? [rangeHz(response)] : []));
  return [
    Math.ceil(Math.max(...ranges.map(([low]) => low))),
    Math.floor(Math.min(...ranges.map(([, high]) => high))),
  ];
}

function makeEarResponse(rig: Rig, ear: Ear, points: readonly ResponsePoint[]): EarResponse {
  const curve = curveOf(points);
  const referenceDb = curve.gainDb(rig.referenceHz);
  const boostDb = (hz: number): number => referenceDb - curve.gainDb(hz);
  const largestDb = points.reduce((largest, { gainDb }) => Math.max(largest, gainDb), referenceDb);
  // The curve is straight between its points, so it needs its largest boost at one of them.
  const hasDeepNotch = points.some(({ gainDb }) => referenceDb - gainDb > rig.maxBoostDb);
  const [lowHz, highHz] = rangeHz(points);
  const range = `${formatNumber(lowHz)}–${formatNumber(highHz)} Hz`;
  return {
    ear,
    hasPhase: points[0].phaseDeg !== undefined,
    largestGain: dbToGain(largestDb - referenceDb),
    response: (hz) => ({
      gain: dbToGain(curve.gainDb(hz) - referenceDb),
      phaseRad: degToRad(curve.phaseDeg(hz)),
    }),
    correction: (hz) => ({
      gain: dbToGain(Math.min(boostDb(hz), rig.maxBoostDb)),
      phaseRad: -degToRad(curve.phaseDeg(hz)),
    }),
    requireCorrectable(spectra, remedy, slackRatio = 1) {
      const ratio = slackRatio + 1e-9;
      const outside = shareOf(spectra, (hz) => hz < lowHz / ratio || hz > highHz * ratio);
      if (outside.db > NEGLIGIBLE_SHARE_DB) {
        throw new Refusal(
          `The ${ear} ear is calibrated for ${range}, and ${formatNumber(100 * 10 ** (outside.db / 10), 2)} % of this ` +
            `sound’s power lies outside that range. ${remedy ?? 'Keep it inside, or calibrate a wider range.'}`,
          remedy === undefined && outside.db < LARGEST_LIMITED_SHARE_DB ? { bandHz: commonRangeHz(rig) } : {},
        );
      }
      if (!hasDeepNotch) return;
      const boosted = shareOf(spectra, (hz) => boostDb(hz) > rig.maxBoostDb + 1e-9);
      if (boosted.db > NEGLIGIBLE_SHARE_DB) {
        throw new Refusal(
          `The ${ear} ear (measured over ${range}) would need a boost of ${formatNumber(boostDb(boosted.strongestHz))} dB at ` +
            `${formatNumber(boosted.strongestHz)} Hz, more than the rig’s limit of ${rig.maxBoostDb} dB. ` +
            (remedy ?? 'Avoid that frequency, or raise “Largest boost” in the rig’s limits.'),
        );
      }
    },
  };
}

/** Returns each ear's response, or undefined if it has none. One rig always gets the same objects. */
export function responsesOf(rig: Rig | null): ByEar<EarResponse | undefined> {
  if (!rig) return byEar(() => undefined);
  return cached(responsesByRig, rig, () =>
    byEar((ear) => rig[ear].response && makeEarResponse(rig, ear, rig[ear].response)),
  );
}
