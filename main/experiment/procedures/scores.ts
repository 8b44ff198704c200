import { cached } from '../../../shared/util/lazy';
import type { FitLimits, Tally } from '../statistics/logistic-likelihood';
import type { ChoiceTask } from '../tasks/choice-task';
import type { Procedure } from './procedure';
import type { Track } from './track';

/** The answers at one value, which is null if nothing is varied. */
type ValueTally = Omit<Tally, 'value'> & { value: number | null };

/** Counts the trials and the right answers at each value, from the lowest value up. */
export function scoresOf(tracks: Track[]): ValueTally[] {
  const byValue = new Map<number | null, ValueTally>();
  for (const track of tracks) {
    for (const [i, value] of track.values.entries()) {
      const score = cached(byValue, value, () => ({ value, trials: 0, correct: 0 }));
      score.trials++;
      if (track.correct[i]) score.correct++;
    }
  }
  return [...byValue.values()].sort((a, b) => Number(a.value) - Number(b.value));
}

/** Returns what a psychometric function is fitted to: all the trials of these tracks. */
export function fitInputsOf(
  tracks: Track[],
  task: ChoiceTask,
  procedure: Procedure,
): [tallies: Tally[], limits: FitLimits, logAxis: boolean] {
  const tallies = scoresOf(tracks).filter((score): score is Tally => score.value !== null);
  const trials = tracks.flatMap((track) => track.answered);
  return [tallies, task.fitLimits(trials), procedure.isLogarithmic];
}
