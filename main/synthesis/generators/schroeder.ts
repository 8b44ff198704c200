import { harmonicAmplitudes, omitHarmonics } from '../../../shared/model/stimuli/harmonic-amplitudes';
import type { Schroeder } from '../../../shared/model/stimuli/stimulus';
import { hasUnsweptPhases } from '../../../shared/model/stimuli/stimulus-traits';
import {
  filtered,
  harmonicPhaseRad,
  powerSpectrum,
  sinesOfHarmonics,
  waveform,
  type Harmonics,
} from '../../dsp/harmonics';
import { scale, sumOfSquares } from '../../dsp/signal';
import { durationFrames, filterOf, requireBand, seedKeysOf, type SoundGenerator } from './generator';
import { designPhasesRad } from './phases';

/**
 * Returns the components of a complex. A harmonic in the flat part of the band has amplitude 1. Throws a
 * Refusal if the settings give no harmonic or too many, or do not fit together.
 */
export function schroederHarmonics(stimulus: Schroeder, sampleRateHz: number, freshSeed?: number): Harmonics {
  requireBand(stimulus, sampleRateHz);
  const designed = harmonicAmplitudes(stimulus, sampleRateHz);
  const { rateHz, first, amplitudes } = designed;
  const phasesRad = designPhasesRad(stimulus, { rateHz, first, amplitudes }, seedKeysOf(stimulus, freshSeed));
  if (stimulus.carrier === 'cosine' && !hasUnsweptPhases(stimulus)) {
    for (let i = 0; i < phasesRad.length; i++) phasesRad[i] += Math.PI / 2;
  }
  // This comes after the phases, so that the other harmonics keep theirs.
  omitHarmonics(designed, stimulus.omitHarmonics);
  return { rateHz, first, amplitudes, phasesRad };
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
    sines: () => sinesOfHarmonics(harmonics),
    totalGain: () => (stimulus.levelPer === 'total' ? 1 : norm),
    carrier: (shaping) => waveform(filtered(harmonics, filterOf(shaping, sampleRateHz)), sampleRateHz),
    spectra: () => [powerSpectrum(harmonics)],
    phaseAtRad: (frequencyHz) => harmonicPhaseRad(harmonics, frequencyHz),
  };
}
