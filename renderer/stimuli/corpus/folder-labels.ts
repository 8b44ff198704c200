// The columns that Add a folder offers as labels, and the table that they give.
import { max, range, sum } from 'd3-array';
import type { FolderScan, ListedRecording, PoolView } from '../../../shared/api/corpus';
import { labelKey, labelNameSchema } from '../../../shared/model/stimuli/pick';
import { powerToDb } from '../../../shared/util/units';
import { capitalized } from '../../format';

export const SPLITS = {
  separators: { label: 'At _ - . and spaces', pattern: /[^_\-.\s]+/gu },
  digits: { label: 'Also between letters and digits', pattern: /\d+|[^\d_\-.\s]+/gu },
  pairs: { label: 'Every two characters', pattern: /.{1,2}/gu },
  characters: { label: 'Every character', pattern: /[^_\-.\s]/gu },
  whole: { label: 'Not at all', pattern: /.+/gu },
};
export type Split = keyof typeof SPLITS;

export interface LabelColumns {
  /** `origin` says where a column comes from, and `name` is the label that is proposed for it. */
  columns: { origin: string; name: string }[];
  rows: { file: string; cells: string[] }[];
}

const MOST_PARTS = 12;

function padded(parts: string[], count: number): string[] {
  return range(count).map((i) => parts[i] ?? '');
}

/** Returns a column for each level of subfolders, and for each part of the file names. */
export function columnsFromNames(files: readonly string[], split: Split): LabelColumns {
  const parsed = files.map((file) => {
    const folders = file.normalize('NFC').split('/');
    const stem = String(folders.pop()).replace(/\.\w+$/, '');
    return { file, folders, parts: stem.match(SPLITS[split].pattern) ?? [] };
  });
  const folderCount = Math.min(MOST_PARTS, max(parsed, ({ folders }) => folders.length) ?? 0);
  const partCount = Math.min(MOST_PARTS, max(parsed, ({ parts }) => parts.length) ?? 0);
  const numbered = (word: string, count: number): string[] =>
    range(count).map((i) => (count > 1 ? `${word} ${i + 1}` : word));
  return {
    columns: [
      ...numbered('folder', folderCount).map((name) => ({ origin: capitalized(name), name })),
      ...numbered('part', partCount).map((name) =>
        partCount > 1 ? { origin: `Name, ${name}`, name } : { origin: 'Name', name: 'word' },
      ),
    ],
    rows: parsed.map(({ file, folders, parts }) => ({
      file,
      cells: [...padded(folders, folderCount), ...padded(parts, partCount)],
    })),
  };
}

export function columnsFromTable({ headings, rows }: FolderScan['tables'][number]): LabelColumns {
  const columns = headings.map((heading, i) => ({
    origin: `Column ${i + 1}`,
    name: heading || `column ${i + 1}`,
  }));
  return { columns, rows };
}

/** Returns why these names cannot be those of the labels, or null. An empty name leaves its column out. */
export function nameFault(names: readonly string[]): string | null {
  const keys = names.map(labelKey).filter(Boolean);
  if (keys.includes('file')) {
    return 'A label cannot be called “file”, since that column names the recordings.';
  }
  if (keys.some((key) => !labelNameSchema.safeParse(key).success)) return 'The name of a label is too long.';
  const repeated = keys.find((key, i) => keys.indexOf(key) < i);
  return repeated === undefined ? null : `Two labels are called “${repeated}”. Rename one.`;
}

export function listedRecordings(rows: LabelColumns['rows'], names: readonly string[]): ListedRecording[] {
  return rows.map(({ file, cells }) => ({
    file,
    labels: names.flatMap((name, i): ListedRecording['labels'] => (name.trim() ? [[name, cells[i]]] : [])),
  }));
}

/** Returns the RMS that the recordings would have if they were joined, in dBFS. */
export function meanLevelDbFs(recordings: FolderScan['recordings']): number {
  const energy = sum(recordings, ({ levelDbFs, durationS }) => durationS * 10 ** (levelDbFs / 10));
  return powerToDb(energy / sum(recordings, ({ durationS }) => durationS));
}

/**
 * Returns a name for each column, so that picks and experiments go on working with another folder. A column gets an
 * earlier label if most of its values are that label's, or else if there are as many columns as there were labels.
 */
export function proposedNames({ columns, rows }: LabelColumns, earlier: PoolView['allLabels']): string[] {
  const names = columns.map(({ name }) => name);
  const matched = new Set<number>();
  for (const { name, values } of earlier) {
    const isLike = (i: number): boolean =>
      !matched.has(i) && sum(rows, ({ cells }) => Number(values.includes(cells[i]))) > rows.length / 2;
    const index = range(columns.length).find(isLike);
    if (index === undefined) continue;
    matched.add(index);
    names[index] = name;
  }
  if (columns.length !== earlier.length) return names;
  const unused = earlier.map(({ name }) => name).filter((name) => !names.includes(name));
  return names.map((name, i) => (matched.has(i) ? name : (unused.shift() ?? name)));
}
