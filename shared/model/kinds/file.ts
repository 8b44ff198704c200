import type { SoundFile } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const file: KindDefinition<SoundFile> = {
  label: 'WAV or FLAC file',
  shortLabel: ({ path }) => (/\.flac$/i.test(path) ? 'FLAC file' : 'WAV file'),
  initialFields: { name: 'file', path: '' },
  isMeasured: true,
  bandHz: () => null,
};
