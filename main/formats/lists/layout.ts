import { Refusal } from '../../../shared/util/refusal';
import { unitNamed } from '../tables/quantity';
import { nonEmptyCells, quote, type Cell, type Row } from '../tables/table';
import { unescapeText } from './exact-text';
import {
  findHeader,
  findSecondHeader,
  isComment,
  isSameHeader,
  isUnitsRow,
  SEARCHED_ROWS,
} from './find-header';
import { matchHeader, unitWordIn } from './header';
import { choiceNamed, impliedByKind, normalizedKey } from './vocabulary';

/** A table with its titles, comments and totals set aside. */
export interface Layout {
  headerRow: number | null;
  headers: string[];
  rows: Row[];
  /** The text of the titles and comments that were set aside. */
  titles: string[];
  notes: string[];
}

const SUMMARY = /^(grand )?(totals?|sum|summe|mean|average):?$/i;

/** True for 0, 1, 2… or 1, 2, 3… */
export function areRowNumbers(cells: Cell[]): boolean {
  const first = Number(cells[0] ?? NaN);
  return (first === 0 || first === 1) && cells.every((cell, i) => Number(cell ?? NaN) === first + i);
}

/** Adds the unit from a row of units to a header, unless the header already names it. */
function withUnit(header: string, unitText: string): string {
  const unit = unitNamed(unitText);
  const isNamed = unit
    ? unitWordIn(header) === unit
    : normalizedKey(header).endsWith(normalizedKey(unitText));
  if (unitText === '' || isNamed) return header;
  // "level (dB)" above "dB SPL" says the same, more exactly. "level (dB SPL)" above "dB" says it already.
  if (unit?.dimension === 'level' && unitWordIn(header)?.dimension === 'level') {
    if (unit.name === 'dB') return header;
    return `${header.replace(/[ _]*[([]?dB[)\]]?$/i, '')} (${unitText})`;
  }
  return `${header} (${unitText})`;
}

/** True for a comment, a repeated header, or a total in the last row. */
function isSkippedRow({ cells }: Row, isLast: boolean, header: Cell[], kindColumn: number): boolean {
  const first = String(nonEmptyCells(cells)[0]);
  const kind = String(cells[kindColumn] ?? '');
  if (choiceNamed('kind', kind) ?? impliedByKind(kind)) return false;
  if (isComment(cells) || (header.length > 0 && isSameHeader(cells, header))) return true;
  return isLast && SUMMARY.test(first);
}

/**
 * Returns the units in the row below the header, without brackets. Returns undefined if it is another row.
 */
function readUnitsRow(header: Cell[], below: Row | undefined): string[] | undefined {
  // A header cell that is merged over two rows appears in both.
  const cells = below?.cells.map((cell, i) => (cell === header[i] ? null : cell));
  if (!cells || !isUnitsRow(cells)) return undefined;
  return cells.map((cell) => String(cell ?? '').replace(/^[([]|[)\]]$|^([-–]|units?)$/gi, ''));
}

/** R's write.table gives its row numbers no header cell, which shifts every name one to the left. */
function hasRowNumbersWithoutHeader(headers: string[], body: Row[]): boolean {
  const isShifted = headers.length > 1 && body.every(({ cells }) => cells.length === headers.length + 1);
  const startsWithCount = body.length > 1 && areRowNumbers(body.map(({ cells }) => cells[0]));
  return isShifted && startsWithCount && !/^(|#|n|nr|no\.?|id|index|trial)$/i.test(headers[0]);
}

/**
 * Separates the header and the rows of stimuli from titles, comments and totals. Throws a Refusal if the file
 * holds a second table with other columns.
 */
export function findLayout(table: Row[], name: string): Layout {
  const { index } = findHeader(table);
  const second = findSecondHeader(table, index);
  if (second) {
    throw new Refusal(
      `${name}, row ${second.row}: a second header starts a second table, with other columns than row ${table[index].row}. ` +
        'Put all the rows under one header, leaving cells empty as needed, or import each table by itself.',
    );
  }
  const header = table[index]?.cells ?? [];
  let headers = header.map((cell) => unescapeText(String(cell ?? '')));
  let body = table.slice(index + 1);
  const units = index >= 0 ? readUnitsRow(header, body[0]) : undefined;
  if (units) {
    headers = headers.map((text, i) => withUnit(text, units[i] ?? ''));
    body = body.slice(1);
  }
  if (hasRowNumbersWithoutHeader(headers, body)) headers.unshift('');

  const kindColumn = headers.findIndex((text) => matchHeader(text)[0]?.field === 'kind');
  const skippedRows = new Set(
    body.filter((row, i) => isSkippedRow(row, i === body.length - 1, header, kindColumn)),
  );
  const rows = body.filter((row) => !skippedRows.has(row));
  if (index < 0) {
    const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
    headers = Array<string>(width).fill('');
  }
  const skipped = [...table.slice(0, Math.max(index, 0)), ...skippedRows].slice(0, SEARCHED_ROWS);
  const titles = skipped.map(({ cells }) => nonEmptyCells(cells).join(' '));
  const notes = skipped.map(({ row }, i) => `Row ${row} is skipped: ${quote(titles[i])}.`);
  return { headerRow: table[index]?.row ?? null, headers, rows, titles, notes };
}
