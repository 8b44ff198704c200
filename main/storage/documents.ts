import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { RIG_KIND, SESSION_KIND } from '../../shared/model/file-kinds';
import { rigSchema, type Rig } from '../../shared/model/rig';
import { sessionSchema, type Session } from '../../shared/model/session';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { readLimited, refuseOversize, writeAtomic } from '../disk/disk';
import { formatJson } from '../disk/format-json';
import { Lock } from './lock';
import { parseDocument, type Format } from './parse-document';

export const SESSION_FORMAT: Format<Session> = { ...SESSION_KIND, schema: sessionSchema };
export const RIG_FORMAT: Format<Rig> = { ...RIG_KIND, schema: rigSchema };

/** A document, and a hash of the bytes that it was read from. */
export interface Stored<T> {
  content: T;
  stamp: string;
}

function stampOf(bytes: Uint8Array | string): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export async function readDocument<T>(path: string, format: Format<T>): Promise<Stored<T>> {
  const bytes = await readLimited(path, LIMITS.textFileBytes);
  return { content: parseDocument(bytes, path, format), stamp: stampOf(bytes) };
}

/** Saves, and gives the new stamp. With `stamp`, refuses where someone else has changed the file since. */
export async function writeDocument(
  path: string,
  content: Session | Rig,
  stamp: string | null,
): Promise<string> {
  const text = formatJson(content);
  refuseOversize(path, Buffer.byteLength(text), LIMITS.textFileBytes);
  const lock = await Lock.take(path);
  try {
    if (
      stamp !== null &&
      existsSync(path) &&
      stampOf(await readLimited(path, LIMITS.textFileBytes)) !== stamp
    ) {
      throw new Refusal(
        `${path} was changed by another program or window since it was opened, and saving would overwrite ` +
          'that work. Save under another name.',
      );
    }
    await writeAtomic(path, text);
    return stampOf(text);
  } finally {
    await lock.release();
  }
}
