import type { Ear, Source } from '../../../shared/model/stimuli/stimulus';
import type { UnusedValue } from '../../../shared/model/stimuli/unused-values';
import type { Problem } from '../../../shared/util/refusal';
import type { Headphone, SoundGenerator } from '../generators/generator';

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
