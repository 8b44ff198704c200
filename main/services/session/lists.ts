import { existsSync } from 'node:fs';
import { dirname, extname, isAbsolute, join, parse, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { FileSource } from '../../../shared/api/contract';
import { requireExtension } from '../../../shared/api/exports';
import type { ListOptions, ListPreview } from '../../../shared/api/list-import';
import { isCorpusPath, mapStimulusPaths, soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { copyUnlessTaken } from '../../disk/copy-files';
import { writeAtomic } from '../../disk/disk';
import { readListTable } from '../../formats/lists/list-table';
import { readList } from '../../formats/lists/read-list';
import { writeList, type ListFormat } from '../../formats/lists/write-list';
import { portablePath, SessionFolder } from '../../storage/session-folder';
import { loadSource } from '../file-source';

/** Reads a stimulus list. Paths of sound files beside the list are made absolute, so that any session finds them. */
export async function previewList(source: FileSource, options: ListOptions): Promise<ListPreview> {
  const preview = await readList(await loadSource(source), options);
  if (!('path' in source)) return preview;
  const stimuli = mapStimulusPaths(preview.stimuli, (listed) => {
    const path = resolve(dirname(source.path), listed.replaceAll('\\', '/'));
    return existsSync(path) ? path : listed;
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

/** Returns the path under which a list finds a sound file. A file with a relative path is copied to the list's folder. */
async function pathForList(soundPath: string, listPath: string, sounds: SessionFolder): Promise<string> {
  const found = sounds.findSound(soundPath);
  const listFolder = dirname(resolve(listPath));
  if (found === null || found === soundPath) return portablePath(soundPath, listFolder);
  // A corpus stays where it is, with its recordings.
  if (isCorpusPath(soundPath)) return isCorpusPath(found) ? portablePath(found, listFolder) : soundPath;
  const besideList = resolve(listFolder, soundPath.replaceAll('\\', '/'));
  const liesWithin = !isAbsolute(portablePath(besideList, listFolder));
  if (liesWithin && (await copyUnlessTaken(found, besideList))) return soundPath;
  const copies = new SessionFolder(join(listFolder, `${parse(listPath).name}-data`), listFolder);
  const name = await copies.importSound(found);
  return portablePath(copies.soundPath(name), listFolder);
}

/**
 * Writes stimuli as a list, in the format that the path's extension names. It replaces a file at `path`. Returns a
 * warning for each sound file that is missing.
 */
export async function exportList(
  path: string,
  stimuli: Stimulus[],
  sounds: SessionFolder,
): Promise<string[]> {
  const format = formatOf(path);
  const soundPaths = soundPathsOf(stimuli);
  const listed = new Map<string, string>();
  for (const soundPath of soundPaths) listed.set(soundPath, await pathForList(soundPath, path, sounds));
  const exported = mapStimulusPaths(stimuli, (soundPath) => listed.get(soundPath) ?? soundPath);
  await writeAtomic(path, await writeList(exported, format));
  const missing = soundPaths.filter((soundPath) => sounds.findSound(soundPath) === null);
  return missing.map((soundPath) => `The list names the sound file ${soundPath}, which is missing.`);
}
