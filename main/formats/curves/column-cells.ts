// Helpers that infer what a column of a response table holds from its numbers.
import { quantityOf, unitNamed } from '../tables/quantity';
import type { Line } from './numeric-table';

/** No level reaches this, so a larger number is probably a frequency. */
export const LEVEL_CEILING_DB = 200;

/**
 * Returns a cell's number, converted to Hz if it has a frequency unit, or null if it has no number. The
 * decimal mark is guessed, so use this only to classify columns.
 */
export function approximateNumber(cell: string | null): number | null {
  const quantity = quantityOf(cell);
  if (!quantity) return null;
  const { readings, suffix } = quantity;
  const withDecimalComma = cell?.includes(',') ? readings[','] : null;
  const value = withDecimalComma ?? readings['.'] ?? readings[','];
  if (value === null) return null;
  const unit = unitNamed(suffix);
  return unit?.dimension === 'frequency' ? value * unit.size : value;
}

/** Returns the approximate numbers in a column, and skips the cells that have none. */
export function numbersIn(rows: Line[], index: number): number[] {
  return rows.flatMap(({ cells }) => approximateNumber(cells[index] ?? null) ?? []);
}

/** True for numbers that keep rising or keep falling, are not negative, and get too large to be levels. */
export function areFrequencies(numbers: number[]): boolean {
  const steps = numbers.slice(1).map((value, i) => Math.sign(value - numbers[i]));
  const isOrdered = steps.length > 0 && steps.every((step) => step !== 0 && step === steps[0]);
  return (
    isOrdered && numbers.every((value) => value >= 0) && numbers.some((value) => value > LEVEL_CEILING_DB)
  );
}

/** True for 0, 1, 2… or 1, 2, 3… */
export function areRowNumbers(numbers: number[]): boolean {
  return (
    numbers.length > 1 && [0, 1].includes(numbers[0]) && numbers.every((value, i) => value === numbers[0] + i)
  );
}

/** Returns the first unit that follows a number in this column, or an empty string. */
export function cellUnitIn(rows: Line[], index: number): string {
  for (const { cells } of rows) {
    const suffix = quantityOf(cells[index] ?? null)?.suffix;
    if (suffix) return suffix;
  }
  return '';
}
