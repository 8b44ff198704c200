// Reads and writes the table of a corpus: a column that names the recordings, and a column for each label.
import { labelKey } from '../../../shared/model/stimuli/pick';
import { Refusal } from '../../../shared/util/refusal';
import { garbledPart, GUESSED_ENCODING } from '../../disk/text';
import { labelsOf } from '../../synthesis/items/corpus';
import { escapeText, unescapeText } from '../lists/exact-text';
import { csvFileBytes } from '../result-tables';
import { toCsv } from '../tables/csv-out';
import { readDelimited } from '../tables/delimited';
import { isZip, quote, tableText, type Cell, type Row, type TableSource } from '../tables/table';
import { openWorkbook } from '../tables/xlsx';

export interface CorpusRow {
  /** With forward slashes. */
  file: string;
  /** By `labelKey`. */
  labels: ReadonlyMap<string, string>;
}

/** The first of these that a table has is the column of the files. */
const FILE_HEADINGS = ['file', 'filename', 'files', 'wavfile', 'soundfile', 'path', 'filepath'];

export function textOf(cell: Cell | undefined): string {
  return unescapeText(String(cell ?? ''));
}

/** Returns the place of the column that names the files, or −1. */
function fileColumnOf(cells: readonly Cell[]): number {
  const headings = cells.map((cell) => labelKey(textOf(cell)).replace(/[\s_.#-]/g, ''));
  return headings.indexOf(FILE_HEADINGS.find((heading) => headings.includes(heading)) ?? FILE_HEADINGS[0]);
}

function requireDistinct(name: string, headings: string[]): void {
  const repeated = headings.find((heading, i) => heading !== '' && headings.indexOf(heading) < i);
  if (repeated !== undefined) throw new Refusal(`${name} has two columns called "${repeated}". Rename one.`);
}

function corpusRowsOf(name: string, rows: readonly Row[]): CorpusRow[] {
  const headerIndex = rows.findIndex(({ cells }) => fileColumnOf(cells) >= 0);
  if (headerIndex < 0) {
    throw new Refusal(
      `${name} has no column called "file". Give that heading to the names of the recordings.`,
    );
  }
  const header = rows[headerIndex].cells;
  const fileColumn = fileColumnOf(header);
  const headings = header.map((cell) => labelKey(textOf(cell)));
  requireDistinct(name, headings);
  const isSkipped = ({ cells }: Row): boolean => {
    const isComment = /^#(\s|$)/.test(textOf(cells[0]));
    return isComment || labelKey(textOf(cells[fileColumn])) === headings[fileColumn];
  };
  const listed = rows.slice(headerIndex + 1).filter((row) => !isSkipped(row));
  if (listed.length === 0) throw new Refusal(`${name} lists no recordings.`);
  return listed.map(({ row, cells }) => {
    const file = textOf(cells[fileColumn]).replaceAll('\\', '/').replace(/^\.\//, '');
    if (file === '') {
      throw new Refusal(`${name}, row ${row}: it names no file. Fill that in, or delete the row.`);
    }
    // R and pandas number the rows in a first column with no heading.
    const stray = cells.find((cell, i) => cell !== null && i > 0 && !headings[i]);
    if (stray !== undefined) {
      throw new Refusal(
        `${name}, row ${row}: ${quote(stray)} is in a column with no heading. Give it one, or put a text with a separator in quotation marks.`,
      );
    }
    const entries = cells.flatMap((cell, i) =>
      i === fileColumn || !headings[i] ? [] : [[headings[i], textOf(cell)] as const],
    );
    return { file, labels: labelsOf(entries) };
  });
}

/** Says whether a row is one that the caller seeks. That chooses the delimiter and the sheet. */
type RowTest = (cells: Cell[]) => boolean;

function rowsOfText(source: TableSource, isSought: RowTest): Row[] {
  const { text, encoding } = tableText(source);
  const garbled = encoding === GUESSED_ENCODING ? garbledPart(text) : undefined;
  if (garbled !== undefined) {
    throw new Refusal(
      `${source.name} has ${quote(garbled)}, which is text in an unknown encoding. Save it as CSV UTF-8.`,
    );
  }
  return readDelimited(source.name, text, (cells) => Number(isSought(cells))).rows;
}

function rowsOfWorkbook(source: TableSource, isSought: RowTest): Row[] {
  const sheets = openWorkbook(source).filter(({ hidden }) => !hidden);
  const read = sheets.map(({ name, read: readSheet }) => ({ name, rows: readSheet().rows }));
  const tables = read.filter(({ rows }) => rows.some(({ cells }) => isSought(cells)));
  if (tables.length <= 1) return tables[0]?.rows ?? [];
  const names = tables.map(({ name }) => quote(name)).join(', ');
  throw new Refusal(`Several sheets of ${source.name} list recordings: ${names}. Put them into one.`);
}

/** Returns the rows of a CSV or xlsx file. Throws a Refusal if it cannot be read. */
export function readRows(source: TableSource, isSought: RowTest): Row[] {
  return isZip(source.bytes) ? rowsOfWorkbook(source, isSought) : rowsOfText(source, isSought);
}

/** Returns the recordings that a CSV or xlsx file lists. Throws a Refusal that names a row that cannot be read. */
export function readCorpusTable(source: TableSource): CorpusRow[] {
  return corpusRowsOf(
    source.name,
    readRows(source, (cells) => fileColumnOf(cells) >= 0),
  );
}

/** Returns a CSV file that is read back as these rows. */
export function corpusCsv(rows: readonly CorpusRow[]): Uint8Array {
  const names = [...new Set(rows.flatMap(({ labels }) => [...labels.keys()]))];
  const lines = rows.map(({ file, labels }) => [file, ...names.map((name) => labels.get(name) ?? '')]);
  const text = toCsv(
    [['file', ...names], ...lines].map((cells) => cells.map((cell) => cell && escapeText(cell))),
  );
  return Buffer.concat([...csvFileBytes([text])]);
}
