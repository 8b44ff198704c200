// The amplitudes of the harmonics of a complex.
import { erbHz } from '../../util/erb';
import { LIMITS } from '../../util/limits';
import { Refusal } from '../../util/refusal';
import { formatNumber } from '../../util/units';
import { edgeOf } from './edges';
import { harmonicsInBand, realisedRateHz } from './harmonic-band';
import type { Schroeder } from './stimulus';

export interface HarmonicAmplitudes {
  rateHz: number;
  /** The number of the harmonic that `amplitudes` starts with. */
  first: number;
  amplitudes: Float64Array;
  /** The numbers of the lowest and the highest harmonic between the band's edges. */
  band: [number, number];
}

/**
 * The time that the sweep spends at a frequency is proportional to the power there, so this weight sets its
 * path.
 */
function trajectoryWeightOf({ trajectory, lowHz }: Schroeder): (frequencyHz: number) => number {
  if (trajectory === 'exponential') return (frequencyHz) => Math.sqrt(lowHz / frequencyHz);
  if (trajectory === 'erb') return (frequencyHz) => Math.sqrt(erbHz(lowHz) / erbHz(frequencyHz));
  return () => 1;
}

export function lastHarmonicBelowNyquist(rateHz: number, sampleRateHz: number): number {
  return Math.ceil((sampleRateHz / 2 / rateHz) * (1 - 1e-12)) - 1;
}

/** Throws the Refusal for a sound that needs more harmonics than the limit. */
export function refuseHarmonics(count: number): never {
  throw new Refusal(
    `This needs ${count} harmonics, more than the limit of ${LIMITS.harmonics}. Raise the rate, or lower the high edge.`,
    { field: 'rateHz' },
  );
}

/** Sets the amplitudes of these harmonic numbers to 0. Throws a Refusal if none is left inside the band. */
export function omitHarmonics(
  { first, amplitudes, band: [lowest, highest] }: HarmonicAmplitudes,
  numbers: number[],
): void {
  if (numbers.length === 0) return;
  for (const n of numbers) {
    if (n >= first && n < first + amplitudes.length) amplitudes[n - first] = 0;
  }
  const inBand = amplitudes.subarray(Math.max(0, lowest - first), highest - first + 1);
  if (inBand.some((amplitude) => amplitude > 0)) return;
  throw new Refusal(`Every harmonic in the band, ${lowest} to ${highest}, is omitted. Keep at least one.`, {
    field: 'omitHarmonics',
  });
}

/**
 * Returns the amplitudes before any harmonic is omitted. One in the flat part of the band has amplitude 1. Throws a
 * Refusal if the settings give no harmonic, or too many.
 */
export function harmonicAmplitudes(stimulus: Schroeder, sampleRateHz: number): HarmonicAmplitudes {
  const rateHz = realisedRateHz(stimulus, sampleRateHz);
  const lastBelowNyquist = lastHarmonicBelowNyquist(rateHz, sampleRateHz);
  const [lowest, highest] = harmonicsInBand(stimulus, rateHz);
  if (lowest > Math.min(highest, lastBelowNyquist)) {
    throw new Refusal(
      `No harmonic of ${formatNumber(rateHz, 3)} Hz lies in ${stimulus.lowHz}–${stimulus.highHz} Hz. ` +
        `Lower the rate, or widen the band to ${formatNumber(lowest * rateHz, 3)} Hz.`,
      { field: 'rateHz' },
    );
  }
  const edge = edgeOf(stimulus, rateHz);
  const first = Math.max(1, Math.ceil(edge.fromHz / rateHz));
  const last = Math.min(lastBelowNyquist, Math.floor(edge.toHz / rateHz));
  if (last > LIMITS.harmonics) refuseHarmonics(last);
  const trajectoryWeight = trajectoryWeightOf(stimulus);
  const amplitudes = new Float64Array(last - first + 1);
  for (let i = 0; i < amplitudes.length; i++) {
    const frequencyHz = (first + i) * rateHz;
    amplitudes[i] = edge.amplitude(frequencyHz) * trajectoryWeight(frequencyHz);
  }
  return { rateHz, first, amplitudes, band: [lowest, highest] };
}
