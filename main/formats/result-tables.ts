import type { ConditionResult, RunSummary } from '../../shared/api/results';
import { reasonWithStatus } from '../../shared/api/result-doubts';
import { thresholdCall } from '../../shared/model/experiments/threshold-names';
import { makeCheckpoint, subtaskOf, type Work } from '../../shared/util/pacing';
import { added, headingsOf, withAddedLast } from './added-columns';
import {
  DESIGN_COLUMNS,
  EXCLUSION_COLUMNS,
  FIRST_TRIAL_COLUMNS,
  RUN_COLUMNS,
  VISIT_COLUMN,
  type Cell,
  type Row,
} from './result-columns';
import { toCsv } from './tables/csv-out';

/** Returns the cells that identify a run. Every row of both result tables starts with them. */
export function runCells(summary: RunSummary): Row {
  const { id, experiment, participant, simulated, status, variable, unit, excluded, exclusionReason } =
    summary;
  return {
    run: id,
    experiment,
    participant,
    simulated,
    status,
    variable,
    unit,
    excluded,
    exclusion_reason: exclusionReason,
  };
}

/** Returns the cells that tell apart the runs of two experiments with one name, of two designs, and of two visits. */
export function designCells({ experimentId, designHash, visit }: RunSummary): Row {
  return {
    [DESIGN_COLUMNS[0]]: experimentId,
    [DESIGN_COLUMNS[1]]: designHash,
    ...(visit !== undefined && { [VISIT_COLUMN]: visit }),
  };
}

/** Returns the earlier thresholds that a run used, and the values that they gave to the fields of a condition. */
export function usedThresholdCells(
  { thresholds = [] }: RunSummary,
  { fromThresholds }: ConditionResult,
): Row {
  if (thresholds.length === 0) return {};
  const sources = thresholds.map(
    (used) => `${thresholdCall(used)} = ${`${used.value} ${used.unit}`.trim()} from ${used.run}`,
  );
  return {
    [added('used_thresholds')]: sources.join('; '),
    ...Object.fromEntries(fromThresholds.map(({ name, value }) => [added(`set_${name}`), value])),
  };
}

/** Returns the measures that have no column among the first ones. A measure `meanRating` has the column `mean_rating`. */
function measureCells({ measures }: ConditionResult): Row {
  const named = measures.map(
    // One of a group can have a name of the user's in its id.
    ({ id, value, group }) =>
      [group ? id : id.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`), value] as const,
  );
  const others = named.filter(([column]) => !FIXED_COLUMNS.runs.includes(column));
  return Object.fromEntries(others.map(([column, value]) => [added(column), value]));
}

/** Returns a row for each condition of a run, or a single row if it has no conditions. */
export function runRows(summary: RunSummary): Row[] {
  const run = {
    ...runCells(summary),
    ...designCells(summary),
    started: summary.startedAt,
    underflows: summary.underflows,
  };
  if (summary.conditions.length === 0) {
    return [{ ...run, trials: summary.trialCount, reason: summary.reason }];
  }
  return summary.conditions.map((result) => ({
    ...run,
    condition: result.condition,
    threshold: result.threshold,
    sd: result.sd,
    trials: result.trials,
    reason: reasonWithStatus(summary, result.reason),
    percent_correct: result.percentCorrect,
    d_prime: result.dPrime,
    reversal_sd: result.reversalSd,
    threshold_sd: result.thresholdSd,
    hit_rate: result.hitRate,
    false_alarm_rate: result.falseAlarmRate,
    criterion: result.criterion,
    ...Object.fromEntries(result.factors.map(({ name, value }) => [`factor_${name}`, value])),
    ...measureCells(result),
    ...usedThresholdCells(summary, result),
  }));
}

/** Returns null for a column that the row lacks, also if a variable has a name such as "constructor". */
export function cellOf(row: Row, column: string): Cell {
  return Object.hasOwn(row, column) ? row[column] : null;
}

/** Returns the columns in `first`, followed by any others that the rows have. */
export function columnsOf(rows: Row[], first: string[]): string[] {
  const columns = new Set(first);
  for (const row of rows) for (const key in row) columns.add(key);
  return [...columns];
}

const FIXED_COLUMNS = {
  trials: [...RUN_COLUMNS, ...Object.keys(FIRST_TRIAL_COLUMNS), 'onset', 'duration', ...EXCLUSION_COLUMNS],
  runs: [
    ...RUN_COLUMNS,
    'started',
    'condition',
    'threshold',
    'sd',
    'trials',
    'percent_correct',
    'd_prime',
    'underflows',
    'reason',
    'reversal_sd',
    'threshold_sd',
    ...EXCLUSION_COLUMNS,
    'hit_rate',
    'false_alarm_rate',
    'criterion',
  ],
};

/** The rows of one run. Copying the cells that they share into each of a million rows would be slow. */
export interface RowsOfRun {
  rows: Row[];
  common: Row;
}

/**
 * Returns a table as pieces of CSV: the header, and then the rows of each run. The first columns are always the
 * same, so that scripts can rely on them. Those of tasks, variables and labels follow. Rejects if the work is
 * cancelled.
 */
export async function resultsCsv<T>(
  runs: T[],
  rowsOf: (run: T) => RowsOfRun,
  kind: 'trials' | 'runs',
  work: Work,
): Promise<string[]> {
  const columnsCheckpoint = makeCheckpoint(subtaskOf(work, 0, 2));
  // Making each run's rows twice is faster than keeping a million of them.
  let columns = FIXED_COLUMNS[kind];
  for (const [index, run] of runs.entries()) {
    await columnsCheckpoint(index / runs.length);
    const { rows, common } = rowsOf(run);
    columns = columnsOf([...rows, common], columns);
  }
  columns = withAddedLast([
    ...columns.filter((column) => !DESIGN_COLUMNS.includes(column) && column !== VISIT_COLUMN),
    ...DESIGN_COLUMNS,
    ...columns.filter((column) => column === VISIT_COLUMN),
  ]);
  const rowsCheckpoint = makeCheckpoint(subtaskOf(work, 1, 2));
  const pieces = [toCsv([headingsOf(columns)])];
  for (const [index, run] of runs.entries()) {
    await rowsCheckpoint(index / runs.length);
    const { rows, common } = rowsOf(run);
    const commonCells = columns.map((column) => cellOf(common, column));
    const cells = rows.map((row) => columns.map((column, i) => commonCells[i] ?? cellOf(row, column)));
    pieces.push(toCsv(cells));
  }
  return pieces;
}

/**
 * Returns the bytes of a CSV file, with a byte-order mark if the text is not ASCII. Excel needs it to recognise
 * UTF-8, but it disturbs other readers.
 */
export function* csvFileBytes(pieces: string[]): Iterable<Uint8Array> {
  if (pieces.some((piece) => /\P{ASCII}/u.test(piece))) yield Buffer.from('\ufeff');
  for (const piece of pieces) yield Buffer.from(piece);
}
