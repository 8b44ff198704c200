import type { Processed, Source } from '../../../shared/model/stimuli/stimulus';
import { chirpGenerator } from './chirp';
import { clickGenerator } from './click';
import { componentsGenerator } from './components';
import { fmSweepGenerator } from './fm-sweep';
import { fmToneGenerator } from './fm-tone';
import type { SoundGenerator } from './generator';
import { noiseGenerator } from './noise';
import { schroederGenerator } from './schroeder';
import { soundFileGenerator, type OpenSoundFile } from './sound-file';
import { toneGenerator } from './tone';

/**
 * Returns the generator of a source that needs no other, without its modulation. `freshSeed` changes only a source that
 * is marked fresh. Throws a Refusal if the source cannot be made.
 */
export function makeGenerator(
  source: Exclude<Source, Processed>,
  sampleRateHz: number,
  openSoundFile: OpenSoundFile,
  freshSeed: number | undefined,
): SoundGenerator {
  switch (source.kind) {
    case 'schroeder':
      return schroederGenerator(source, sampleRateHz, freshSeed);
    case 'fm-sweep':
      return fmSweepGenerator(source, sampleRateHz);
    case 'tone':
      return source.fmDepthHz > 0
        ? fmToneGenerator(source, sampleRateHz)
        : toneGenerator(source, sampleRateHz);
    case 'components':
      return componentsGenerator(source, sampleRateHz, freshSeed);
    case 'noise':
      return noiseGenerator(source, sampleRateHz, freshSeed);
    case 'click':
      return clickGenerator(source, sampleRateHz);
    case 'chirp':
      return chirpGenerator(source, sampleRateHz);
    case 'file':
      return soundFileGenerator(source, sampleRateHz, openSoundFile);
  }
}
