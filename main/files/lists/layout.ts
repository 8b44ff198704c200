import { quantityOf, unitNamed } from '../tables/quantity';
import { filled, quote, type Cell, type Row } from '../tables/table';
import { unescapeText } from './exact-text';
import { matchHeader, scoreHeader } from './header';
import { choiceNamed, impliedByKind } from './vocabulary';

/** A table with its titles, comments and totals set aside. */
export interface Layout {
  headerRow: number | null;
  headers: string[];
  rows: Row[];
  notes: string[];
}

const SEARCHED_ROWS = 60;
const SUMMARY = /^(grand )?(totals?|sum|summe|mean|average):?$/i;

function hasNumber(cells: Cell[]): boolean {
  return cells.some((cell) => quantityOf(cell)?.suffix === '');
}

/** The place of the header among the rows, with the count of fields that it names; -1 where there is none. */
export function findHeader(rows: Row[]): { index: number; score: number } {
  const top = rows.slice(0, SEARCHED_ROWS).map(({ cells }) => cells);
  const widest = Math.max(0, ...top.map((cells) => filled(cells).length));
  const isWide = (cells: Cell[]): boolean => filled(cells).length * 2 > widest;
  const scores = top.map((cells) => {
    const score = scoreHeader(cells);
    return score > 1 || (isWide(cells) && !hasNumber(cells)) ? score : 0;
  });
  const score = Math.max(0, ...scores);
  if (score > 0) return { index: scores.indexOf(score), score };
  const index = top.findIndex(isWide);
  return { index: index >= 0 && !hasNumber(top[index]) ? index : -1, score };
}

/** True for 0, 1, 2… or 1, 2, 3… */
export function isCounting(cells: Cell[]): boolean {
  const first = Number(cells[0] ?? NaN);
  return (first === 0 || first === 1) && cells.every((cell, i) => Number(cell ?? NaN) === first + i);
}

function isUnitsRow({ cells }: Row): boolean {
  const texts = filled(cells).map(String);
  const isUnit = (text: string): boolean => unitNamed(text) !== undefined;
  return (
    texts.some(isUnit) && texts.every((text) => isUnit(text) || /^([([].*[)\]]|[-–]|units?)$/i.test(text))
  );
}

function isAside({ cells }: Row, isLast: boolean, header: Cell[], kindColumn: number): boolean {
  const first = String(filled(cells)[0]);
  const kind = String(cells[kindColumn] ?? '');
  if (choiceNamed('kind', kind) ?? impliedByKind(kind)) return false;
  if (/^(#|\/\/)/.test(first) && !hasNumber(cells)) return true;
  if (cells.length === header.length && cells.every((cell, i) => cell === header[i])) return true;
  return isLast && SUMMARY.test(first);
}

export function findLayout(table: Row[]): Layout {
  const { index } = findHeader(table);
  const header = table[index]?.cells ?? [];
  let headers = header.map((cell) => unescapeText(String(cell ?? '')));
  let body = table.slice(index + 1);
  // A header cell that is merged over two rows comes twice.
  const below = body[0]?.cells.map((cell, i) => (cell === header[i] ? null : cell));
  if (index >= 0 && below && isUnitsRow({ row: 0, cells: below })) {
    const units = below.map((cell) => String(cell ?? '').replace(/^[([]|[)\]]$|^([-–]|units?)$/gi, ''));
    headers = headers.map((text, i) => (units[i] ? `${text} (${units[i]})` : text));
    body = body.slice(1);
  }
  // R's write.table gives its row numbers no header cell, which shifts every name one to the left.
  const isShifted = headers.length > 1 && body.every(({ cells }) => cells.length === headers.length + 1);
  const startsWithCount = body.length > 1 && isCounting(body.map(({ cells }) => cells[0]));
  if (isShifted && startsWithCount && !/^(|#|n|nr|no\.?|id|index|trial)$/i.test(headers[0]))
    headers.unshift('');

  const kindColumn = headers.findIndex((text) => matchHeader(text)[0]?.field === 'kind');
  const asides = new Set(body.filter((row, i) => isAside(row, i === body.length - 1, header, kindColumn)));
  const rows = body.filter((row) => !asides.has(row));
  if (index < 0)
    headers = Array.from({ length: Math.max(0, ...rows.map(({ cells }) => cells.length)) }, () => '');
  const notes = [...table.slice(0, Math.max(index, 0)), ...asides]
    .slice(0, SEARCHED_ROWS)
    .map(({ row, cells }) => `Row ${row} is skipped: ${quote(filled(cells).join(' '))}.`);
  return { headerRow: table[index]?.row ?? null, headers, rows, notes };
}
