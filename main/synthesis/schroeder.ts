import { harmonicsInBand, realisedRateHz } from '../../shared/model/harmonic-band';
import type { Schroeder } from '../../shared/model/stimulus';
import { hasUnsweptPhases } from '../../shared/model/stimulus-traits';
import { erbHz } from '../../shared/util/erb';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { formatNumber } from '../../shared/util/units';
import { filtered, harmonicPhaseRad, powerSpectrum, waveform, type Harmonics } from '../dsp/harmonics';
import { scale, sumOfSquares } from '../dsp/signal';
import { edgeOf } from './edges';
import { durationFrames, filterOf, requireBand, seedKeysOf, type SoundGenerator } from './generator';
import { designPhasesRad } from './phases';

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
function omitHarmonics(
  { first, amplitudes }: Harmonics,
  numbers: number[],
  [lowest, highest]: [number, number],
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
 * Returns the components of a complex. A harmonic in the flat part of the band has amplitude 1. Throws a
 * Refusal if the settings give no harmonic or too many, or do not fit together.
 */
export function schroederHarmonics(stimulus: Schroeder, sampleRateHz: number, freshSeed?: number): Harmonics {
  requireBand(stimulus, sampleRateHz);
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
  const phasesRad = designPhasesRad(stimulus, { rateHz, first, amplitudes }, seedKeysOf(stimulus, freshSeed));
  if (stimulus.carrier === 'cosine' && !hasUnsweptPhases(stimulus)) {
    for (let i = 0; i < phasesRad.length; i++) phasesRad[i] += Math.PI / 2;
  }
  const harmonics = { rateHz, first, amplitudes, phasesRad };
  // This comes after the phases, so that the other harmonics keep theirs.
  omitHarmonics(harmonics, stimulus.omitHarmonics, [lowest, highest]);
  return harmonics;
}

/** Returns the generator of a Schroeder complex. Throws a Refusal if the complex cannot be made. */
export function schroederGenerator(
  stimulus: Schroeder,
  sampleRateHz: number,
  freshSeed: number | undefined,
): SoundGenerator {
  const harmonics = schroederHarmonics(stimulus, sampleRateHz, freshSeed);
  const norm = Math.sqrt(sumOfSquares(harmonics.amplitudes));
  if (stimulus.levelPer === 'total') scale(harmonics.amplitudes, 1 / norm);
  return {
    frames: durationFrames(stimulus.durationMs, sampleRateHz),
    endless: true,
    harmonics: () => harmonics,
    totalGain: () => (stimulus.levelPer === 'total' ? 1 : norm),
    carrier: (shaping) => waveform(filtered(harmonics, filterOf(shaping, sampleRateHz)), sampleRateHz),
    spectrum: () => powerSpectrum(harmonics),
    phaseAtRad: (frequencyHz) => harmonicPhaseRad(harmonics, frequencyHz),
  };
}
