import type { ListOptions, ListPreview, ListProblem } from '../../../shared/api/list-import';
import { messageOf, Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { garbledPart, GUESSED_ENCODING } from '../../disk/text';
import { readDelimited } from '../tables/delimited';
import { isZip, quote, tableText, type Row, type TableSource } from '../tables/table';
import { openWorkbook, type Sheet } from '../tables/xlsx';
import type { SheetContent } from '../tables/xlsx-sheet';
import { findHeader } from './find-header';
import { scoreHeader } from './header';

const MOST_HIDDEN_LISTED = 10;

/** The rows of a list, from a text file or a workbook. */
export interface ListTable {
  rows: Row[];
  sheets: string[];
  origin: Pick<ListPreview['readAs'], 'format' | 'sheet' | 'encoding' | 'delimiter'>;
  notes: string[];
  problems: ListProblem[];
}

function fromText(source: TableSource, options: ListOptions): ListTable {
  const { text, encoding } = tableText(source, options.encoding);
  const { rows, delimiter } = readDelimited(source.name, text, scoreHeader);
  const origin = { format: 'text', sheet: null, encoding, delimiter } as const;
  const table: ListTable = { rows, sheets: [], origin, notes: [], problems: [] };
  if (options.encoding || !encoding.includes(GUESSED_ENCODING)) return table;
  table.notes.push(`The file does not state its encoding, and is read as ${encoding}. Check any accents.`);
  const garbled = encoding === GUESSED_ENCODING && rows.find(({ cells }) => garbledPart(cells.join(' ')));
  if (garbled) {
    const message = `${quote(garbledPart(garbled.cells.join(' ')) ?? '')} looks like text in another encoding than ${encoding}. Name the encoding (such as windows-1251, shift_jis, gbk or euc-kr), or save the file as UTF-8.`;
    table.problems.push({ row: garbled.row, column: null, message, option: 'encoding' });
  }
  return table;
}

/** Finds a sheet by its name, or by its number from 1. Throws a Refusal if there is none. */
function sheetNamed(sheets: Sheet[], wanted: string | number): Sheet {
  const named = sheets.find(
    ({ name }) => typeof wanted === 'string' && name.toLowerCase() === wanted.toLowerCase(),
  );
  const sheet = named ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  throw new Refusal(
    `There is no sheet ${quote(wanted)}. There are: ${sheets.map(({ name }) => name).join(', ')}.`,
  );
}

function hiddenNote(noun: 'row' | 'column', numbers: number[]): string[] {
  if (numbers.length === 0) return [];
  const listed =
    numbers.slice(0, MOST_HIDDEN_LISTED).join(', ') + (numbers.length > MOST_HIDDEN_LISTED ? '…' : '');
  return [
    `The sheet has ${plural(numbers.length, `hidden ${noun}`)} (number ${listed}). What is hidden is read too, so delete it if it is not meant.`,
  ];
}

/** Reads the chosen sheet, or else the visible sheet whose header names the most fields. */
function fromWorkbook(source: TableSource, options: ListOptions): ListTable {
  const sheets = openWorkbook(source);
  const candidates =
    options.sheet === undefined
      ? sheets.filter(({ hidden }) => !hidden)
      : [sheetNamed(sheets, options.sheet)];
  const lists: string[] = [];
  let best: { name: string; content: SheetContent; score: number } | undefined;
  const notes: string[] = [];
  let refusal: unknown;
  for (const { name, read } of candidates) {
    let content: SheetContent;
    try {
      content = read();
    } catch (error) {
      // A sheet of raw data that is too large must not prevent reading the list in another sheet.
      refusal ??= error;
      notes.push(`The sheet ${quote(name)} is skipped: ${messageOf(error)}`);
      continue;
    }
    if (content.rows.length === 0) continue;
    const { score } = findHeader(content.rows);
    if (score > 1) lists.push(name);
    if (!best || score > best.score) best = { name, content, score };
  }
  if (!best || (refusal && !lists.length)) {
    throw refusal ?? new Refusal(`${source.name} has no table to read.`);
  }
  const message = `Several sheets hold a list: ${lists.map(quote).join(', ')}. Choose one.`;
  const sheetNotes = sheets.length > 1 ? [`Only the sheet ${quote(best.name)} is read.`, ...notes] : [];
  return {
    rows: best.content.rows,
    sheets: sheets.map(({ name }) => name),
    origin: { format: 'xlsx', sheet: best.name, encoding: null, delimiter: null },
    notes: [
      ...sheetNotes,
      ...hiddenNote('row', best.content.hiddenRows),
      ...hiddenNote('column', best.content.hiddenColumns),
    ],
    problems: lists.length > 1 ? [{ row: null, column: null, message, option: 'sheet' }] : [],
  };
}

/** Reads the cells of a text file or an xlsx workbook. Throws a Refusal if it is unreadable or too large. */
export async function readListTable(source: TableSource, options: ListOptions): Promise<ListTable> {
  return isZip(source.bytes) ? fromWorkbook(source, options) : fromText(source, options);
}
