// Reads the cells of one worksheet. It keeps only those with a value, since formatting can run to the sheet's end.
import { LIMITS } from '../../../shared/util/limits';
import { cleanCell, MAX_ROWS, tooManyColumns, tooManyRows, type Cell, type Row } from './table';
import { shownNumber } from './xlsx-number';
import { isTrue, visitXml, type Attributes } from './xml';

/** What the sheets of a workbook share. */
export interface SheetContext {
  fileName: string;
  sharedStrings: string[];
  /** The number format of each style. */
  patterns: string[];
  /** Set if the program that wrote the workbook has left its formulas to be calculated. */
  isUncalculated: boolean;
}

export interface SheetContent {
  /** The rows that are not empty. */
  rows: Row[];
  /** The numbers, from 1, of the rows and the columns that hold a value and are hidden. */
  hiddenRows: number[];
  hiddenColumns: number[];
}

interface Place {
  row: number;
  column: number;
}

interface StoredCell extends Place {
  attributes: Attributes;
  value: string;
  formula?: string;
}

/** Turns a reference such as "B7" into a row and a column, both counted from 1. */
function placeOf(reference: string): Place {
  const [, letters = '', digits = '0'] = /^([A-Z]+)(\d+)$/.exec(reference) ?? [];
  const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
  return { row: Number(digits), column };
}

/** True for the `t` elements that make up a text. Those in `rPh` only say how it is pronounced. */
export function isTextPart(name: string, parents: readonly string[]): boolean {
  return name === 't' && parents.at(-1) !== 'rPh';
}

/** A workbook stores a character that XML cannot hold as _x000D_. */
function textCell(text: string): Cell {
  const decoded = text.replace(/_x([\da-f]{4})_/gi, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
  return cleanCell(decoded);
}

/** An error such as #REF! stays as text. As an empty cell it would silently get a default value. */
function valueOf({ attributes, value, formula }: StoredCell, context: SheetContext): Cell {
  const type = attributes.t ?? 'n';
  // A script cannot calculate, and stores nothing or a 0 as a formula's result.
  const isPlaceholder = value === '' ? type !== 'str' : context.isUncalculated && value === '0';
  if (formula !== undefined && isPlaceholder) return `#FORMULA WITHOUT A SAVED RESULT =${formula}`;
  if (value === '') return null;
  if (type === 'b') return isTrue(value);
  if (type === 's') {
    const text = context.sharedStrings.at(Number(value));
    if (text === undefined) throw new Error(`a cell names text ${value}, which it does not have`);
    return textCell(text);
  }
  if (type !== 'n' || !Number.isFinite(Number(value))) return textCell(value);
  return shownNumber(Number(value), context.patterns[Number(attributes.s ?? 0)] ?? 'General');
}

/** Copies the value of a cell that is merged over several rows to each of them. The file has it only in the first. */
function fillMerged(grid: Cell[][], range: string): void {
  const [from, to = from] = range.split(':').map(placeOf);
  const value = grid[from.row - 1]?.[from.column - 1] ?? null;
  if (value === null) return;
  for (const cells of grid.slice(from.row, to.row)) {
    if (cells) cells[from.column - 1] ??= value;
  }
}

/** Throws a Refusal if a value lies past the limits of a list, and any other error if the sheet is damaged. */
export function readSheet(xml: Uint8Array, context: SheetContext): SheetContent {
  // It has no entry for an empty row or cell.
  const grid: Cell[][] = [];
  const hiddenRows = new Set<number>();
  const hiddenRanges: Attributes[] = [];
  const hiddenColumns = new Set<number>();
  let isRowHidden = false;
  let cell: StoredCell = { row: 0, column: 0, attributes: {}, value: '' };

  function keepCell(): void {
    const value = valueOf(cell, context);
    if (value === null) return;
    const { row, column } = cell;
    if (row > MAX_ROWS) throw tooManyRows(context.fileName);
    if (column > LIMITS.listColumns) throw tooManyColumns(context.fileName);
    grid[row - 1] ??= [];
    grid[row - 1][column - 1] = value;
    if (isRowHidden) hiddenRows.add(row);
    if (hiddenRanges.some(({ min, max }) => Number(min) <= column && column <= Number(max))) {
      hiddenColumns.add(column);
    }
  }

  visitXml(xml, {
    open(name, attributes) {
      if (name === 'col' && isTrue(attributes.hidden)) hiddenRanges.push(attributes);
      if (name === 'mergeCell') fillMerged(grid, attributes.ref ?? '');
      // A row or a cell that gives no place follows the one before.
      if (name === 'row') {
        isRowHidden = isTrue(attributes.hidden);
        cell = { row: Number(attributes.r ?? cell.row + 1), column: 0, attributes, value: '' };
      }
      if (name === 'c') {
        const place = attributes.r ? placeOf(attributes.r) : { row: cell.row, column: cell.column + 1 };
        cell = { ...place, attributes, value: '' };
      }
    },
    close(name, text, parents) {
      if (name === 'c') keepCell();
      if (!parents.includes('c')) return;
      if (name === 'f') cell.formula = text;
      if (name === 'v' || isTextPart(name, parents)) cell.value += text;
    },
  });
  const rows = grid.flatMap((cells, i) => ({ row: i + 1, cells: Array.from(cells, (each) => each ?? null) }));
  return { rows, hiddenRows: [...hiddenRows], hiddenColumns: [...hiddenColumns] };
}
