import type { Ear, Source } from '../../shared/model/stimulus';
import type { UnusedValue } from '../../shared/model/unused-values';
import type { Headphone, SoundGenerator } from './generator';

/** A source in one of the ears that it is played in. */
export interface PlayedSource {
  source: Source;
  generator: SoundGenerator;
  ear: Ear;
  headphone: Headphone | undefined;
  sampleRateHz: number;
}

export type Warning = UnusedValue;
