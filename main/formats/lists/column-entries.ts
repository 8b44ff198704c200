import { quantityOf } from '../tables/quantity';
import { nonEmptyCells, type Cell } from '../tables/table';
import type { Column } from './columns';
import { LABEL_PREFIX, wordsOf } from './header';
import { PLACEHOLDER, type RowReading } from './read-row';

/** A header's words for the centre of a band. */
export const CENTRE = /\b(cent(re|er|ral)?|ctr|cf|fc|f c|mid)(freq\w*|hz|khz)?\b|fcent/;

/** A cell that holds something, with how its row was read. */
export interface Entry {
  cell: Cell;
  reading: RowReading;
}

export function entriesOf(column: Column, readings: RowReading[]): Entry[] {
  const entries = column.cells.map((cell, i) => ({ cell, reading: readings[i] }));
  return entries.filter(({ cell }) => cell !== null && !PLACEHOLDER.test(String(cell)));
}

export function isUnused({ settled, readAs, header }: Column): boolean {
  return !settled && readAs === 'label' && !header.startsWith(LABEL_PREFIX);
}

export function headerText({ header }: Column): string {
  return wordsOf(header).join(' ');
}

export function isLacking(entries: Entry[], field: string): boolean {
  return entries.some(({ reading }) => reading.lacks.has(field));
}

export function holdsNumbers(entries: Entry[]): boolean {
  return 2 * entries.filter(({ cell }) => quantityOf(cell)).length > entries.length;
}

export function isInOctaves(column: Column): boolean {
  return (
    /\boct/.test(headerText(column)) ||
    nonEmptyCells(column.cells).some((cell) => /\d ?oct/i.test(String(cell)))
  );
}
