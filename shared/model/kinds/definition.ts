import type { Stimulus } from '../stimuli/stimulus';

export type BandHz = [number, number];

/**
 * What the rest of the program asks of one kind of stimulus. A question that is left out is answered with no. The
 * samples, the length and the exact spectrum come from the kind's generator, in main/synthesis.
 */
export interface KindDefinition<S extends Stimulus> {
  label: string;
  /** What the list of stimuli calls it, if that is not the label. */
  shortLabel?(stimulus: S): string;
  /** The fields of a new stimulus that have no default, or that start at another value. */
  initialFields: { name: string } & Partial<Record<keyof S, unknown>>;
  /** Set if it is made from other stimuli. Designs, renames, deleting and the check for cycles all go by this. */
  inputs?: {
    namesOf(stimulus: S): string[];
    /** Those that can sound in it, if that is not all of them. */
    heardOf?(stimulus: S): string[];
    renamed(stimulus: S, rename: (name: string) => string): S;
  };
  /** Set if no formula gives its level, so that all its samples are measured before it plays. */
  isMeasured?: true;
  /** Set if its spectrum must be taken from its whole length, since one part of it does not stand for the rest. */
  isUnsteady?: true;
  /** Set if it is Gaussian noise: it has no period, and its level and spectrum hold only on average. */
  isNoise?: true;
  /** Set if it is a sum of sines that can be turned into the kind `components`. */
  hasSines?: true;
  /** Returns the band that it is designed to fill, before modulation, or null if it has no edges. */
  bandHz(stimulus: S): BandHz | null;
  /** Returns its one frequency, before modulation, if it is a single sine. */
  frequencyHz?(stimulus: S): number;
  /** Returns how often its waveform repeats, or null if it does not. A tone has a frequency instead. */
  repetitionRateHz?(stimulus: S, sampleRateHz: number): number | null;
  /** Returns the frequency modulation that is in use, if any. */
  frequencyModulation?(stimulus: S): { rateHz: number | null; depthHz: number } | null;
  /** For a kind with `levelPer`: returns its whole power, re that of one component or one hertz. */
  relativePower?(stimulus: S, sampleRateHz: number): number;
  /** True if it depends on a field `seed`. */
  isRandom?(stimulus: S): boolean;
  /** True if it is drawn anew for each presentation in a run, whatever its inputs do. */
  isFresh?(stimulus: S): boolean;
  /** True if it is a short sound at the start of a duration that is otherwise silent. */
  isTransient?(stimulus: S): boolean;
  /** Returns the names of the parameters that its formulas use. */
  usedParameters?(stimulus: S): string[];
  /** Returns the addresses of the values inside its lists: those that affect the sound now, or all. */
  innerFields?(stimulus: S, which: 'active' | 'all'): string[];
}
