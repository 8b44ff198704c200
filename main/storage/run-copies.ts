import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Run, RunHeader } from '../../shared/model/run';
import { LIMITS } from '../../shared/util/limits';
import { makeFolder, readFileWithLimit, writeAtomic } from '../disk/disk';
import { copyPath, readJournal, runIdOf, writeJournal } from './journal';
import { Lock } from './lock';

/** Earlier releases wrote a copy's file name into its header, and that name holds the id that the run began with. */
const FIRST_ID = /\d{8}-\d{6}-[0-9a-f]{7}(?![0-9a-z])/;

/** Returns a text that is the same for all copies of a run, whatever their files are called. */
export function copyKeyOf({ id, startedAt, seed, participant }: RunHeader): string {
  return JSON.stringify([FIRST_ID.exec(id)?.[0] ?? id, startedAt, seed, participant]);
}

/** True if `longer` holds all of `shorter`, whichever format version each was written in. */
function isContinuationOf(longer: Run | null, shorter: Run | null): boolean {
  if (!longer || !shorter) return false;
  const hasSameHeader = isDeepStrictEqual({ ...longer.header, id: '' }, { ...shorter.header, id: '' });
  return hasSameHeader && shorter.records.every((record, i) => isDeepStrictEqual(record, longer.records[i]));
}

/** Returns null for a damaged run. Such a file is still copied, and is never replaced. */
function readIfUndamaged(path: string): Promise<Run | null> {
  return readJournal(path).catch(() => null);
}

/** Replaces an earlier state of a run. Returns false if the file holds anything else, or is locked. */
async function tryUpdate(path: string, run: Run): Promise<boolean> {
  const lock = await Lock.take(path).catch(() => null);
  try {
    if (!lock) return false;
    const stored = await readIfUndamaged(path);
    if (!isContinuationOf(run, stored)) return false;
    await writeJournal(path, run);
    return true;
  } finally {
    await lock?.release();
  }
}

/**
 * Copies a run's file to `to`. If the run there has been continued separately, both are kept, and this
 * returns the id of the new copy. Otherwise it returns null.
 */
export async function copyRun(from: string, to: string): Promise<string | null> {
  const bytes = await readFileWithLimit(from, LIMITS.journalBytes);
  if (!existsSync(to)) {
    await makeFolder(dirname(to));
    await writeAtomic(to, bytes);
    return null;
  }
  const run = await readIfUndamaged(from);
  let path = to;
  for (let copy = 2; existsSync(path); copy++) {
    const otherBytes = await readFileWithLimit(path, LIMITS.journalBytes);
    if (bytes.equals(otherBytes)) return null;
    const other = await readIfUndamaged(path);
    if (isContinuationOf(other, run)) return null;
    if (run && isContinuationOf(run, other) && (await tryUpdate(path, run))) return null;
    path = copyPath(to, copy);
  }
  if (run) await writeJournal(path, run);
  else await writeAtomic(path, bytes);
  return runIdOf(path);
}
