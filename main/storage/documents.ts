import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { RIG_KIND, SESSION_KIND } from '../../shared/model/file-kinds';
import { rigSchema, type Rig } from '../../shared/model/rigs/rig';
import { sessionSchema, type Session } from '../../shared/model/session';
import { settleWeightedStaircases } from '../../shared/model/experiments/weighted-staircases';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { readFileWithLimit, refuseOversize, writeAtomic } from '../disk/disk';
import { formatJson } from '../disk/format-json';
import { Lock } from './lock';
import { parseDocument, type Format } from './parse-document';

export const SESSION_FORMAT: Format<Session> = {
  ...SESSION_KIND,
  schema: sessionSchema,
  warningsOf: (data) => settleWeightedStaircases(data).warnings,
};
export const RIG_FORMAT: Format<Rig> = { ...RIG_KIND, schema: rigSchema };

/** A document and its stamp, which is a hash of the bytes that it was read from. */
export interface Stored<T> {
  content: T;
  stamp: string;
}

function stampOf(bytes: Uint8Array | string): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Reads and validates a session or a rig. Throws a Refusal that says what is wrong, and in which line. */
export async function readDocument<T>(
  path: string,
  format: Format<T>,
): Promise<Stored<T> & { warnings: string[] }> {
  const bytes = await readFileWithLimit(path, LIMITS.textFileBytes);
  const warnings: string[] = [];
  return { content: parseDocument(bytes, path, format, warnings), stamp: stampOf(bytes), warnings };
}

/** True if the file exists, and no longer has this stamp. */
export async function hasChangedSince(path: string, stamp: string): Promise<boolean> {
  if (!existsSync(path)) return false;
  const bytes = await readFileWithLimit(path, LIMITS.textFileBytes);
  return stampOf(bytes) !== stamp;
}

/**
 * Saves a document and returns its new stamp. Throws a Refusal if it is too large, locked or cannot be
 * written, or if `stamp` is given and the file has changed since it had that stamp.
 */
export async function writeDocument(
  path: string,
  content: Session | Rig,
  stamp: string | null,
): Promise<string> {
  const text = formatJson(content);
  refuseOversize(path, Buffer.byteLength(text), LIMITS.textFileBytes);
  const lock = await Lock.take(path);
  try {
    if (stamp !== null && (await hasChangedSince(path, stamp))) {
      throw new Refusal(
        `${path} was changed by another program or window since it was opened, and saving would overwrite ` +
          'that work. Save under another name, or open the file again to take its version.',
      );
    }
    await writeAtomic(path, text);
    return stampOf(text);
  } finally {
    await lock.release();
  }
}
