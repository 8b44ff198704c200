import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, open, readdir, readFile, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, Refusal } from '../../shared/util/refusal';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'part of the path is a file, not a folder. Check the path',
  EEXIST: 'a file of that name exists already. Choose another name',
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
const RENAME_ATTEMPTS = 10;
const WRITE_PERMISSION_BITS = 0o222;

/** Returns the code of a system error, such as "ENOENT", or an empty string if it has none. */
export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** A refusal caused by the disk and not by the request. The same request may succeed later. */
export class DiskRefusal extends Refusal {}

/**
 * Turns a system error into a DiskRefusal that a user can act on. Returns a Refusal or an AbortError
 * unchanged.
 */
export function diskRefusal(action: 'read' | 'write', path: string, error: unknown): Error {
  if (error instanceof Refusal || (error instanceof Error && error.name === 'AbortError')) return error;
  const cause = CAUSES[errorCode(error)] ?? messageOf(error);
  return new DiskRefusal(`Cannot ${action} ${path}: ${cause}.`, {}, { cause: error });
}

/** Throws a Refusal if `bytes` is above the limit. `name` says in the message what is too large. */
export function refuseOversize(name: string, bytes: number, limitBytes: number): void {
  if (bytes <= limitBytes) return;
  const megabytes = (count: number): number => Math.ceil(count / 2 ** 20);
  throw new Refusal(`${name} is ${megabytes(bytes)} MB, more than the limit of ${megabytes(limitBytes)} MB.`);
}

/** Reads a whole file. Throws a Refusal if it is larger than the limit or cannot be read. */
export async function readFileWithLimit(path: string, limitBytes: number): Promise<Buffer> {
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
  // The file is in place by now, so an error here must not report the write as failed.
  await folder?.close().catch(() => undefined);
}

/** Retries because, on Windows, a virus scanner keeps a new file open for a moment. */
export async function renameWithRetries(from: string, to: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await rename(from, to);
    } catch (error) {
      const mayBeInUse = ['EPERM', 'EBUSY', 'EACCES'].includes(errorCode(error));
      if (attempt === RENAME_ATTEMPTS || !mayBeInUse) throw error;
      await sleep(20 * attempt);
    }
  }
}

type Content = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

async function writeNewFile(path: string, content: Content, mode?: number): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    const chunks = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
    for await (const chunk of chunks) await file.appendFile(chunk);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** A file that is written whole under a temporary name, beside the one that it is to replace. */
interface StagedFile {
  target: string;
  temporary: string;
}

/** Writes the files under temporary names, and then calls `putInPlace`. It leaves no temporary file behind. */
async function withStagedFiles(
  files: [path: string, content: Content][],
  putInPlace: (staged: StagedFile[]) => Promise<void>,
): Promise<void> {
  const staged: StagedFile[] = [];
  let currentPath = '';
  try {
    for (const [path, content] of files) {
      currentPath = path;
      const target = await realpath(path).catch(() => path);
      const temporaryName = `.${basename(target).slice(0, 40)}.${randomBytes(4).toString('hex')}.tmp`;
      const temporary = join(dirname(target), temporaryName);
      staged.push({ target, temporary });
      const existing = await stat(target).catch(() => null);
      const isReadOnly = existing !== null && (existing.mode & WRITE_PERMISSION_BITS) === 0;
      if (isReadOnly) throw new Refusal(`${path} is read-only. Save under another name.`);
      await writeNewFile(temporary, content, existing?.mode);
    }
    await putInPlace(staged);
    await syncFolder(dirname(staged[0].target));
  } catch (error) {
    for (const { temporary } of staged) await rm(temporary, { force: true }).catch(() => undefined);
    throw diskRefusal('write', currentPath, error);
  }
}

/**
 * Writes a temporary file, flushes it and renames it, so that a full disk or a crash leaves the old file
 * intact. Throws a Refusal if the file cannot be written. No library is used because those for this job do
 * not accept streams, and a long WAV file must not be held in memory.
 */
export function writeAtomic(path: string, content: Content): Promise<void> {
  return withStagedFiles([[path, content]], ([{ temporary, target }]) =>
    renameWithRetries(temporary, target),
  );
}

/**
 * Like `writeAtomic`, for a file and a second one that describes it. A failed write leaves the old pair. A crash
 * may leave a description alone, but never beside another file than its own.
 */
export function writeWithDescription(
  path: string,
  content: Content,
  description: { path: string; content: Content },
): Promise<void> {
  const files: [string, Content][] = [
    [description.path, description.content],
    [path, content],
  ];
  return withStagedFiles(files, async (staged) => {
    const [, describedFile] = staged;
    await rm(describedFile.target, { force: true });
    for (const { temporary, target } of staged) await renameWithRetries(temporary, target);
  });
}

/** Creates a folder and any missing parents. Throws a DiskRefusal if it cannot. */
export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    throw diskRefusal('write', path, error);
  });
}

/**
 * Returns the sorted names in a folder, or none if it does not exist. Throws a DiskRefusal if it cannot be
 * read.
 */
export async function listFolder(folder: string): Promise<string[]> {
  try {
    const names = await readdir(folder);
    return names.sort();
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    throw diskRefusal('read', folder, error);
  }
}

/** Returns the first bytes of a file as text, or null if there is no such file. Throws a Refusal if it cannot be read. */
export async function readStartAsText(path: string, byteCount: number): Promise<string | null> {
  try {
    return await text(createReadStream(path, { end: byteCount - 1 }));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return null;
    throw diskRefusal('read', path, error);
  }
}
