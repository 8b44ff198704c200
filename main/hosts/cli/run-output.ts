import type { Measure } from '../../../shared/api/results';
import { problemOf, Refusal } from '../../../shared/util/refusal';
import { formatPrecisely } from '../../../shared/util/units';
import type { StoredRun } from '../../services/results/stored-runs';
import { printTable } from './output';

const COLUMNS = ['run', 'experiment', 'participant', 'status', 'condition', 'trials', 'threshold', 'unit'];

/** Returns a condition's main measure in words, unless it is the threshold, which has its own column. */
function otherResultOf([main]: Measure[]): string | null {
  if (!main || main.id === 'threshold' || main.value === null) return null;
  return `${main.label}: ${formatPrecisely(main.value)} ${main.unit}`.trim();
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
    if (summary.conditions.length === 0) return [[...runCells, null, summary.trialCount, null, null, null]];
    return summary.conditions.map(({ condition, trials, threshold, measures }) => [
      ...runCells,
      condition,
      trials,
      threshold === null ? null : formatPrecisely(threshold),
      summary.unit,
      otherResultOf(measures),
    ]);
  });
  const hasOtherResults = rows.some((row) => row.at(-1) !== null);
  if (hasOtherResults) printTable([...COLUMNS, 'result'], rows);
  else {
    printTable(
      COLUMNS,
      rows.map((row) => row.slice(0, -1)),
    );
  }
}

/** Throws the error again. A question about the noise dose becomes a refusal that names the option for a yes. */
export function withDoseAdvice(error: unknown): never {
  const { message, confirmation } = problemOf(error);
  throw confirmation ? new Refusal(`${message} To allow that, add --allow-dose.`) : error;
}
