import { greatestCommonDivisor } from '../../util/divisor';
import type { Sine } from '../../util/sine';
import { hasDraws } from '../stimuli/component-formulas';
import { ownSines, powerOfSines } from '../stimuli/components';
import { parameterField, usedParameters } from '../stimuli/parameter-fields';
import type { Components } from '../stimuli/stimulus';
import type { BandHz, KindDefinition } from './definition';

/** A component does not count in the band if it lies more than 60 dB below the strongest. */
const MIN_BAND_AMPLITUDE = 1e-3;
const LOWEST_FUNDAMENTAL_HZ = 1;

/** The list is empty if the frequencies change from one presentation to the next. */
function sinesAtFixedFrequencies(stimulus: Components): Sine[] {
  return stimulus.fresh && hasDraws(stimulus, ['frequencyHz']) ? [] : ownSines(stimulus);
}

/** Returns the highest frequency of which all components are harmonics, or null if there is none from 1 Hz up. */
export function fundamentalHz(stimulus: Components): number | null {
  let divisorMilliHz = 0;
  for (const { frequencyHz } of sinesAtFixedFrequencies(stimulus)) {
    const milliHz = Math.round(1000 * frequencyHz);
    if (Math.abs(milliHz - 1000 * frequencyHz) > 1e-6) return null;
    divisorMilliHz = greatestCommonDivisor(divisorMilliHz, milliHz);
  }
  return divisorMilliHz >= 1000 * LOWEST_FUNDAMENTAL_HZ ? divisorMilliHz / 1000 : null;
}

function bandOfComponents(stimulus: Components): BandHz | null {
  const sines = sinesAtFixedFrequencies(stimulus);
  const strongest = Math.max(...sines.map(({ amplitude }) => amplitude));
  const counted = sines.filter(({ amplitude }) => amplitude >= MIN_BAND_AMPLITUDE * strongest);
  return counted.length > 0 ? [counted[0].frequencyHz, counted[counted.length - 1].frequencyHz] : null;
}

export const components: KindDefinition<Components> = {
  label: 'Components',
  shortLabel: () => 'Sines',
  initialFields: {
    name: 'components',
    to: 10,
    parameters: { f0Hz: 200 },
    formulas: { frequencyHz: 'n * f0Hz' },
  },
  bandHz: bandOfComponents,
  repetitionRateHz: fundamentalHz,
  relativePower: (stimulus) => powerOfSines(ownSines(stimulus)),
  isRandom: (stimulus) => hasDraws(stimulus),
  isFresh: (stimulus) => stimulus.fresh && hasDraws(stimulus),
  usedParameters,
  innerFields(stimulus, which) {
    const names = which === 'all' ? Object.keys(stimulus.parameters) : usedParameters(stimulus);
    return names.map(parameterField);
  },
};
