import type { RunSummary } from '../../../shared/api/results';
import { CALIBRATED_PARTS } from '../../../shared/model/rig';
import type { Run } from '../../../shared/model/run';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { problemOf, type Problem } from '../../../shared/util/refusal';
import { summarise } from '../../experiment/results';
import { replayJournal } from '../../storage/journal';
import type { SessionFolder } from '../../storage/session-folder';

export interface StoredRun {
  run: Run;
  summary: RunSummary;
}

const READ_AT_ONCE = 32;

/** Reads one run and works out its results. Throws a Refusal if its file is missing or damaged. */
export async function readRun(folder: SessionFolder, id: string): Promise<StoredRun> {
  const { run, sequence } = await replayJournal(folder.journalPath(id));
  // The file's name is what finds it again, also after a copy was renamed.
  return { run, summary: { ...summarise(run, sequence), id } };
}

/** Calls `load` for each of a session's runs. A run for which it throws is listed in `problems`. */
export async function eachRun<T>(
  folder: SessionFolder,
  work: Work,
  load: (id: string) => Promise<T>,
): Promise<{ runs: T[]; problems: Problem[] }> {
  const ids = await folder.runIds();
  const result: { runs: T[]; problems: Problem[] } = { runs: [], problems: [] };
  const checkpoint = makeCheckpoint(work);
  for (let at = 0; at < ids.length; at += READ_AT_ONCE) {
    await checkpoint(at / ids.length);
    const batch = ids.slice(at, at + READ_AT_ONCE);
    // One damaged run must not hide the others.
    const outcomes = await Promise.allSettled(batch.map(load));
    for (const outcome of outcomes) {
      if (outcome.status === 'fulfilled') result.runs.push(outcome.value);
      else result.problems.push(problemOf(outcome.reason));
    }
  }
  return result;
}

/** A rig's responses can be far larger than the trials, and only rebuilding a sound needs them. */
function withoutResponses({ run, summary }: StoredRun): StoredRun {
  const { rig } = run.header;
  if (!rig) return { run, summary };
  const smallRig = { ...rig };
  for (const part of CALIBRATED_PARTS) {
    if (rig[part]?.response) Object.assign(smallRig, { [part]: { ...rig[part], response: undefined } });
  }
  return { run: { ...run, header: { ...run.header, rig: smallRig } }, summary };
}

/**
 * Reads all of a session's runs, for tables and lists. One that cannot be read is listed in `problems`. Their rigs
 * lack the responses.
 */
export function readRuns(
  folder: SessionFolder,
  work: Work = {},
): Promise<{ runs: StoredRun[]; problems: Problem[] }> {
  return eachRun(folder, work, (id) => readRun(folder, id).then(withoutResponses));
}
