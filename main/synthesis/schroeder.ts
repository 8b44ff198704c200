import { harmonicsInBand, realisedRateHz } from '../../shared/model/harmonic-band';
import type { Schroeder } from '../../shared/model/stimulus';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { formatNumber } from '../../shared/util/units';
import { filtered, harmonicPhaseRad, powerSpectrum, waveform, type Harmonics } from '../dsp/harmonics';
import { scale, sumOfSquares } from '../dsp/signal';
import { edgeOf } from './edges';
import { durationFrames, filterOf, requireBand, type SoundGenerator } from './generator';
import { designPhasesRad } from './phases';

/** The equivalent rectangular bandwidth of the auditory filter (Glasberg and Moore 1990). */
function erbHz(frequencyHz: number): number {
  return 24.7 * ((4.37 * frequencyHz) / 1000 + 1);
}

/**
 * The time that the sweep spends at a frequency is proportional to the power there, so this weight sets its
 * path.
 */
function trajectoryWeight({ trajectory, lowHz }: Schroeder, frequencyHz: number): number {
  if (trajectory === 'exponential') return Math.sqrt(lowHz / frequencyHz);
  return trajectory === 'erb' ? Math.sqrt(erbHz(lowHz) / erbHz(frequencyHz)) : 1;
}

export function lastHarmonicBelowNyquist(rateHz: number, sampleRateHz: number): number {
  return Math.ceil((sampleRateHz / 2 / rateHz) * (1 - 1e-12)) - 1;
}

/** Throws the Refusal for a sound that needs more harmonics than the limit. */
export function refuseHarmonics(count: number): never {
  throw new Refusal(
    `This needs ${count} harmonics, past the limit of ${LIMITS.harmonics}. Raise the rate, or lower the high edge.`,
    { field: 'rateHz' },
  );
}

/**
 * Returns the components of a complex. A harmonic in the flat part of the band has amplitude 1. Throws a
 * Refusal if the settings give no harmonic or too many, or do not fit together.
 */
export function schroederHarmonics(stimulus: Schroeder, sampleRateHz: number): Harmonics {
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
  const amplitudes = new Float64Array(last - first + 1);
  for (let i = 0; i < amplitudes.length; i++) {
    const frequencyHz = (first + i) * rateHz;
    amplitudes[i] = edge.amplitude(frequencyHz) * trajectoryWeight(stimulus, frequencyHz);
  }
  const phasesRad = designPhasesRad(stimulus, { rateHz, first, amplitudes });
  if (stimulus.carrier === 'cosine') {
    for (let i = 0; i < phasesRad.length; i++) phasesRad[i] += Math.PI / 2;
  }
  return { rateHz, first, amplitudes, phasesRad };
}

/** Returns the generator of a Schroeder complex. Throws a Refusal if the complex cannot be made. */
export function schroederGenerator(stimulus: Schroeder, sampleRateHz: number): SoundGenerator {
  const harmonics = schroederHarmonics(stimulus, sampleRateHz);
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
