// Copies a corpus into a folder of sounds. Each file is named after its content, and so is stored once.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { forEachAtOnce, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { DiskRefusal, makeFolder, readFileWithLimit, writeAtomic } from '../../disk/disk';
import { stampOf, unchangedFileReader } from '../../disk/unchanged-file';
import {
  describeUnreadable,
  type CorpusItem,
  type CorpusTable,
  type Recording,
  type Survey,
} from '../../synthesis/items/corpus';
import { tableCopyText } from './corpus-files';
import { copyNameOfBytes, FILES_AT_ONCE } from './recording-survey';

/** A corpus as it would be stored now. */
export interface CorpusCopy {
  /** The copy of the table, and the name that a run gives to it. */
  text: string;
  name: string;
  /** The present path of each recording, by the name of its copy. */
  recordings: Map<string, string>;
  /** Its items, each with the name of its copy as its path. */
  items: CorpusItem[];
}

/** By path and stamp. */
const intactCopies = new LRUCache<string, boolean>({ max: 4096 });

/** Throws a Refusal that names each recording that cannot be read. */
export function corpusCopyOf(table: CorpusTable, survey: Survey): CorpusCopy {
  const unreadable = describeUnreadable(table, survey);
  if (unreadable !== null) throw new Refusal(unreadable, { field: 'path' });
  const copyOf = ({ path }: CorpusItem): string => (survey.get(path) as Recording).copy;
  const text = tableCopyText(table, copyOf);
  const hash = createHash('sha256').update(text).digest('hex');
  const recordings = new Map(table.items.map((item) => [copyOf(item), item.path]));
  return {
    text,
    name: `${hash.slice(0, 32)}.json`,
    recordings,
    items: table.items.map((item) => ({ ...item, path: copyOf(item) })),
  };
}

function sizeOf(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.size;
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
  const lacking = [...recordings].filter(([name, from]) => sizeOf(join(folder, name)) !== sizeOf(from));
  await makeFolder(folder);
  const copy = async ([name, from]: [string, string]): Promise<void> => {
    const bytes = await readFileWithLimit(from, LIMITS.recordingBytes);
    if ((await copyNameOfBytes(bytes as Buffer<ArrayBuffer>, from)) !== name) {
      throw new DiskRefusal(`${from} changed while it was in use. Try again.`);
    }
    await writeAtomic(join(folder, name), bytes);
  };
  await forEachAtOnce(lacking, FILES_AT_ONCE, copy, work);
  const stored = await readFile(tablePath, 'utf8').catch(() => null);
  if (stored !== text) await writeAtomic(tablePath, text);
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
