import type { ConditionResult } from '../../../shared/api/results';
import type { Random } from '../../dsp/random';
import type { Task } from '../tasks/task';
import type { Track } from './track';

export type Estimate = Pick<ConditionResult, 'threshold' | 'sd' | 'reversalSd' | 'thresholdSd' | 'reason'>;

export const NO_ESTIMATE: Estimate = {
  threshold: null,
  sd: null,
  reversalSd: null,
  thresholdSd: null,
  reason: null,
};

/** Which value comes next, when a track ends, and what its result is. Its tracks hold all the state. */
export interface Procedure {
  /** Whether lower or higher values make the task harder. */
  readonly harder: 'lower' | 'higher';
  /** Whether values are compared by their ratios, and not by their differences. */
  readonly isLogarithmic: boolean;
  /** The number of trials in one track, or a guess if that depends on the answers. */
  readonly trialsPerTrack: number;
  /** The values that the check before a run tries. They must include the lowest and the highest. */
  readonly valuesToCheck: number[];
  /** Values between which the threshold is expected. The simulated listener's threshold lies half-way. */
  readonly thresholdRange: number[];
  /** Returns a sentence for each setting that prevents a run. */
  faults(): string[];
  /** Returns a sentence for each setting that is allowed but probably a mistake. */
  warnings(): string[];
  /** Starts a track. `makeRandom` returns that track's own random numbers. */
  makeTrack(makeRandom: () => Random): Track;
  /** Returns the value for a practice trial, or null if nothing is varied. */
  practiceValue(random: Random): number | null;
  /** Returns a condition's result from its finished tracks, of which there is at least one. */
  estimate(tracks: Track[], task: Task): Estimate;
}
