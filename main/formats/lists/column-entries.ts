import { quantityOf } from '../tables/quantity';
import { nonEmptyCells, type Cell } from '../tables/table';
import type { Column } from './columns';
import { LABEL_PREFIX, wordsOf } from './header';
import { PLACEHOLDER } from './row-cells';
import type { RowReading } from './row-state';

/** A header's words for the centre of a band. */
export const CENTRE = /\b(cent(re|er|ral)?|ctr|cf|fc|f c|mid)(freq\w*|hz|khz)?\b|fcent/;

/** A cell that has a value, and the result of reading its row. */
export interface Entry {
  cell: Cell;
  reading: RowReading;
}

/** Returns a column's cells that are not empty and not a placeholder such as "n/a". */
export function entriesOf(column: Column, readings: RowReading[]): Entry[] {
  const entries = column.cells.map((cell, i) => ({ cell, reading: readings[i] }));
  return entries.filter(({ cell }) => cell !== null && !PLACEHOLDER.test(String(cell)));
}

/** True for a column that is kept as a label only because nothing has said what it is. */
export function isUnused({ isIdentified, readAs, header }: Column): boolean {
  return !isIdentified && readAs === 'label' && !header.startsWith(LABEL_PREFIX);
}

/** Returns the header as lower-case words with spaces between them. */
export function headerText({ header }: Column): string {
  return wordsOf(header).join(' ');
}

/** True if any of these rows could have given the field, and did not. */
export function isLacking(entries: Entry[], field: string): boolean {
  return entries.some(({ reading }) => reading.lacks.has(field));
}

/** True if more than half of the cells are numbers. */
export function holdsNumbers(entries: Entry[]): boolean {
  return 2 * entries.filter(({ cell }) => quantityOf(cell)).length > entries.length;
}

export function isInOctaves(column: Column): boolean {
  return (
    /\boct/.test(headerText(column)) ||
    nonEmptyCells(column.cells).some((cell) => /\d ?oct/i.test(String(cell)))
  );
}
