// Lists a session's runs without reading each one again. The summaries of a large study are also kept in a file.
import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { compile, z } from 'zod';
import { runSummarySchema, type RunSummary } from '../../../shared/api/results';
import type { SessionDesigns } from '../../../shared/model/designs/experiment-design';
import { cached, lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import type { Work } from '../../../shared/util/pacing';
import type { Problem } from '../../../shared/util/refusal';
import { readFileWithLimit, writeAtomic } from '../../disk/disk';
import { replayJournal } from '../../storage/journal';
import { copyKeyOf } from '../../storage/run-copies';
import type { SessionFolder } from '../../storage/session-folder';
import { BUILD_ID } from '../version';
import { mergeCopies } from './merge-copies';
import { namesOfRun, namesSchema, renamesSince, withPresentVisit, type Names } from './present-names';
import { inOrderWithSourceDoubts } from './source-doubts';
import { eachRun, storedRunOf } from './stored-runs';

const entrySchema = z.object({
  /** It changes whenever the run's file does. */
  stamp: z.string(),
  copyKey: z.string(),
  /** The names in the run's file, and the renames that the summary has, as JSON. */
  names: namesSchema,
  renames: z.string(),
  summary: runSummarySchema,
});
type Entry = z.infer<typeof entrySchema>;
/** Another build may compute other results, so its file is not used. */
const cacheSchema = lazy(() =>
  compile(z.object({ build: z.literal(BUILD_ID), entries: z.array(entrySchema) })),
);

const CACHE_NAME = 'run-list-cache.json';
/** Fewer runs are read quickly enough without a file. */
const FEWEST_RUNS_CACHED = 50;
const entriesByFolder = new LRUCache<string, Entry[]>({ max: 2 });

/** The file holds nothing that the runs do not, so a missing or damaged one counts as empty. */
async function readCache(folder: SessionFolder): Promise<Entry[]> {
  try {
    const bytes = await readFileWithLimit(join(folder.path, CACHE_NAME), LIMITS.textFileBytes);
    return cacheSchema().parse(JSON.parse(String(bytes))).entries;
  } catch {
    return [];
  }
}

async function writeCache(folder: SessionFolder, entries: Entry[]): Promise<void> {
  const text = JSON.stringify({ build: BUILD_ID, entries });
  // A study in a read-only folder is listed all the same.
  await writeAtomic(join(folder.path, CACHE_NAME), text).catch(() => undefined);
}

/**
 * Like `readRuns`, but keeps no trials, and reads only the runs whose files or names have changed. With no session,
 * the names in a summary may be out of date, so go by the ids.
 */
export async function listRuns(
  folder: SessionFolder,
  work: Work = {},
  session?: SessionDesigns,
): Promise<{ runs: RunSummary[]; problems: Problem[] }> {
  const known = entriesByFolder.get(folder.path) ?? (await readCache(folder));
  const knownById = new Map(known.map((entry) => [entry.summary.id, entry]));
  // Most runs of a study have the same names.
  const renamesByNames = new Map<string, string>();
  const renamesOf = (names: Names): string =>
    cached(renamesByNames, JSON.stringify(names), () =>
      JSON.stringify(session ? renamesSince(names, session) : null),
    );
  let hasChanged = false;
  const { runs: entries, problems } = await eachRun(folder, work, async (id): Promise<Entry> => {
    const { size, mtimeMs, ctimeMs } = await stat(folder.journalPath(id));
    const stamp = `${size} ${mtimeMs} ${ctimeMs}`;
    const entry = knownById.get(id);
    if (entry?.stamp === stamp && (!session || entry.renames === renamesOf(entry.names))) return entry;
    const replayed = await replayJournal(folder.journalPath(id));
    const { header } = replayed.run;
    const names = namesOfRun(header);
    const { summary } = storedRunOf(replayed, id, session);
    hasChanged = true;
    return { stamp, copyKey: copyKeyOf(header), names, renames: renamesOf(names), summary };
  });
  entriesByFolder.set(folder.path, entries);
  if (hasChanged && entries.length >= FEWEST_RUNS_CACHED) await writeCache(folder, entries);
  const merged = await mergeCopies<Pick<Entry, 'summary' | 'copyKey'>>(folder, entries, (run, id) => ({
    summary: storedRunOf({ run }, id, session).summary,
    copyKey: copyKeyOf(run.header),
  }));
  return {
    runs: inOrderWithSourceDoubts(merged).map(({ summary }) => withPresentVisit(summary, session)),
    problems,
  };
}

/** Deletes the summaries that are kept of a session's runs, in memory and on the disk. */
export async function forgetRunList(folder: SessionFolder): Promise<void> {
  entriesByFolder.delete(folder.path);
  await rm(join(folder.path, CACHE_NAME), { force: true });
}

/** Returns the run that has this id, or of which the file with this id is a copy. */
export async function findRun(
  folder: SessionFolder,
  id: string,
  session?: SessionDesigns,
): Promise<RunSummary | undefined> {
  const { runs } = await listRuns(folder, {}, session);
  return runs.find((run) => run.id === id || run.copies.includes(id));
}
