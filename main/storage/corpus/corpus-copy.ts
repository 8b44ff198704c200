// Copies a corpus into a folder of sounds. Each file is named after its content, and so is stored once.
import { createHash, randomBytes } from 'node:crypto';
import { chmodSync, constants } from 'node:fs';
import { copyFile, open, readFile, rm } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { cached } from '../../../shared/util/lazy';
import { forEachAtOnce, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import {
  diskRefusal,
  DiskRefusal,
  listFolder,
  makeFolder,
  renameWithRetries,
  writeAtomic,
} from '../../disk/disk';
import { stampOf, unchangedFileReader } from '../../disk/unchanged-file';
import {
  describeUnreadable,
  type CorpusItem,
  type CorpusTable,
  type Recording,
  type Survey,
} from '../../synthesis/items/corpus';
import { tableCopyText } from './corpus-files';
import { FILES_AT_ONCE } from './recording-survey';

/** A corpus as it would be stored now. */
export interface CorpusCopy {
  /** The copy of the table, and the name that a run gives to it. */
  text: string;
  name: string;
  /** The present file of each recording, by the name of its copy. */
  recordings: Map<string, { path: string; stamp: string }>;
  /** Its items, each with the name of its copy as its path. */
  items: CorpusItem[];
}

/** By path and stamp. */
const intactCopies = new LRUCache<string, boolean>({ max: 4096 });

/** Throws a Refusal that names each recording that cannot be read. */
export function corpusCopyOf(table: CorpusTable, survey: Survey): CorpusCopy {
  const unreadable = describeUnreadable(table, survey);
  if (unreadable !== null) throw new Refusal(unreadable, { field: 'path' });
  const recordingOf = ({ path }: CorpusItem): Recording => survey.get(path) as Recording;
  const copyOf = (item: CorpusItem): string => recordingOf(item).copy;
  const text = tableCopyText(table, copyOf);
  const hash = createHash('sha256').update(text).digest('hex');
  const recordings = new Map(
    table.items.map((item) => [copyOf(item), { path: item.path, stamp: recordingOf(item).stamp }]),
  );
  return {
    text,
    name: `${hash.slice(0, 32)}.json`,
    recordings,
    items: table.items.map((item) => ({ ...item, path: copyOf(item) })),
  };
}

/** Does what `writeAtomic` does in half the steps, which counts with thousands of files. The folder is flushed later. */
async function copyRecording({ path, stamp }: { path: string; stamp: string }, to: string): Promise<void> {
  const temporary = `${to}.${randomBytes(4).toString('hex')}.tmp`;
  try {
    await copyFile(path, temporary, constants.COPYFILE_FICLONE);
    if (stampOf(path).stamp !== stamp) {
      throw new DiskRefusal(`${path} changed while it was in use. Try again.`);
    }
    // The copy of a read-only file could not be flushed.
    chmodSync(temporary, 0o644);
    const file = await open(temporary, 'r+');
    await file.sync().finally(() => file.close());
    await renameWithRetries(temporary, to);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw diskRefusal('write', to, error);
  }
}

/**
 * Writes the copy of the table to a path, after the recordings that its folder lacks. Rejects with a Refusal if one no
 * longer has the content of its name.
 */
export async function storeCorpus(
  { text, recordings }: CorpusCopy,
  tablePath: string,
  work: Work,
): Promise<void> {
  const folder = dirname(tablePath);
  await makeFolder(folder);
  const present = new Set(await listFolder(folder));
  const lacking = [...recordings].filter(([name]) => !present.has(name));
  await forEachAtOnce(
    lacking,
    FILES_AT_ONCE,
    ([name, from]) => copyRecording(from, join(folder, name)),
    work,
  );
  const stored = await readFile(tablePath, 'utf8').catch(() => null);
  if (stored !== text || lacking.length > 0) await writeAtomic(tablePath, text);
}

/** Throws a DiskRefusal if the copy of a recording does not have the content that it is named after. */
export function requireIntactCopy(path: string): void {
  const { stamp, bytes } = stampOf(path);
  cached(intactCopies, `${stamp} ${path}`, () => {
    const content = unchangedFileReader(path, () => undefined)(0, bytes);
    const hash = createHash('sha256').update(content).digest('hex');
    if (hash.startsWith(basename(path, extname(path)))) return true;
    throw new DiskRefusal(
      `${path}, the stored copy of a recording, has been changed. Restore it from a backup.`,
    );
  });
}
