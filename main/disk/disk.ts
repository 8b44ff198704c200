import { randomBytes } from 'node:crypto';
import { mkdir, open, readdir, readFile, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, Refusal } from '../../shared/util/refusal';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'part of the path is a file, not a folder. Check the path',
  EEXIST: 'a file of that name is in the way. Choose another name',
  EISDIR: 'it is a folder. Choose a file',
  EACCES: 'permission is denied. Choose a place that you may use',
  EPERM: 'permission is denied, or another program has it open',
  EBUSY: 'another program has it open. Close it there',
  EROFS: 'the disk is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space, or choose another disk',
  EDQUOT: 'your disk quota is used up. Free some space',
  EFBIG: 'the file is larger than the disk allows. Choose another disk',
  ENAMETOOLONG: 'the path is too long. Choose a shorter one',
};

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** A refusal that may pass: the disk, not the request, is at fault. */
export class DiskRefusal extends Refusal {}

/** Words a system error for a user. */
export function diskRefusal(action: 'read' | 'write', path: string, error: unknown): Error {
  if (error instanceof Refusal || (error instanceof Error && error.name === 'AbortError')) return error;
  const cause = CAUSES[errorCode(error)] ?? messageOf(error);
  return new DiskRefusal(`Cannot ${action} ${path}: ${cause}.`, {}, { cause: error });
}

export function refuseOversize(name: string, bytes: number, limitBytes: number): void {
  if (bytes <= limitBytes) return;
  const megabytes = (count: number): number => Math.ceil(count / 2 ** 20);
  throw new Refusal(`${name} is ${megabytes(bytes)} MB, past the limit of ${megabytes(limitBytes)} MB.`);
}

/** Reads a whole file, after refusing one that is past the limit. */
export async function readLimited(path: string, limitBytes: number): Promise<Buffer> {
  try {
    const info = await stat(path);
    if (!info.isFile() && !info.isDirectory()) throw new Refusal(`${path} is not an ordinary file.`);
    refuseOversize(path, info.size, limitBytes);
    return await readFile(path);
  } catch (error) {
    throw diskRefusal('read', path, error);
  }
}

/** Makes a new or renamed entry survive a power cut, on the systems that can flush a folder. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(() => null);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

/** On Windows a virus scanner holds a fresh file for a moment. */
async function renamePatiently(from: string, to: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (attempt === 10 || !['EPERM', 'EBUSY', 'EACCES'].includes(errorCode(error))) throw error;
      await sleep(20 * attempt);
    }
  }
}

type Content = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/**
 * Writes beside the target, flushes, then renames: a full disk or a kill leaves the old file whole.
 * The libraries for this take no streams, and a long WAV must not be held in memory.
 */
export async function writeAtomic(path: string, content: Content): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const temporary = join(
    dirname(target),
    `.${basename(target).slice(0, 40)}.${randomBytes(4).toString('hex')}.tmp`,
  );
  try {
    const old = await stat(target).catch(() => null);
    if (old && !(old.mode & 0o222)) throw new Refusal(`${path} is read-only. Save under another name.`);
    const file = await open(temporary, 'wx', old?.mode);
    try {
      const chunks = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
      for await (const chunk of chunks) await file.appendFile(chunk);
      await file.sync();
    } finally {
      await file.close();
    }
    await renamePatiently(temporary, target);
    await syncFolder(dirname(target));
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw diskRefusal('write', path, error);
  }
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    throw diskRefusal('write', path, error);
  });
}

export async function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).then(
    (names) => names.sort(),
    (error: unknown) => {
      if (errorCode(error) === 'ENOENT') return [];
      throw diskRefusal('read', folder, error);
    },
  );
}
