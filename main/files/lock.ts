import { readFile, rm, stat, writeFile } from 'node:fs/promises';
import { hostname, uptime } from 'node:os';
import { z } from 'zod';
import { Refusal } from '../../shared/refusal';
import { diskRefusal, errorCode } from './disk';

export const ownerSchema = z.object({
  host: z.string(),
  pid: z.int().positive(),
  uptimeS: z.number(),
  atMs: z.number(),
});
export type Owner = z.infer<typeof ownerSchema>;

const BOOT_SLACK_S = 120;
const WRITING_MS = 500;

export function thisProcess(): Owner {
  return { host: hostname(), pid: process.pid, uptimeS: uptime(), atMs: Date.now() };
}

/** Whether the owner still runs. One on another PC cannot be asked, and a copied folder brings its locks along. */
export function isAlive(owner: Owner): boolean {
  const bootedLaterS = (Date.now() - owner.atMs) / 1000 - (uptime() - owner.uptimeS);
  // After a restart the same process id belongs to something else.
  if (owner.host !== hostname() || uptime() < owner.uptimeS || bootedLaterS > BOOT_SLACK_S) return false;
  try {
    process.kill(owner.pid, 0);
    return true;
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

async function isHeld(lockPath: string): Promise<boolean> {
  try {
    return isAlive(ownerSchema.parse(JSON.parse(await readFile(lockPath, 'utf8'))));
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
