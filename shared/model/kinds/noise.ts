import { bandwidthHz } from '../stimuli/noise-spectrum';
import type { Noise } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const noise: KindDefinition<Noise> = {
  label: 'Noise',
  initialFields: { name: 'noise', spectrum: 'band' },
  isNoise: true,
  bandHz: ({ spectrum, lowHz, highHz }) => (spectrum === 'white' ? null : [lowHz, highHz]),
  relativePower: bandwidthHz,
  isRandom: () => true,
  isFresh: ({ fresh }) => fresh,
};
