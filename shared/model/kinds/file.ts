import type { SoundFile } from '../stimulus';
import type { KindDefinition } from './definition';

export const file: KindDefinition<SoundFile> = {
  label: 'WAV file',
  initialFields: { name: 'file', path: '' },
  isMeasured: true,
  bandHz: () => null,
};
