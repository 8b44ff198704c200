import type { RunSummary } from '../../../shared/api/results';
import type { SessionDesigns } from '../../../shared/model/designs/experiment-design';
import { CALIBRATED_PARTS } from '../../../shared/model/rigs/rig';
import type { Run } from '../../../shared/model/run';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { problemOf, type Problem } from '../../../shared/util/refusal';
import { replayJournal, type ReplayedRun } from '../../storage/journal';
import { copyKeyOf } from '../../storage/run-copies';
import type { SessionFolder } from '../../storage/session-folder';
import { mergeCopies } from './merge-copies';
import { namesOfRun, renamesSince, withPresentVisit, withRenames } from './present-names';
import { summaryOfRun } from './run-summary';
import { inOrderWithSourceDoubts } from './source-doubts';

export interface StoredRun {
  run: Run;
  summary: RunSummary;
}

const READ_AT_ONCE = 32;

/** Works out a run's results. With a session, both have the names that it gives them now. */
export function storedRunOf(
  { run, sequence }: Pick<ReplayedRun, 'run'> & Partial<ReplayedRun>,
  id: string,
  session?: SessionDesigns,
): StoredRun {
  const renames = session && renamesSince(namesOfRun(run.header), session);
  const named = renames ? withRenames(run, renames) : run;
  const summary = summaryOfRun(named, renames ? undefined : sequence);
  // The file's name is what finds it again, also after a copy was renamed.
  return { run: named, summary: withPresentVisit({ ...summary, id }, session) };
}

/** Reads one run's file, as `storedRunOf` gives it. Throws a Refusal if it is missing or damaged. */
export async function readRun(
  folder: SessionFolder,
  id: string,
  session?: SessionDesigns,
): Promise<StoredRun> {
  return storedRunOf(await replayJournal(folder.journalPath(id)), id, session);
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
 * Reads all of a session's runs, each once and the oldest first. One that cannot be read is listed in `problems`.
 * Their rigs lack the responses. With a session, they have its present names.
 */
export async function readRuns(
  folder: SessionFolder,
  work: Work = {},
  session?: SessionDesigns,
): Promise<{ runs: StoredRun[]; problems: Problem[] }> {
  const itemOf = (stored: StoredRun): StoredRun & { copyKey: string } => ({
    ...withoutResponses(stored),
    copyKey: copyKeyOf(stored.run.header),
  });
  const { runs, problems } = await eachRun(folder, work, (id) => readRun(folder, id, session).then(itemOf));
  const merged = await mergeCopies(folder, runs, (run, id) => itemOf(storedRunOf({ run }, id, session)));
  return { runs: inOrderWithSourceDoubts(merged), problems };
}
