import { isPractice, isScored, trialsOf, type Trial } from '../../../shared/model/run';
import { formatPrecisely } from '../../../shared/util/units';
import type { StoredRun } from '../../services/results/stored-runs';
import { printTable } from './output';

/** A playlist's trials get the fields of other trials too, so that a script can read both alike. */
function withCommonFields(trial: Trial): object {
  return trial.type === 'trial' ? trial : { value: null, correct: null, ...trial };
}

/** Returns a run as `run --json` and `results --json` print it. */
export function runAsJson({ run, summary }: StoredRun): object {
  const trials = trialsOf(run);
  const isCounted = (trial: Trial): boolean => isScored(trial) && !isPractice(trial);
  return {
    ...summary,
    seed: run.header.seed,
    trials: trials.filter(isCounted).map(withCommonFields),
    unscoredTrials: trials.filter((trial) => !isCounted(trial)).map(withCommonFields),
  };
}

/** Prints a table with one row for each run and condition. */
export function printSummaries(runs: StoredRun[]): void {
  const rows = runs.flatMap(({ summary }) => {
    const marks = [
      summary.simulated && '(simulated)',
      summary.excluded && '(excluded)',
      summary.doubts.length > 0 && '(in doubt)',
    ];
    const status = [summary.status, ...marks].filter(Boolean).join(' ');
    const runCells = [summary.id, summary.experiment, summary.participant, status];
    if (summary.conditions.length === 0) return [[...runCells, null, summary.trialCount, null, null]];
    return summary.conditions.map(({ condition, trials, threshold }) => [
      ...runCells,
      condition,
      trials,
      threshold === null ? null : formatPrecisely(threshold),
      summary.unit,
    ]);
  });
  printTable(
    ['run', 'experiment', 'participant', 'status', 'condition', 'trials', 'threshold', 'unit'],
    rows,
  );
}
