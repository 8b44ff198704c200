import { cached } from '../../../shared/util/lazy';
import type { FitLimits, Tally } from '../statistics/logistic-likelihood';
import { Task } from '../tasks/task';
import type { Procedure } from './procedure';
import type { Track } from './track';

/** The answers at one value, which is null if nothing is varied. */
type ValueTally = Omit<Tally, 'value'> & { value: number | null };

/** Counts the trials and the right answers at each value, from the lowest up. Where shares count, each part is a trial. */
export function scoresOf(tracks: Track[]): ValueTally[] {
  const byValue = new Map<number | null, ValueTally>();
  for (const track of tracks) {
    for (const [i, value] of track.values.entries()) {
      const score = cached(byValue, value, () => ({ value, trials: 0, correct: 0 }));
      score.trials += track.scores[i].of;
      score.correct += track.scores[i].right;
    }
  }
  return [...byValue.values()].sort((a, b) => Number(a.value) - Number(b.value));
}

/** Returns what a psychometric function is fitted to: all the trials of these tracks. */
export function fitInputsOf(
  tracks: Track[],
  task: Task,
  procedure: Procedure,
): [tallies: Tally[], limits: FitLimits, logAxis: boolean] {
  const tallies = scoresOf(tracks).filter((score): score is Tally => score.value !== null);
  const trials = tracks.flatMap((track) => track.answered);
  return [tallies, task.fitLimits?.(trials) ?? { guess: 0, lapse: 0 }, procedure.isLogarithmic];
}
