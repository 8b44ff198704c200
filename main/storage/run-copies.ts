import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Run } from '../../shared/model/run';
import { LIMITS } from '../../shared/util/limits';
import { makeFolder, readLimited, writeAtomic } from '../disk/disk';
import { copyPath, readJournal, runIdOf, writeJournal } from './journal';
import { Lock } from './lock';

/** True if `longer` holds all of `shorter`, whichever format version each was written in. */
function continues(longer: Run | null, shorter: Run | null): boolean {
  if (!longer || !shorter) return false;
  const hasSameHeader = isDeepStrictEqual({ ...longer.header, id: '' }, { ...shorter.header, id: '' });
  return hasSameHeader && shorter.records.every((record, i) => isDeepStrictEqual(record, longer.records[i]));
}

/** Null for a damaged run, which is still copied and never replaced. */
function readIfWhole(path: string): Promise<Run | null> {
  return readJournal(path).catch(() => null);
}

/** Replaces an earlier state of a run. Returns false if the file holds more than that, or is being written. */
async function update(path: string, run: Run): Promise<boolean> {
  const lock = await Lock.take(path).catch(() => null);
  try {
    if (!lock || !continues(run, await readIfWhole(path))) return false;
    await writeJournal(path, run);
    return true;
  } finally {
    await lock?.release();
  }
}

/**
 * Copies a run's file to `to`. If the run there has gone on separately, both are kept, and this
 * returns the id that the new copy got. Otherwise it returns null.
 */
export async function copyRun(from: string, to: string): Promise<string | null> {
  const bytes = await readLimited(from, LIMITS.journalBytes);
  if (!existsSync(to)) {
    await makeFolder(dirname(to));
    await writeAtomic(to, bytes);
    return null;
  }
  const run = await readIfWhole(from);
  let path = to;
  for (let copy = 2; existsSync(path); copy++) {
    if (bytes.equals(await readLimited(path, LIMITS.journalBytes))) return null;
    const other = await readIfWhole(path);
    if (continues(other, run)) return null;
    if (run && continues(run, other) && (await update(path, run))) return null;
    path = copyPath(to, copy);
  }
  await (run ? writeJournal(path, run) : writeAtomic(path, bytes));
  return runIdOf(path);
}
