import type { Click } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const click: KindDefinition<Click> = {
  label: 'Click',
  shortLabel: ({ rateHz }) => (rateHz === null ? 'Click' : 'Clicks'),
  initialFields: { name: 'click', durationMs: 20 },
  isUnsteady: true,
  bandHz: () => null,
  repetitionRateHz: ({ rateHz }) => rateHz,
  isTransient: ({ rateHz }) => rateHz === null,
};
