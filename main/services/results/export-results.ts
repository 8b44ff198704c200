import { join } from 'node:path';
import type { ResultsFormat } from '../../../shared/api/exports';
import type { Work } from '../../../shared/util/pacing';
import { Refusal, type Problem } from '../../../shared/util/refusal';
import { makeFolder, writeAtomic } from '../../disk/disk';
import { existingTables, writeTables } from '../../formats/analysis-tables/write-tables';
import { writeBids, type BidsStudy } from '../../formats/bids/write-bids';
import type { Cell, Row } from '../../formats/result-columns';
import {
  csvFileBytes,
  designCells,
  resultsCsv,
  runCells,
  runRows,
  usedThresholdCells,
  type RowsOfRun,
} from '../../formats/result-tables';
import { runAsJson } from '../../formats/run-json';
import { trialRows } from '../../formats/trial-rows';
import { Lock } from '../../storage/lock';
import type { StudyPlace } from '../study/participants';
import { participantsWith } from '../study/progress';
import type { StoredRun } from './stored-runs';

function trialRowsWithRun({ run, summary }: StoredRun): RowsOfRun {
  const rows = trialRows(run);
  const usedByCondition = new Map<Cell, Row>(
    summary.conditions.map((result) => [result.condition, usedThresholdCells(summary, result)]),
  );
  for (const row of rows) Object.assign(row, usedByCondition.get(row.condition));
  return { rows, common: { ...runCells(summary), ...designCells(summary) } };
}

/** Returns pieces of CSV text, with a row for each trial, or for each run and condition. */
export function csvOf(runs: StoredRun[], kind: 'trials' | 'runs', work: Work = {}): Promise<string[]> {
  const rowsOf =
    kind === 'trials'
      ? trialRowsWithRun
      : ({ summary }: StoredRun): RowsOfRun => ({ rows: runRows(summary), common: {} });
  return resultsCsv(runs, rowsOf, kind, work);
}

/** Returns a run as the command line prints it. */
export function jsonOf({ run, summary }: StoredRun): object {
  return runAsJson(run, summary);
}

/** Returns a sentence for each run that has versions among which the user must choose. */
export function undecidedVersions(runs: readonly StoredRun[]): string[] {
  const idLists = runs.flatMap(({ summary: { id, otherVersions } }) =>
    otherVersions.length > 0
      ? [id, ...otherVersions]
          .sort()
          .map((each) => `"${each}"`)
          .join(' and ')
      : [],
  );
  return [...new Set(idLists)].map(
    (ids) => `${ids} are copies of one run that went on differently, so its first trials count twice.`,
  );
}

/**
 * Returns what an export says of the session, beside its runs. `isWanted` picks the real or the rehearsed participants.
 * The problems are those of the participants' files.
 */
export async function studyForExport(
  { folder, session }: StudyPlace,
  title: string,
  runs: StoredRun[],
  isWanted: (participant: { simulated: boolean }) => boolean,
): Promise<{ study: BidsStudy; problems: Problem[] }> {
  const { participants, problems } = await participantsWith(
    folder,
    session,
    runs.map(({ summary }) => summary),
  );
  const { experiments, study } = session;
  return { study: { title, experiments, study, participants: participants.filter(isWanted) }, problems };
}

/** Two exports at once would both take the next run number, so the second is refused. */
async function exportBids(folder: string, study: BidsStudy, runs: StoredRun[], work: Work): Promise<void> {
  const people = study.participants.map(({ id, simulated }) => JSON.stringify([id, simulated]));
  if (new Set(people).size < people.length) {
    throw new Refusal(
      'Two participants have one ID, and BIDS would make one person of them. Correct the ID of one.',
    );
  }
  await makeFolder(folder);
  const lock = await Lock.take(join(folder, 'participants.tsv'));
  try {
    await writeBids(folder, study, runs, work);
  } finally {
    await lock.release();
  }
}

/** Returns the files in a folder that the tables would replace, and that are no earlier tables. */
export async function otherFilesInPlaceOfTables(folder: string): Promise<string[]> {
  const files = await existingTables(folder);
  return files.flatMap(({ name, isOurs }) => (isOurs ? [] : join(folder, name)));
}

/** Writes a CSV file, which replaces one at `path`, or the tables or a BIDS data set in the folder `path`. */
export async function exportRuns(
  runs: StoredRun[],
  format: ResultsFormat,
  path: string,
  study: BidsStudy,
  work: Work = {},
): Promise<void> {
  if (format === 'tables') return writeTables(path, study, runs, work);
  if (format === 'bids') return exportBids(path, study, runs, work);
  const pieces = await csvOf(runs, format, work);
  await writeAtomic(path, csvFileBytes(pieces));
}
