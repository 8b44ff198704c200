import { isAmbiguous, toAsciiSigns, readingsOf } from '../../../shared/util/numbers';
import type { DecimalMark, Readings } from '../../../shared/util/numbers';
import { radToDeg, roundOffFloatError } from '../../../shared/util/units';
import { quote, type Cell } from './table';

export type Dimension = 'frequency' | 'time' | 'level' | 'angle' | 'fraction';
export interface Unit {
  name: string;
  dimension: Dimension;
  /** Its size in Hz, ms, dB or degrees. */
  size: number;
}
/** A number in a cell, read with each decimal mark. `suffix` is the text after it, usually a unit. */
export interface Quantity {
  readings: Readings;
  suffix: string;
}

const UNITS: [Unit, RegExp][] = [
  [{ name: 'Hz', dimension: 'frequency', size: 1 }, /^(hz|hertz|cps)$/],
  [{ name: 'kHz', dimension: 'frequency', size: 1000 }, /^(khz|k|kilohertz)$/],
  [{ name: 's', dimension: 'time', size: 1000 }, /^(s|secs?|seconds?)$/],
  [{ name: 'ms', dimension: 'time', size: 1 }, /^(ms|msecs?|milliseconds?)$/],
  [{ name: 'µs', dimension: 'time', size: 0.001 }, /^([uµμ](s|secs?)|microseconds?)$/],
  [{ name: 'dB', dimension: 'level', size: 1 }, /^(db|decibels?)$/],
  [{ name: 'dB SPL', dimension: 'level', size: 1 }, /^(dbspl|spl|spldb|db(spl)?re20[uµμ]pa)$/],
  [{ name: 'dBFS', dimension: 'level', size: 1 }, /^(dbfs|dbrefs)$/],
  [{ name: 'dB peSPL', dimension: 'level', size: 1 }, /^(db)?p?-?p-?e-?spl$/],
  [{ name: 'dB HL', dimension: 'level', size: 1 }, /^(dbhl|dbhearinglevel)$/],
  [{ name: 'dB(A)', dimension: 'level', size: 1 }, /^dba$/],
  [{ name: '°', dimension: 'angle', size: 1 }, /^([°º]|degs?|degrees?)$/],
  [{ name: 'rad', dimension: 'angle', size: radToDeg(1) }, /^(rads?|radians?)$/],
];

/** Returns the unit that a text such as "kHz" or "(in msec)" names, or undefined if it names none. */
export function unitNamed(text: string): Unit | undefined {
  const key = text.toLowerCase().replace(/^[([]?in\s|[\s_.()[\]（）]/g, '');
  return UNITS.find(([, spelling]) => spelling.test(key))?.[0];
}

/**
 * Converts between units, given their sizes (see `Unit`). If the sizes are equal, the value is not rounded.
 */
export function convert(value: number, fromSize: number, toSize: number = 1): number {
  return fromSize === toSize ? value : roundOffFloatError((value * fromSize) / toSize);
}

/** Reads a cell as a number with an optional suffix. Returns null if it does not start with a number. */
export function quantityOf(cell: Cell): Quantity | null {
  if (typeof cell === 'number') return { readings: { '.': cell, ',': cell }, suffix: '' };
  if (typeof cell !== 'string' || cell.length > 60) return null;
  const match = /^'?([-+\d.,'’ ]*[\d.](?:e[-+]?\d+)?) ?([\p{L}°%(].*)?$/iu.exec(toAsciiSigns(cell));
  const readings = match && readingsOf(match[1]);
  if (!readings || (readings['.'] ?? readings[',']) === null) return null;
  return { readings, suffix: match[2] ?? '' };
}

/**
 * Returns the decimal mark that the numbers must be using, 'both' if they disagree, or null if they do not
 * show it. In a column that `isBelow1000`, such as a level, 65,125 also shows a decimal comma.
 */
export function detectDecimalMark(
  columns: { cells: Cell[]; isBelow1000: boolean }[],
): DecimalMark | 'both' | null {
  const marks = new Set<DecimalMark>();
  for (const { cells, isBelow1000 } of columns) {
    for (const cell of cells) {
      const readings = quantityOf(cell)?.readings;
      if (!readings) continue;
      const point = readings['.'];
      const comma = readings[','];
      if (point === null || comma === null) marks.add(point === null ? ',' : '.');
      else if (isBelow1000 && point !== comma) marks.add(Math.abs(point) < Math.abs(comma) ? '.' : ',');
    }
  }
  if (marks.size > 1) return 'both';
  return [...marks][0] ?? null;
}

/** Returns the number, or null if it depends on the decimal mark and `mark` is null. */
export function valueOf({ readings }: Quantity, mark: DecimalMark | null): number | null {
  if (isAmbiguous(readings)) return mark && readings[mark];
  return readings['.'] ?? readings[','];
}

/** Returns the message for a number whose value depends on the decimal mark. */
export function describeAmbiguity(cell: Cell, { readings }: Quantity): string {
  return `${quote(cell)} is ${readings['.']} with a decimal point and ${readings[',']} with a decimal comma. Say which mark the file uses, or write it without a thousands separator.`;
}

/** Adds a zero to a number such as 1.125, which some countries read as 1125. 1.1250 has only one meaning. */
export function withUnambiguousDecimal(number: number | string): number | string {
  return isAmbiguous(readingsOf(String(number))) ? `${number}0` : number;
}
