// What a column of a response table is, judged by its numbers.
import { quantityOf, unitNamed } from '../tables/quantity';
import type { Line } from './numeric-table';

/** No level in dB reaches this. */
export const ABOVE_ANY_LEVEL = 200;

/** Returns a cell's number, in Hz if it has a unit. It is good enough to judge by, since the decimal mark may be open. */
export function roughNumber(cell: string | null): number | null {
  const quantity = quantityOf(cell);
  if (!quantity) return null;
  const { readings, suffix } = quantity;
  const value = (cell?.includes(',') ? readings[','] : null) ?? readings['.'] ?? readings[','];
  const unit = unitNamed(suffix);
  return value === null ? null : value * (unit?.dimension === 'frequency' ? unit.size : 1);
}

export function numbersIn(rows: Line[], index: number): number[] {
  return rows.flatMap(({ cells }) => roughNumber(cells[index] ?? null) ?? []);
}

/** True for numbers that keep rising or keep falling, and reach past any level. */
export function areFrequencies(numbers: number[]): boolean {
  const steps = numbers.slice(1).map((value, i) => Math.sign(value - numbers[i]));
  const isOrdered = steps.length > 0 && steps.every((step) => step !== 0 && step === steps[0]);
  return (
    isOrdered && numbers.every((value) => value >= 0) && numbers.some((value) => value > ABOVE_ANY_LEVEL)
  );
}

/** True for 0, 1, 2… or 1, 2, 3… */
export function areRowNumbers(numbers: number[]): boolean {
  return (
    numbers.length > 1 && [0, 1].includes(numbers[0]) && numbers.every((value, i) => value === numbers[0] + i)
  );
}

/** Returns the unit that the first cell with one has, or an empty text. */
export function cellUnitIn(rows: Line[], index: number): string {
  for (const { cells } of rows) {
    const suffix = quantityOf(cells[index] ?? null)?.suffix;
    if (suffix) return suffix;
  }
  return '';
}
