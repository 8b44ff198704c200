import type { Chirp } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const chirp: KindDefinition<Chirp> = {
  label: 'Chirp',
  initialFields: { name: 'chirp', lowHz: 350, highHz: 8000, durationMs: 100 },
  isUnsteady: true,
  bandHz: ({ lowHz, highHz }) => [lowHz, highHz],
  isTransient: ({ trajectory }) => trajectory === 'cochlear',
};
