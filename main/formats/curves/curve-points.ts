import type { Curve } from '../../../shared/api/curve-file';
import { isAmbiguous, type DecimalMark } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { convert, describeAmbiguity, quantityOf, unitNamed, valueOf } from '../tables/quantity';
import { quote } from '../tables/table';
import type { CurveColumn, CurvePlan } from './curve-columns';
import { weightingIn } from './level-units';
import type { Line } from './numeric-table';

export interface Reading {
  name: string;
  mark: DecimalMark | null;
  warnings: Set<string>;
}
type Point = Curve['points'][number];

const NO_VALUE = /^(-?nan|n\/?a|#n\/a|[-–—]+|null|none|-inf(inity)?)$/i;
const UNITS: Record<string, string> = { frequency: 'Hz', gain: 'dB', phase: 'degrees' };

function columnName({ title, index }: CurveColumn): string {
  return `column ${title ? quote(title) : index + 1}`;
}

function refusal(name: string, line: Line, column: CurveColumn, message: string): Refusal {
  return new Refusal(`${name}, row ${line.row}, ${columnName(column)}: ${message}`);
}

/** Null where the cell says that it has no value. */
function readValue(line: Line, column: CurveColumn, { name, mark }: Reading): number | null {
  const cell = line.cells[column.index] ?? null;
  if (cell === null || NO_VALUE.test(cell)) return null;
  const quantity = quantityOf(cell);
  const suffix = quantity?.suffix ?? '';
  // A weighting is dealt with for the whole column, so a cell may carry only the one that the column has.
  const isColumnUnit =
    column.role === 'gain' && weightingIn(suffix) !== undefined && column.unit.endsWith(suffix);
  const unit = unitNamed(isColumnUnit ? 'dB' : suffix);
  if (!quantity || (quantity.suffix && unit?.dimension !== unitNamed(UNITS[column.role])?.dimension)) {
    throw refusal(
      name,
      line,
      column,
      `${quote(cell)} is not a number in ${UNITS[column.role]}. Fix or delete the row.`,
    );
  }
  const value = valueOf(quantity, mark);
  if (value === null) throw refusal(name, line, column, describeAmbiguity(cell, quantity));
  const converted = convert(value, unit?.size ?? column.size);
  if (!Number.isFinite(converted)) throw refusal(name, line, column, `${quote(cell)} is too large.`);
  return converted;
}

function sortPoints(found: { line: Line; point: Point }[], column: CurveColumn, reading: Reading): Point[] {
  const steps = found
    .slice(1)
    .map(({ point }, i) => Math.sign(point.frequencyHz - found[i].point.frequencyHz));
  if (steps.includes(1) && steps.includes(-1)) {
    // 500, 1.000, 2.000 is in order under the other decimal mark.
    const { line } = found[steps.indexOf(-1) + 1];
    const cell = line.cells[column.index];
    const quantity = quantityOf(cell);
    if (quantity && isAmbiguous(quantity.readings)) {
      throw refusal(reading.name, line, column, `it is out of order. ${describeAmbiguity(cell, quantity)}`);
    }
    reading.warnings.add(`The frequencies are out of order at row ${line.row}, and have been sorted.`);
  }
  const sorted = found.toSorted((a, b) => a.point.frequencyHz - b.point.frequencyHz);
  return sorted.flatMap(({ line, point }, i) => {
    const before = sorted[i - 1];
    if (before?.point.frequencyHz !== point.frequencyHz) return [point];
    if (before.point.gainDb !== point.gainDb) {
      const message = `${point.frequencyHz} Hz is in row ${before.line.row} too, with another level. Delete one, or put a title such as "Right" above a second curve.`;
      throw refusal(reading.name, line, column, message);
    }
    reading.warnings.add('Rows that repeat a frequency and its level are skipped.');
    return [];
  });
}

export function readPoints(rows: Line[], { frequency, gain, phase }: CurvePlan, reading: Reading): Point[] {
  const found: { line: Line; point: Point }[] = [];
  const gaps: number[] = [];
  for (const line of rows) {
    const frequencyHz = readValue(line, frequency, reading);
    const gainDb = readValue(line, gain, reading);
    const phaseDeg = phase ? readValue(line, phase, reading) : null;
    if (frequencyHz !== null && frequencyHz < 0) {
      throw refusal(reading.name, line, frequency, `a frequency cannot be ${frequencyHz} Hz.`);
    }
    if (frequencyHz === 0) reading.warnings.add(`Row ${line.row} is at 0 Hz, and is skipped.`);
    else if (frequencyHz === null || gainDb === null) gaps.push(line.row);
    else found.push({ line, point: { frequencyHz, gainDb, ...(phaseDeg !== null && { phaseDeg }) } });
  }
  if (gaps.length) {
    const count = plural(gaps.length, 'row');
    reading.warnings.add(
      `Skipped for a missing frequency or level in ${columnName(gain)}: ${count}, from row ${gaps[0]}.`,
    );
  }
  const points = sortPoints(found, frequency, reading);
  const unphased = phase && found.find(({ point }) => point.phaseDeg === undefined);
  if (!unphased) return points;
  reading.warnings.add(`Row ${unphased.line.row} has no phase, so ${columnName(phase)} is skipped.`);
  return points.map(({ frequencyHz, gainDb }) => ({ frequencyHz, gainDb }));
}
