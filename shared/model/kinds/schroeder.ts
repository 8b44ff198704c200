import { Refusal } from '../../util/refusal';
import { harmonicAmplitudes, omitHarmonics } from '../stimuli/harmonic-amplitudes';
import { realisedRateHz } from '../stimuli/harmonic-band';
import type { Schroeder } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

function hasRandomPhases({ trajectory, phaseRule }: Schroeder): boolean {
  return trajectory !== 'table' && phaseRule === 'random';
}

export const schroeder: KindDefinition<Schroeder> = {
  label: 'Schroeder complex',
  shortLabel: () => 'Complex',
  initialFields: { name: 'complex', rateHz: 50, lowHz: 1600, highHz: 6400 },
  hasSines: true,
  bandHz: ({ lowHz, highHz }) => [lowHz, highHz],
  repetitionRateHz: realisedRateHz,
  relativePower(complex, sampleRateHz) {
    try {
      const harmonics = harmonicAmplitudes(complex, sampleRateHz);
      omitHarmonics(harmonics, complex.omitHarmonics);
      return harmonics.amplitudes.reduce((total, amplitude) => total + amplitude ** 2, 0);
    } catch (error) {
      if (error instanceof Refusal) return NaN;
      throw error;
    }
  },
  isRandom: hasRandomPhases,
  isFresh: (complex) => complex.fresh && hasRandomPhases(complex),
};
