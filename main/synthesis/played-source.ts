import type { Ear, Source } from '../../shared/model/stimulus';
import type { UnusedValue } from '../../shared/model/unused-values';
import type { Problem } from '../../shared/util/refusal';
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

export interface Findings {
  /** Reasons to refuse the stimulus. */
  faults: Problem[];
  warnings: Problem[];
}
