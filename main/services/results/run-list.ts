// Lists a session's runs without reading each one again. The summaries of a large study are also kept in a file.
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { compile, z } from 'zod';
import { runSummarySchema, type RunSummary } from '../../../shared/api/results';
import { lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import type { Work } from '../../../shared/util/pacing';
import type { Problem } from '../../../shared/util/refusal';
import { readFileWithLimit, writeAtomic } from '../../disk/disk';
import type { SessionFolder } from '../../storage/session-folder';
import { BUILD_ID } from '../version';
import { eachRun, readRun } from './stored-runs';

/** `stamp` changes whenever the run's file does. */
const entrySchema = z.object({ stamp: z.string(), summary: runSummarySchema });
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

/** Like `readRuns`, but keeps no trials, and reads only the runs whose files have changed. */
export async function listRuns(
  folder: SessionFolder,
  work: Work = {},
): Promise<{ runs: RunSummary[]; problems: Problem[] }> {
  const known = entriesByFolder.get(folder.path) ?? (await readCache(folder));
  const knownById = new Map(known.map((entry) => [entry.summary.id, entry]));
  let hasChanged = false;
  const { runs: entries, problems } = await eachRun(folder, work, async (id) => {
    const { size, mtimeMs, ctimeMs } = await stat(folder.journalPath(id));
    const stamp = `${size} ${mtimeMs} ${ctimeMs}`;
    const entry = knownById.get(id);
    if (entry?.stamp === stamp) return entry;
    const { summary } = await readRun(folder, id);
    hasChanged = true;
    return { stamp, summary };
  });
  entriesByFolder.set(folder.path, entries);
  if (hasChanged && entries.length >= FEWEST_RUNS_CACHED) await writeCache(folder, entries);
  return { runs: entries.map(({ summary }) => summary), problems };
}
