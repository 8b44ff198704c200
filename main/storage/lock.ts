import { randomUUID } from 'node:crypto';
import { open, readFile, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Refusal } from '../../shared/util/refusal';
import { diskRefusal, errorCode } from '../disk/disk';
import { isAlive, ownerSchema, thisProcess } from './process-owner';

const WRITING_MS = 500;
/** The owner writes its lock again this often, which is all that another PC can see of it. */
const REFRESH_MS = 2000;
/** A lock from another PC that was written less than this ago is held. */
const FRESH_MS = 30_000;
/** Any other is watched for this long, since the two PCs' clocks may disagree. */
const WATCH_MS = 6000;
const LOOK_EVERY_MS = 250;
/** Every lock is padded to this length, so that writing it again never leaves it short or empty. */
const LOCK_BYTES = 600;

const lockSchema = ownerSchema.extend({
  token: z.string().optional(),
  /** The file system's number for the lock file. A copy of the file has another. */
  fileId: z.string().optional(),
});
type LockContent = z.infer<typeof lockSchema>;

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

async function isBeingRefreshed(lockPath: string, firstText: string | null): Promise<boolean> {
  for (let waitedMs = 0; waitedMs < WATCH_MS; waitedMs += LOOK_EVERY_MS) {
    await sleep(LOOK_EVERY_MS);
    const text = await readText(lockPath);
    if (text !== firstText) return text !== null;
  }
  return false;
}

/** Returns who holds the lock, in words, or null if nobody does. */
async function holderOf(lockPath: string): Promise<string | null> {
  const text = await readText(lockPath);
  const info = await stat(lockPath, { bigint: true }).catch(() => null);
  if (!info) return null;
  const lock = parseLock(text);
  const writtenMs = Number(info.mtimeMs);
  // Unreadable: either its owner is writing it this moment, or died doing so.
  if (!lock) return Date.now() - writtenMs < WRITING_MS ? 'another Sweepbench' : null;
  const isThisPc = lock.host === hostname();
  if (isThisPc && !(await isAlive(lock))) return null;
  const holder = isThisPc ? 'another Sweepbench' : `another Sweepbench, on the PC "${lock.host}"`;
  const isFresh = Date.now() - Math.min(lock.atMs, writtenMs) < FRESH_MS;
  // Some network drives number a file anew for each reader, so another number alone proves no copy.
  const mayBeCopy = lock.fileId !== undefined && lock.fileId !== String(info.ino);
  if (!mayBeCopy && (isThisPc || isFresh)) return holder;
  return (await isBeingRefreshed(lockPath, text)) ? holder : null;
}

/**
 * Keeps other programs, on this PC or another, from writing a file. On this PC the lock dies with its
 * process, so that a run can be resumed at once after a crash.
 */
export class Lock {
  private readonly token = randomUUID();
  private timer: NodeJS.Timeout | undefined;
  private refreshing: Promise<unknown> | undefined;

  private constructor(private readonly lockPath: string) {}

  /** Refuses if another program holds the lock. It can take a few seconds to find that out. */
  static async take(path: string): Promise<Lock> {
    const lock = new Lock(`${path}.lock`);
    let holder: string | null = null;
    for (let attempt = 0; attempt < 2 && holder === null; attempt++) {
      try {
        await lock.write('wx');
        lock.timer = setInterval(() => lock.refresh(), REFRESH_MS).unref();
        return lock;
      } catch (error) {
        if (errorCode(error) === 'EEXIST') holder = await holderOf(lock.lockPath);
        if (holder === null) await rm(lock.lockPath, { force: true }).catch(() => undefined);
        if (errorCode(error) !== 'EEXIST') throw diskRefusal('write', path, error);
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

  async release(): Promise<void> {
    clearInterval(this.timer);
    await this.refreshing;
    if (!(await this.isTakenOver())) await rm(this.lockPath, { force: true }).catch(() => undefined);
  }

  private refresh(): void {
    const writeIfOwn = async (): Promise<void> => {
      if (!(await this.isTakenOver())) await this.write('r+');
    };
    // A disk that fails is reported where the file itself is written.
    this.refreshing ??= writeIfOwn()
      .catch(() => undefined)
      .finally(() => (this.refreshing = undefined));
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
