import type { Corpus } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const corpus: KindDefinition<Corpus> = {
  label: 'Corpus',
  initialFields: { name: 'corpus', path: '' },
  isMeasured: true,
  bandHz: () => null,
};
