// Turns a folder of recordings into a corpus: finds what is in it, and writes its table.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { max } from 'd3-array';
import type { Request } from '../../../shared/api/contract';
import type { FolderScan } from '../../../shared/api/corpus';
import { hasExtension, requireExtension } from '../../../shared/api/exports';
import { valueText } from '../../../shared/model/designs/design-values';
import { SESSION_EXTENSION } from '../../../shared/model/session';
import { isCorpusPath, RECORDING_EXTENSIONS } from '../../../shared/model/stimuli/sound-paths';
import { LIMITS } from '../../../shared/util/limits';
import { compareNaturally } from '../../../shared/util/natural-order';
import type { Work } from '../../../shared/util/pacing';
import { nullIfRefused, Refusal } from '../../../shared/util/refusal';
import { gainToDb } from '../../../shared/util/units';
import { diskRefusal, listFolder, readFileWithLimit, writeAtomic } from '../../disk/disk';
import { corpusCsv, type CorpusRow } from '../../formats/corpus/corpus-table';
import { readLabelTable } from '../../formats/corpus/label-table';
import { openTable } from '../../storage/corpus/corpus-files';
import { portablePath, SessionFolder } from '../../storage/session-folder';
import { labelsOf, type Recording, type Survey } from '../../synthesis/items/corpus';

const OTHER_SOUND_EXTENSIONS = ['mp3', 'ogg', 'opus', 'm4a', 'aac', 'aif', 'aiff', 'au', 'sph', 'wma'];
/** A folder with more entries than this was probably chosen by mistake. */
const MOST_ENTRIES = 10 * LIMITS.stimuli;
const MOST_TABLES = 10;
const TABLE_STEM = 'corpus';

/** Returns the files in a folder and its subfolders, in natural order. Hidden ones and a session's own are left out. */
async function filesIn(folder: string, work: Work): Promise<string[]> {
  const files: string[] = [];
  const subfolders = [''];
  // The loop also visits the subfolders that are added in it. It follows no link to a folder, which could be a cycle.
  for (const subfolder of subfolders) {
    work.signal?.throwIfAborted();
    const path = join(folder, subfolder);
    const entries = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
      throw diskRefusal('read', path, error);
    });
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name.endsWith(`.${SESSION_EXTENSION}-data`)) continue;
      if (entry.isDirectory()) subfolders.push(`${subfolder}${entry.name}/`);
      else files.push(subfolder + entry.name);
    }
    if (files.length + subfolders.length > MOST_ENTRIES) {
      throw new Refusal(
        `${folder} holds more than ${MOST_ENTRIES} files. Choose the folder of the recordings itself.`,
      );
    }
  }
  return files.sort(compareNaturally);
}

function surveyOf(paths: string[], { openSoundFile }: SessionFolder, work: Work): Promise<Survey> {
  const items = paths.map((path) => ({ key: path, path, labels: new Map<string, string>() }));
  return openSoundFile.survey({ items, isCopy: false }, work);
}

function levelDbFsOf({ channels }: Recording): number {
  return gainToDb(Math.SQRT2 * Number(max(channels, ({ rms }) => rms)));
}

/** Returns the recording, or else why it cannot be used. */
function usableRecording(survey: Survey, path: string): Recording | string {
  const recording = survey.get(path) ?? 'is missing';
  return typeof recording === 'object' && levelDbFsOf(recording) === -Infinity ? 'is silent' : recording;
}

function tableNamesOf(files: readonly string[]): string[] {
  const names = files.filter((file) => isCorpusPath(file) && !file.includes('/') && !file.startsWith('~$'));
  const isOwn = (name: string): number => Number(name.startsWith(TABLE_STEM));
  return names.sort((a, b) => isOwn(b) - isOwn(a)).slice(0, MOST_TABLES);
}

/** Reads every recording in a folder. A bad one is named and left out. Throws a Refusal if none is left, or too many. */
export async function scanFolder(folder: string, session: SessionFolder, work: Work): Promise<FolderScan> {
  const files = await filesIn(folder, work);
  const names = files.filter((file) => hasExtension(file, RECORDING_EXTENSIONS));
  if (names.length > LIMITS.stimuli) {
    throw new Refusal(
      `${folder} holds ${names.length} recordings, more than the limit of ${LIMITS.stimuli}.`,
    );
  }
  const survey = await surveyOf(
    names.map((file) => resolve(folder, file)),
    session,
    work,
  );
  const scan: FolderScan = { name: basename(resolve(folder)), recordings: [], skipped: [], tables: [] };
  for (const file of names) {
    const recording = usableRecording(survey, resolve(folder, file));
    if (typeof recording === 'string') {
      scan.skipped.push(`${file} ${recording}.`);
      continue;
    }
    const { frames, sampleRateHz } = recording;
    scan.recordings.push({
      file,
      levelDbFs: levelDbFsOf(recording),
      durationS: frames / sampleRateHz,
      sampleRateHz,
    });
  }
  const others = files.filter((file) => hasExtension(file, OTHER_SOUND_EXTENSIONS));
  scan.skipped.push(...others.map((file) => `${file} is neither WAV nor FLAC.`));
  if (scan.recordings.length === 0) {
    throw new Refusal(
      [`${folder} holds no WAV or FLAC file that can be used.`, ...scan.skipped.slice(0, 3)].join(' '),
    );
  }
  for (const name of tableNamesOf(files)) {
    try {
      const bytes = await readFileWithLimit(join(folder, name), LIMITS.textFileBytes);
      const table = readLabelTable(
        { name, bytes },
        scan.recordings.map(({ file }) => file),
      );
      if (table) scan.tables.push(table);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // A text file is more often a note than a table.
      if (!hasExtension(name, ['txt'])) scan.skipped.push(error.message);
    }
  }
  return scan;
}

/** Returns a calibration file's level, and its path from the folder. Throws a Refusal if it cannot be used. */
export async function calibrationLevelOf(
  { folder, path }: Request<'corpus.levelOf'>,
  session: SessionFolder,
  work: Work,
): Promise<{ levelDbFs: number; file: string }> {
  const recording = usableRecording(await surveyOf([path], session, work), path);
  if (typeof recording === 'string') throw new Refusal(`${basename(path)} ${recording}.`);
  return { levelDbFs: levelDbFsOf(recording), file: portablePath(path, folder) };
}

function textOfRows(rows: readonly CorpusRow[]): string {
  return valueText(rows.map(({ file, labels }) => [file, Object.fromEntries(labels)]));
}

/** Returns the path of a table in the folder that lists just these rows, if there is one. */
async function findSameTable(folder: string, rows: readonly CorpusRow[]): Promise<string | undefined> {
  const wanted = textOfRows(rows);
  const paths = tableNamesOf(await listFolder(folder)).map((name) => resolve(folder, name));
  return paths.find((path) => {
    const items = nullIfRefused(() => openTable(path).items) ?? [];
    return textOfRows(items.map(({ key, labels }) => ({ file: key, labels }))) === wanted;
  });
}

/** Writes the table of a corpus, and returns its path. In the folder itself it never replaces a file. */
export async function writeCorpusTable({ folder, rows, path }: Request<'corpus.write'>): Promise<string> {
  const tableFolder = path === null ? folder : dirname(resolve(path));
  const listed = rows.map(({ file, labels }) => ({
    file: portablePath(resolve(folder, file), tableFolder).normalize('NFC'),
    labels: labelsOf(labels),
  }));
  const same = path === null ? await findSameTable(folder, listed) : undefined;
  if (same !== undefined) return same;
  let target = path === null ? resolve(folder, `${TABLE_STEM}.csv`) : resolve(requireExtension(path, 'csv'));
  for (let number = 2; path === null && existsSync(target); number++) {
    target = resolve(folder, `${TABLE_STEM} ${number}.csv`);
  }
  await writeAtomic(target, corpusCsv(listed));
  return target;
}
