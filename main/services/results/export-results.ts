import type { ResultsFormat } from '../../../shared/api/exports';
import { writeAtomic } from '../../disk/disk';
import { writeBids, type BidsStudy } from '../../formats/bids/write-bids';
import { markedForExcel, resultsCsv, runCells, runRows, trialRows } from '../../formats/result-tables';
import type { StoredRun } from './stored-runs';

export function csvOf(runs: StoredRun[], kind: 'trials' | 'runs'): string {
  const rowsOf = ({ run, summary }: StoredRun): ReturnType<typeof runRows> =>
    kind === 'runs' ? runRows(summary) : trialRows(run).map((row) => ({ ...runCells(summary), ...row }));
  return resultsCsv(runs.flatMap(rowsOf), kind);
}

export async function exportRuns(
  runs: StoredRun[],
  format: ResultsFormat,
  path: string,
  study: BidsStudy,
): Promise<void> {
  await (format === 'bids'
    ? writeBids(path, study, runs)
    : writeAtomic(path, markedForExcel(csvOf(runs, format))));
}
