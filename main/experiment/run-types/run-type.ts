import type { RunRecord, Trial } from '../../../shared/model/run';
import type { Stimulus } from '../../../shared/model/stimulus';
import type { Presentation } from '../../calibration/presentation';
import type { RenderContext } from '../render-context';
import type { TrialSequence } from '../trial-sequence';

/** One sound that the check before a run tries. */
export interface TrialCase {
  label: string;
  /** The names of the stimuli that it plays. */
  played: string[];
  /** The cases of one condition have the same name here, and differ only in the variable's value. */
  condition: string | null;
  /** The lowest gain that a rove can give it. */
  lowestGainDb: number;
  /** Returns its stimuli, with every setting in place. Refuses a setting that cannot be used. */
  stimuli(): Stimulus[];
  warnings(stimuli: Stimulus[]): string[];
  /** Returns its sound at the loudest rove, and the seconds that one such trial takes, with its pauses. */
  make(seed: number): { sound: Presentation; runTimeS: number };
}

/** What differs between a run of trials that the listener answers and a playlist. */
export interface RunType {
  /** The number of trials, or a guess if that depends on the answers. */
  readonly expectedTrials: number;
  /** Returns what is wrong with the experiment's own settings, before any sound is made. */
  faults(): string[];
  /** Returns a sentence for each setting that is allowed but probably a mistake. */
  warnings(): string[];
  /** Returns the sounds that must pass the check before the run may start. */
  casesToCheck(context: RenderContext): TrialCase[];
  /** Returns a function that makes a logged trial's sound again. That function refuses a trial of the other type of run. */
  rebuilder(context: RenderContext, seed: number): (trial: Trial) => Presentation;
  /** Returns the state of the tracks after these records, or null if the run has no tracks. */
  replay(seed: number, records: readonly RunRecord[]): TrialSequence | null;
}

export const WRONG_TYPE_OF_TRIAL = 'The run holds a trial of another procedure.';
