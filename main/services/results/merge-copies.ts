// A sync program or a file manager can leave several files of one run. Each run is counted once.
import { isDeepStrictEqual } from 'node:util';
import { groups } from 'd3-array';
import type { RunSummary } from '../../../shared/api/results';
import { isAnnotation, type Annotation, type Run, type RunRecord } from '../../../shared/model/run';
import { readJournal } from '../../storage/journal';
import type { SessionFolder } from '../../storage/session-folder';
import { withDoubts } from './run-summary';

const UNDECIDED = 'A copy of this run went on differently, and neither version is chosen yet.';

/** The file that holds the most of one version of a run, and the files that hold the same or less. */
interface Version {
  id: string;
  run: Run;
  /** Its records without the annotations. */
  course: RunRecord[];
  copies: Version[];
}

/** Returns the annotations that these copies have and the run lacks, oldest first. */
export function missingAnnotations(run: Run, copies: readonly Run[]): Annotation[] {
  const own = new Set(run.records.filter(isAnnotation).map((record) => JSON.stringify(record)));
  const all = copies.flatMap(({ records }) => records.filter(isAnnotation));
  const byText = new Map(all.map((record) => [JSON.stringify(record), record]));
  return [...byText].flatMap(([text, record]) => (own.has(text) ? [] : record));
}

/** An exclusion or a corrected ID counts, whichever copy it was written to. */
function withAllAnnotations({ run, course, copies }: Version): Run {
  const missing = missingAnnotations(
    run,
    copies.map((copy) => copy.run),
  );
  if (missing.length === 0) return run;
  const annotations = [...run.records.filter(isAnnotation), ...missing].sort((a, b) =>
    a.at.localeCompare(b.at),
  );
  return { ...run, records: [...course, ...annotations] };
}

async function versionsAmong(folder: SessionFolder, ids: string[]): Promise<Version[]> {
  const files: Version[] = [];
  for (const id of ids) {
    const run = await readJournal(folder.journalPath(id));
    files.push({ id, run, course: run.records.filter((record) => !isAnnotation(record)), copies: [] });
  }
  // Of equal files, the one with the shortest name is the original.
  files.sort((a, b) => b.course.length - a.course.length || a.id.length - b.id.length);
  const versions: Version[] = [];
  for (const file of files) {
    const holder = versions.find(({ course }) =>
      file.course.every((record, i) => isDeepStrictEqual(record, course[i])),
    );
    (holder?.copies ?? versions).push(file);
  }
  return versions;
}

/**
 * Returns one item for each run, whichever files hold it. Copies that went on differently all stay, and name each
 * other until all but one are excluded. `itemOf` makes the item of a run that has copies.
 */
export async function mergeCopies<T extends { summary: RunSummary; copyKey: string }>(
  folder: SessionFolder,
  items: readonly T[],
  itemOf: (run: Run, id: string) => T,
): Promise<T[]> {
  const merged: T[] = [];
  for (const [, alike] of groups(items, ({ copyKey }) => copyKey)) {
    if (alike.length === 1) {
      merged.push(alike[0]);
      continue;
    }
    const versions = await versionsAmong(
      folder,
      alike.map(({ summary }) => summary.id),
    );
    const versionItems = versions.map((version) => itemOf(withAllAnnotations(version), version.id));
    const includedIds = versionItems.flatMap(({ summary }) => (summary.excluded ? [] : summary.id));
    for (const [i, item] of versionItems.entries()) {
      const copies = versions[i].copies.map(({ id }) => id);
      const otherVersions = item.summary.excluded ? [] : includedIds.filter((id) => id !== item.summary.id);
      const doubts = otherVersions.length > 0 ? [UNDECIDED] : [];
      merged.push({ ...item, summary: withDoubts({ ...item.summary, copies, otherVersions }, doubts) });
    }
  }
  return merged;
}
