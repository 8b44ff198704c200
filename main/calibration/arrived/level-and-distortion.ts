import { powerToDb } from '../../../shared/util/units';
import { peak } from '../../dsp/signal';
import { UnusableRecording } from '../measuring/measurement';
import type { Spectra } from './spectra';

/** The level counts the frequencies at which the design is within 60 dB of its peak. The others hold mostly noise. */
const COUNTED_POWER_RATIO = 1e-6;
const MIN_SNR_DB = 15;
/** What the design has at a frequency changes a line that is 26 dB stronger by under 0.5 dB. */
const UNDESIGNED_RATIO = 400;
const LOWEST_HZ = 20;
/** No figure goes below −120 dB, where rounding errors begin to count. */
export const LOWEST_POWER_RATIO = 1e-12;

/** Returns how much louder than designed the sound arrived. Throws a Refusal if the noise hides it. */
export function levelErrorDb({ designed, arrived, noise, designedNearby }: Spectra): number {
  const lowestPower = COUNTED_POWER_RATIO * peak(designed);
  const totalOf = (powers: Float64Array): number =>
    powers.reduce((total, power, k) => (designedNearby[k] >= lowestPower ? total + power : total), 0);
  const noisePower = totalOf(noise);
  const soundPower = totalOf(arrived) - noisePower;
  if (powerToDb(soundPower / noisePower) >= MIN_SNR_DB) return powerToDb(soundPower / totalOf(designed));
  throw new UnusableRecording(
    'noisy',
    `The sound is less than ${MIN_SNR_DB} dB above the noise of the recording, or is not in it. Check that the ` +
      'microphone is at this ear and on the right channel, or measure at a higher level.',
  );
}

export interface Distortion {
  distortionDb: number;
  /** Null if nothing was seen. `distortionDb` is then the noise floor. */
  distortionHz: number | null;
  noiseDb: number;
}

/**
 * Finds the strongest line that the design does not have, and the noise floor at its frequency. If there is none, the
 * floor is the highest of any frequency. Both are in dB re all that arrived. `gainDb` is the error of the level.
 */
export function findDistortion(spectra: Spectra, gainDb: number): Distortion {
  const { stepHz, arrived, designedNearby, floor, totalPower } = spectra;
  const designedRatio = UNDESIGNED_RATIO * 10 ** (gainDb / 10);
  const floorAt = (k: number): number => Math.max(floor[k], LOWEST_POWER_RATIO * totalPower);
  let strongest: number | undefined;
  let highestFloor = 0;
  for (let k = Math.ceil(LOWEST_HZ / stepHz); k < arrived.length; k++) {
    highestFloor = Math.max(highestFloor, floorAt(k));
    const isUndesigned = arrived[k] > floorAt(k) && arrived[k] > designedRatio * designedNearby[k];
    if (isUndesigned && (strongest === undefined || arrived[k] > arrived[strongest])) strongest = k;
  }
  const toDb = (power: number): number => powerToDb(power / totalPower);
  if (strongest === undefined) {
    return { distortionDb: toDb(highestFloor), distortionHz: null, noiseDb: toDb(highestFloor) };
  }
  return {
    distortionDb: toDb(arrived[strongest]),
    distortionHz: strongest * stepHz,
    noiseDb: toDb(floorAt(strongest)),
  };
}
