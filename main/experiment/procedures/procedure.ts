import type { ConditionResult } from '../../../shared/api/results';
import type { Random } from '../../../shared/util/random';
import { mean, sampleSd } from '../statistics/statistics';
import type { Track } from './track';

export type Estimate = Pick<ConditionResult, 'threshold' | 'sd' | 'reversalSd' | 'thresholdSd' | 'reason'>;

export const NO_ESTIMATE: Estimate = {
  threshold: null,
  sd: null,
  reversalSd: null,
  thresholdSd: null,
  reason: null,
};

/** Returns the mean of the tracks' own thresholds. `sd` is the track's own if there is one, and their spread if there are several. */
export function meanOfTracks(tracks: Track[]): Estimate {
  const estimates = tracks.flatMap((track) => track.estimate ?? []);
  const thresholds = estimates.map(({ threshold }) => threshold);
  const thresholdSd = sampleSd(thresholds);
  const sd = estimates.length === 1 ? estimates[0].sd : thresholdSd;
  return { ...NO_ESTIMATE, threshold: mean(thresholds), sd, thresholdSd };
}

/** Returns the faults of a track's start and limits. */
export function rangeFaults({ start, min, max }: { start: number; min: number; max: number }): string[] {
  const faults: string[] = [];
  if (min >= max) faults.push('The track’s minimum must lie below its maximum.');
  if (start < min || start > max) {
    faults.push(`The start, ${start}, must lie between the limits, ${min} and ${max}.`);
  }
  return faults;
}

/** Which value comes next, when a track ends, and what its result is. Its tracks hold all the state. */
export interface Procedure {
  /** Whether lower or higher values make the task harder. */
  readonly harder: 'lower' | 'higher';
  /** Whether values are compared by their ratios, and not by their differences. */
  readonly isLogarithmic: boolean;
  /** The number of trials in one track, or a guess if that depends on the answers. */
  readonly trialsPerTrack: number;
  /** True if `trialsPerTrack` is no guess. A track may still be ended early by a rule or a refusal. */
  readonly hasFixedLength?: boolean;
  /** How often a track presents each value, or null if that depends on the answers. */
  readonly trialsPerValue: number | null;
  /** The score, from 0 to 1, at the value that it estimates. */
  readonly targetScore: number;
  /** The values that the check before a run tries. They must include the lowest and the highest. */
  readonly valuesToCheck: number[];
  /** Values between which the threshold is expected. The simulated listener's threshold lies half-way. */
  readonly thresholdRange: number[];
  /** Describes the rules, for a Methods section. `unit` is that of the varied quantity, after a space, or is empty. */
  describe(unit: string): string;
  /** Returns a sentence for each setting that prevents a run. */
  faults(): string[];
  /** Like `faults`, for settings that earlier releases allowed. A run that has begun with one may go on. */
  faultsOfNewRun?(): string[];
  /** Returns a sentence for each setting that is allowed but probably a mistake. */
  warnings(): string[];
  /** Starts a track. `makeRandom` returns that track's own random numbers. */
  makeTrack(makeRandom: () => Random): Track;
  /** Returns the value for a practice trial, or null if nothing is varied. */
  practiceValue(random: Random): number | null;
  /** Returns a condition's result from its finished tracks, of which there is at least one. */
  estimate(tracks: Track[]): Estimate;
  /** What the SD of one track's estimate is called, if that is not the SD of its reversals. */
  readonly sdLabel?: string;
  /** Only if the listener sets the value: returns the answer of one who hears `value` and wants `wanted`. */
  answerTowards?(value: number, wanted: number): number;
}
