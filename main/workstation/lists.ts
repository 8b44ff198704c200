import { existsSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import type { FileSource } from '../../shared/api';
import { requireExtension } from '../../shared/exports';
import { LIMITS } from '../../shared/limits';
import type { ListOptions, ListPreview } from '../../shared/list-import';
import type { Stimulus } from '../../shared/stimulus';
import { readLimited, writeAtomic } from '../files/disk';
import { readList } from '../files/lists/read-list';
import { writeList } from '../files/lists/write-list';

export async function loadSource(source: FileSource): Promise<{ name: string; bytes: Uint8Array }> {
  if ('bytes' in source) return source;
  return { name: basename(source.path), bytes: await readLimited(source.path, LIMITS.textFileBytes) };
}

/** Reads a stimulus list. A sound file that lies beside the list is found from wherever the session goes. */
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

export async function exportList(path: string, stimuli: Stimulus[]): Promise<void> {
  const format = extname(requireExtension(path, 'csv', 'tsv', 'xlsx'))
    .slice(1)
    .toLowerCase();
  await writeAtomic(path, await writeList(stimuli, format as 'csv' | 'tsv' | 'xlsx'));
}
