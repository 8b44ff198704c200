// Reads the table of a corpus: the user's own, or a copy that a session or a run keeps.
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { RECORDING_EXTENSIONS } from '../../../shared/model/stimuli/sound-paths';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { DiskRefusal, refuseOversize } from '../../disk/disk';
import { stampOf, unchangedFileReader } from '../../disk/unchanged-file';
import { readCorpusTable } from '../../formats/corpus/corpus-table';
import type { CorpusItem, CorpusTable } from '../../synthesis/items/corpus';
import { COPY_NAME } from './recording-survey';

/** A copy of a table names the copy of each recording, so its own hash changes with any of them. */
const tableCopySchema = z.strictObject({
  format: z.literal('sweepbench-corpus'),
  items: z
    .array(
      z.strictObject({
        file: z.string(),
        copy: z.string().regex(COPY_NAME),
        labels: z.array(z.tuple([z.string(), z.string()])),
      }),
    )
    .min(1),
});

const openedTables = new LRUCache<string, CorpusTable>({ max: 16 });

function openWith(path: string, read: (bytes: Buffer) => CorpusTable): CorpusTable {
  const { stamp, bytes } = stampOf(path);
  refuseOversize(path, bytes, LIMITS.textFileBytes);
  return cached(openedTables, `${stamp} ${path}`, () =>
    read(unchangedFileReader(path, () => undefined)(0, bytes)),
  );
}

/** A table may leave out the extension. A file that was named on a Mac has its accents apart from their letters. */
function recordingPathOf(folder: string, file: string): string {
  const hasExtension = /\.(wav|flac)$/i.test(file);
  const plain = resolve(folder, file);
  if (hasExtension && file === file.normalize('NFD')) return plain;
  const names = hasExtension
    ? [file]
    : [file, ...RECORDING_EXTENSIONS.map((extension) => `${file}.${extension}`)];
  const paths = names.flatMap((name) => [name, name.normalize('NFD')]).map((name) => resolve(folder, name));
  return paths.find((path) => existsSync(path)) ?? plain;
}

/** Opens a table of the user's. Throws a Refusal that names the row at fault. */
export function openTable(path: string): CorpusTable {
  return openWith(path, (bytes) => {
    const rows = readCorpusTable({ name: basename(path), bytes });
    const items = rows.map(({ file, labels }) => ({
      key: file,
      labels,
      path: recordingPathOf(dirname(path), file),
    }));
    return { items, isCopy: false };
  });
}

/** Opens what `tableCopyText` has made. Its recordings lie beside it. Throws a Refusal if it is damaged. */
export function openTableCopy(path: string): CorpusTable {
  return openWith(path, (bytes) => {
    let stored: z.infer<typeof tableCopySchema>;
    try {
      stored = tableCopySchema.parse(JSON.parse(String(bytes)));
    } catch {
      throw new DiskRefusal(`${path}, the stored table of a corpus, is damaged. Restore it from a backup.`);
    }
    const items = stored.items.map(({ file, copy, labels }) => ({
      key: file,
      labels: new Map(labels),
      path: join(dirname(path), copy),
    }));
    return { items, isCopy: true };
  });
}

/** Returns the copy of a table. It is the same text however the table was saved. The hash of a design depends on it. */
export function tableCopyText({ items }: CorpusTable, copyOf: (item: CorpusItem) => string): string {
  const lines = items.map((item) => {
    const labels = [...item.labels].sort(([a], [b]) => (a < b ? -1 : 1));
    return JSON.stringify({ file: item.key, copy: copyOf(item), labels });
  });
  return `{"format":"sweepbench-corpus","items":[\n${lines.join(',\n')}\n]}\n`;
}
