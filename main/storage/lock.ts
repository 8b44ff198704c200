import { randomUUID } from 'node:crypto';
import { open, readFile, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Refusal } from '../../shared/util/refusal';
import { diskRefusal, errorCode } from '../disk/disk';
import { isAlive, ownerSchema, thisProcess } from './process-owner';

/** An unreadable lock that is younger than this may still be being written, and is watched for this long. */
const WRITING_MS = 500;
/** The owner rewrites its lock this often. Another PC has no other way to see that the owner is running. */
const REFRESH_MS = 2000;
/** A lock from another PC counts as held if it was written less than this long ago. */
const FRESH_MS = 30_000;
/** An older lock is watched for changes for this long, since the two PCs' clocks may disagree. */
const WATCH_MS = 6000;
const POLL_INTERVAL_MS = 250;
/** Every lock is padded to this length, so that writing it again never leaves it short or empty. */
const LOCK_BYTES = 600;

const lockSchema = ownerSchema.extend({
  token: z.string().optional(),
  /** The inode number of the lock file. A copy of the file has a different one. */
  fileId: z.string().optional(),
});
type LockContent = z.infer<typeof lockSchema>;

/** The tokens of this process's locks that it has given up, but could not delete. */
const undeletedTokens = new Set<string>();

function readText(lockPath: string): Promise<string | null> {
  return readFile(lockPath, 'utf8').catch(() => null);
}

function parseLock(text: string | null): LockContent | null {
  try {
    return lockSchema.parse(JSON.parse(text ?? ''));
  } catch {
    return null;
  }
}

async function isBeingRefreshed(
  lockPath: string,
  firstText: string | null,
  watchMs: number,
): Promise<boolean> {
  for (let waitedMs = 0; waitedMs < watchMs; waitedMs += POLL_INTERVAL_MS) {
    await sleep(POLL_INTERVAL_MS);
    const text = await readText(lockPath);
    if (text !== firstText) return text !== null;
  }
  return false;
}

/** Returns a description of who holds the lock, for a message, or null if nobody does. */
async function describeHolder(lockPath: string): Promise<string | null> {
  const text = await readText(lockPath);
  const info = await stat(lockPath, { bigint: true }).catch(() => null);
  if (!info) return null;
  const lock = parseLock(text);
  const writtenMs = Number(info.mtimeMs);
  if (!lock) {
    // The owner of an unreadable lock is either writing it now, or failed while writing it.
    const isNew = Date.now() - writtenMs < WRITING_MS;
    const isBeingWritten = isNew && (await isBeingRefreshed(lockPath, text, WRITING_MS));
    return isBeingWritten ? 'another Sweepbench' : null;
  }
  if (lock.token !== undefined && undeletedTokens.has(lock.token)) return null;
  const isThisPc = lock.host === hostname();
  if (isThisPc && !(await isAlive(lock))) return null;
  const holder = isThisPc ? 'another Sweepbench' : `another Sweepbench, on the PC "${lock.host}"`;
  const isFresh = Date.now() - Math.min(lock.atMs, writtenMs) < FRESH_MS;
  // Some network drives give each reader a different file number, so a difference does not prove a copy.
  const mayBeCopy = lock.fileId !== undefined && lock.fileId !== String(info.ino);
  if (!mayBeCopy && (isThisPc || isFresh)) return holder;
  return (await isBeingRefreshed(lockPath, text, WATCH_MS)) ? holder : null;
}

/**
 * Keeps other programs, on this PC or another, from writing a file. On this PC a lock is free as soon as its
 * process has ended, so that a run can be resumed at once after a crash.
 */
export class Lock {
  private readonly token = randomUUID();
  private timer: NodeJS.Timeout | undefined;
  private refreshing: Promise<unknown> | undefined;

  private constructor(private readonly lockPath: string) {}

  /**
   * Locks a file. Throws a Refusal if another program holds the lock, which can take a few seconds to find
   * out, or if the lock file cannot be written.
   */
  static async take(path: string): Promise<Lock> {
    const lock = new Lock(`${path}.lock`);
    let holder: string | null = null;
    for (let attempt = 0; attempt < 2 && holder === null; attempt++) {
      try {
        await lock.write('wx');
        // The first attempt may have failed to delete a lock that was not this one.
        undeletedTokens.delete(lock.token);
        lock.timer = setInterval(() => lock.refresh(), REFRESH_MS).unref();
        return lock;
      } catch (error) {
        const lockExists = errorCode(error) === 'EEXIST';
        if (lockExists) holder = await describeHolder(lock.lockPath);
        // If the file could not even be opened, whatever is there belongs to another program.
        const isHalfWritten = (error as NodeJS.ErrnoException).syscall !== 'open';
        const isToBeRemoved = lockExists ? holder === null : isHalfWritten;
        if (isToBeRemoved) await lock.deleteFile();
        if (!lockExists) throw diskRefusal('write', path, error);
      }
    }
    throw new Refusal(
      `${path} is in use by ${holder ?? 'another Sweepbench'}. Let that one finish or, if none is running, delete ${lock.lockPath}.`,
    );
  }

  /** True if another program has taken the lock, as it may while this PC sleeps or is off the network. */
  async isTakenOver(): Promise<boolean> {
    const lock = parseLock(await readText(this.lockPath));
    return lock !== null && lock.token !== this.token;
  }

  /** Deletes the lock file, unless another program has taken the lock over. */
  async release(): Promise<void> {
    clearInterval(this.timer);
    await this.refreshing;
    if (!(await this.isTakenOver())) await this.deleteFile();
  }

  private async deleteFile(): Promise<void> {
    await rm(this.lockPath, { force: true }).catch(() => undeletedTokens.add(this.token));
  }

  private refresh(): void {
    const writeIfOwn = async (): Promise<void> => {
      if (!(await this.isTakenOver())) await this.write('r+');
    };
    // Errors are ignored here, because writing the locked file itself reports a failing disk.
    this.refreshing ??= writeIfOwn()
      .catch(() => undefined)
      .finally(() => {
        this.refreshing = undefined;
      });
  }

  private async write(flags: 'wx' | 'r+'): Promise<void> {
    const file = await open(this.lockPath, flags);
    try {
      const { ino } = await file.stat({ bigint: true });
      const content: LockContent = { ...thisProcess(), token: this.token, fileId: String(ino) };
      await file.writeFile(JSON.stringify(content).padEnd(LOCK_BYTES));
    } finally {
      await file.close();
    }
  }
}
