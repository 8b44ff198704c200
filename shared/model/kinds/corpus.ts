import type { Corpus } from '../stimulus';
import type { KindDefinition } from './definition';

export const corpus: KindDefinition<Corpus> = {
  label: 'Corpus',
  initialFields: { name: 'corpus', path: '' },
  isMeasured: true,
  bandHz: () => null,
};
