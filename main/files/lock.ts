import { readFile, rm, stat, writeFile } from 'node:fs/promises';
import { Refusal } from '../../shared/refusal';
import { diskRefusal, errorCode } from './disk';
import { isAlive, ownerSchema, thisProcess } from './process-owner';

const WRITING_MS = 500;

async function isHeld(lockPath: string): Promise<boolean> {
  try {
    return await isAlive(ownerSchema.parse(JSON.parse(await readFile(lockPath, 'utf8'))));
  } catch {
    // Unreadable: either its owner is writing it this moment, or died doing so.
    const info = await stat(lockPath).catch(() => null);
    return info !== null && Date.now() - info.mtimeMs < WRITING_MS;
  }
}

/** A lock that dies with its process, so that a run can be resumed at once after a crash. */
export class Lock {
  private constructor(private readonly lockPath: string) {}

  static async take(path: string): Promise<Lock> {
    const lockPath = `${path}.lock`;
    for (let attempt = 0; attempt < 2; attempt++) {
      try {
        await writeFile(lockPath, JSON.stringify(thisProcess()), { flag: 'wx' });
        return new Lock(lockPath);
      } catch (error) {
        if (errorCode(error) === 'EEXIST' && (await isHeld(lockPath))) break;
        await rm(lockPath, { force: true }).catch(() => undefined);
        if (errorCode(error) !== 'EEXIST') throw diskRefusal('write', path, error);
      }
    }
    throw new Refusal(
      `${path} is in use by another Sweepbench. Let that one finish or, if none is running, delete ${lockPath}.`,
    );
  }

  async release(): Promise<void> {
    await rm(this.lockPath, { force: true }).catch(() => undefined);
  }
}
