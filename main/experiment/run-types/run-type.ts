import type { Diagram } from '../../../shared/api/experiment-views';
import type { ThresholdReference } from '../../../shared/model/formulas/formula';
import type { RunHeader, RunRecord, Trial } from '../../../shared/model/run';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import type { Presentation } from '../../calibration/presentation';
import type { RenderContext } from '../render-context';
import type { TrialSequence } from '../trials/trial-sequence';

/** One sound that the check before a run tries. */
export interface TrialCase {
  label: string;
  /** The name of its condition. */
  condition: string;
  /** The names of the stimuli that it plays. */
  played: string[];
  /** What each of its intervals holds. */
  intervals: (string | null)[];
  /** Cases with the same condition and draw follow each other, and differ only in the value. Null if it is compared with none. */
  series: { condition: string; draw: number; value: number } | null;
  /** The stimulus that sounds with it, if any. */
  background: string | null;
  /** The lowest gain that a rove can give it. */
  lowestGainDb: number;
  /** How often it is expected in the run, relative to the other cases. It is 0 for an unlikely extreme. */
  weight: number;
  /** Returns its stimuli and those of its background, with every setting in place. Refuses a setting that cannot be used. */
  stimuli(): Stimulus[];
  warnings(): string[];
  /**
   * Returns its sound at the loudest rove, the seconds that one such trial takes with its pauses, and the share of
   * that sound's energy that an average trial has. `stimuli` are its own, with any items in place.
   */
  make(seed: number, stimuli: Stimulus[]): { sound: Presentation; runTimeS: number; energyShare: number };
}

export interface Example {
  sound: Presentation;
  /** The name of its background, and the stimuli that this is made from. */
  background: { name: string; stimuli: Stimulus[] } | null;
}

/** What differs between a run of trials that the listener answers and a playlist. */
export interface RunType {
  /** The number of trials, or a guess if that depends on the answers. */
  readonly expectedTrials: number;
  /** The earlier results that its formulas use. */
  readonly thresholdsNeeded: ThresholdReference[];
  /** Returns what is wrong with the experiment's own settings, before any sound is made. Less is asked of a run that is resumed. */
  faults(stimuli: Stimulus[], resuming?: boolean): string[];
  /** Returns a sentence for each setting that is allowed but probably a mistake. */
  warnings(): string[];
  /** Returns the sounds that must pass the check before the run may start. */
  casesToCheck(context: RenderContext): TrialCase[];
  /** Returns one trial with the draws of this seed, or the start of a playlist. A value of null is the first. Refuses one that cannot be made. */
  example(context: RenderContext, conditionIndex: number, value: number | null, seed: number): Example;
  /** Returns the diagram of a trial such as `example` makes. It makes no samples. */
  diagram(context: RenderContext, conditionIndex: number, value: number | null): Diagram;
  /** Returns a function that makes a logged trial's sound again. That function refuses a trial of the other type of run. */
  rebuilder(context: RenderContext, seed: number): (trial: Trial) => Presentation;
  /** Returns the state of the tracks after these records, or null if the run has no tracks. */
  replay(header: Pick<RunHeader, 'seed' | 'balanceRow'>, records: readonly RunRecord[]): TrialSequence | null;
}

export const WRONG_TYPE_OF_TRIAL = 'The run holds a trial of another procedure.';
