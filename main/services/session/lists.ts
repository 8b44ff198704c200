import { existsSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { FileSource } from '../../../shared/api/contract';
import { requireExtension } from '../../../shared/api/exports';
import type { ListOptions, ListPreview } from '../../../shared/api/list-import';
import type { Stimulus } from '../../../shared/model/stimulus';
import { writeAtomic } from '../../disk/disk';
import { readListTable } from '../../formats/lists/list-table';
import { readList } from '../../formats/lists/read-list';
import { writeList, type ListFormat } from '../../formats/lists/write-list';
import { loadSource } from '../file-source';

/** Reads a stimulus list. Paths of sound files beside the list are made absolute, so that any session finds them. */
export async function previewList(source: FileSource, options: ListOptions): Promise<ListPreview> {
  const preview = await readList(await loadSource(source), options);
  if (!('path' in source)) return preview;
  const stimuli = preview.stimuli.map((stimulus) => {
    if (stimulus.kind !== 'file' || stimulus.path === '') return stimulus;
    const path = resolve(dirname(source.path), stimulus.path.replaceAll('\\', '/'));
    return existsSync(path) ? { ...stimulus, path } : stimulus;
  });
  return { ...preview, stimuli };
}

function formatOf(path: string): ListFormat {
  requireExtension(path, 'csv', 'tsv', 'xlsx');
  return extname(path).slice(1).toLowerCase() as ListFormat;
}

/** True if the file is empty, or holds exactly what Sweepbench would export for the stimuli in it. */
export async function isEarlierListExport(path: string): Promise<boolean> {
  try {
    const source = await loadSource({ path });
    if (source.bytes.length === 0) return true;
    const { stimuli } = await readList(source);
    const exported = { name: source.name, bytes: await writeList(stimuli, formatOf(path)) };
    const [found, expected] = await Promise.all([source, exported].map((each) => readListTable(each, {})));
    return found.sheets.length <= 1 && isDeepStrictEqual(found.rows, expected.rows);
  } catch {
    return false;
  }
}

/** Writes stimuli as a list, in the format that the path's extension names. It replaces a file at `path`. */
export async function exportList(path: string, stimuli: Stimulus[]): Promise<void> {
  await writeAtomic(path, await writeList(stimuli, formatOf(path)));
}
