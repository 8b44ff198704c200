import type { ResultsFormat } from '../../../shared/api/exports';
import { writeAtomic } from '../../disk/disk';
import { writeBids, type BidsStudy } from '../../formats/bids/write-bids';
import { withBomIfNeeded, resultsCsv, runCells, runRows, trialRows } from '../../formats/result-tables';
import type { StoredRun } from './stored-runs';

/** Returns CSV text with a row for each trial, or for each run and condition. */
export function csvOf(runs: StoredRun[], kind: 'trials' | 'runs'): string {
  const rowsOf = ({ run, summary }: StoredRun): ReturnType<typeof runRows> =>
    kind === 'runs' ? runRows(summary) : trialRows(run).map((row) => ({ ...runCells(summary), ...row }));
  return resultsCsv(runs.flatMap(rowsOf), kind);
}

/** Writes a CSV file, which replaces one at `path`, or adds the runs to the BIDS data set in the folder `path`. */
export async function exportRuns(
  runs: StoredRun[],
  format: ResultsFormat,
  path: string,
  study: BidsStudy,
): Promise<void> {
  if (format === 'bids') return writeBids(path, study, runs);
  const csv = csvOf(runs, format);
  await writeAtomic(path, withBomIfNeeded(csv));
}
