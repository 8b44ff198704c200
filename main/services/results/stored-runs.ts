import { stat } from 'node:fs/promises';
import type { RunSummary } from '../../../shared/api/results';
import type { Run } from '../../../shared/model/run';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { problemOf, type Problem } from '../../../shared/util/refusal';
import { summarise } from '../../experiment/results';
import { readJournal } from '../../storage/journal';
import type { SessionFolder } from '../../storage/session-folder';

export interface StoredRun {
  run: Run;
  summary: RunSummary;
}

const READ_AT_ONCE = 32;
const summaries = new Map<string, { version: string; summary: RunSummary }>();

export async function readRun(folder: SessionFolder, id: string): Promise<StoredRun> {
  const run = await readJournal(folder.journalPath(id));
  // The file's name is what finds it again, also after a copy was renamed.
  return { run, summary: { ...summarise(run), id } };
}

async function eachRun<T>(
  folder: SessionFolder,
  work: Work,
  load: (id: string) => Promise<T>,
): Promise<{ runs: T[]; problems: Problem[] }> {
  const ids = await folder.runIds();
  const result: { runs: T[]; problems: Problem[] } = { runs: [], problems: [] };
  const checkpoint = makeCheckpoint(work);
  for (let at = 0; at < ids.length; at += READ_AT_ONCE) {
    await checkpoint(at / ids.length);
    // One damaged run must not hide the others.
    for (const outcome of await Promise.allSettled(ids.slice(at, at + READ_AT_ONCE).map(load))) {
      if (outcome.status === 'fulfilled') result.runs.push(outcome.value);
      else result.problems.push(problemOf(outcome.reason));
    }
  }
  return result;
}

export function readRuns(
  folder: SessionFolder,
  work: Work = {},
): Promise<{ runs: StoredRun[]; problems: Problem[] }> {
  return eachRun(folder, work, (id) => readRun(folder, id));
}

/** Like `readRuns`, but keeps no trials, and reads only the files that have changed. */
export function listRuns(
  folder: SessionFolder,
  work: Work = {},
): Promise<{ runs: RunSummary[]; problems: Problem[] }> {
  return eachRun(folder, work, async (id) => {
    const path = folder.journalPath(id);
    const { size, mtimeMs } = await stat(path);
    const version = `${size} ${mtimeMs}`;
    let known = summaries.get(path);
    if (known?.version !== version) {
      summaries.set(path, (known = { version, summary: (await readRun(folder, id)).summary }));
    }
    return known.summary;
  });
}
