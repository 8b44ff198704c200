import { realisedRateHz } from '../stimuli/harmonic-band';
import type { FmSweep } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const fmSweep: KindDefinition<FmSweep> = {
  label: 'FM sweep',
  initialFields: { name: 'sweep', rateHz: 50, lowHz: 1600, highHz: 6400 },
  hasSines: true,
  bandHz: ({ lowHz, highHz }) => [lowHz, highHz],
  repetitionRateHz: realisedRateHz,
};
