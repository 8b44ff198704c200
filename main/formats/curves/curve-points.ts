import type { Curve } from '../../../shared/api/curve-file';
import { isAmbiguous, type DecimalMark } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { specialUnitIn } from '../tables/level-scale';
import { convert, describeAmbiguity, quantityOf, unitNamed, valueOf } from '../tables/quantity';
import { quote } from '../tables/table';
import type { CurveColumn, CurvePlan } from './curve-columns';
import { weightingIn } from './level-units';
import type { Line } from './numeric-table';

/** The file's name for messages, its decimal mark if that is known, and the warnings so far. */
export interface ReadContext {
  name: string;
  mark: DecimalMark | null;
  warnings: Set<string>;
}
type Point = Curve['points'][number];
interface PointInLine {
  line: Line;
  point: Point;
}

const NO_VALUE = /^(-?nan|n\/?a|#n\/a|[-–—]+|null|none|-inf(inity)?)$/i;
const UNITS: Record<string, string> = { frequency: 'Hz', gain: 'dB', phase: 'degrees' };

function columnName({ title, index }: CurveColumn): string {
  return `column ${title ? quote(title) : index + 1}`;
}

function refusal(name: string, line: Line, column: CurveColumn, message: string): Refusal {
  return new Refusal(`${name}, row ${line.row}, ${columnName(column)}: ${message}`);
}

/**
 * Returns a cell in Hz, dB or degrees, or null if it has no value. Throws a Refusal if it is not such a
 * number.
 */
function readValue(line: Line, column: CurveColumn, { name, mark }: ReadContext): number | null {
  const cell = line.cells[column.index] ?? null;
  if (cell === null || NO_VALUE.test(cell)) return null;
  const quantity = quantityOf(cell);
  const suffix = quantity?.suffix ?? '';
  // A weighting is dealt with for the whole column, so a cell may carry only the one that the column has.
  const isColumnUnit =
    column.role === 'gain' && weightingIn(suffix) !== undefined && column.unit.endsWith(suffix);
  const unit = unitNamed(isColumnUnit ? 'dB' : suffix);
  const hasRightDimension = unit?.dimension === unitNamed(UNITS[column.role])?.dimension;
  const hasWrongUnit =
    suffix !== '' && (!hasRightDimension || (!isColumnUnit && specialUnitIn(suffix) !== undefined));
  if (!quantity || hasWrongUnit) {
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

/** Warns if the frequencies both rise and fall. Throws a Refusal if the decimal mark could be the cause. */
function checkOrder(found: PointInLine[], column: CurveColumn, context: ReadContext): void {
  const steps = found
    .slice(1)
    .map(({ point }, i) => Math.sign(point.frequencyHz - found[i].point.frequencyHz));
  if (steps.includes(1) && steps.includes(-1)) {
    // 500, 1.000, 2.000 is in order under the other decimal mark.
    const { line } = found[steps.indexOf(-1) + 1];
    const cell = line.cells[column.index];
    const quantity = quantityOf(cell);
    if (quantity && isAmbiguous(quantity.readings)) {
      throw refusal(context.name, line, column, `it is out of order. ${describeAmbiguity(cell, quantity)}`);
    }
    context.warnings.add(`The frequencies are out of order at row ${line.row}, and have been sorted.`);
  }
}

/** Sorts by frequency and drops repeated points. Throws a Refusal if one frequency has two levels. */
function sortPoints(found: PointInLine[], column: CurveColumn, context: ReadContext): Point[] {
  const sorted = found.toSorted((a, b) => a.point.frequencyHz - b.point.frequencyHz);
  return sorted.flatMap(({ line, point }, i) => {
    const before = sorted[i - 1];
    if (before?.point.frequencyHz !== point.frequencyHz) return [point];
    if (before.point.gainDb !== point.gainDb) {
      const message = `${point.frequencyHz} Hz is in row ${before.line.row} too, with another level. Delete one, or put a title such as "Right" above a second curve.`;
      throw refusal(context.name, line, column, message);
    }
    context.warnings.add('Rows that repeat a frequency and its level are skipped.');
    return [];
  });
}

/**
 * Returns a curve's points in order of frequency, and adds a warning for the rows that it skips. Throws a
 * Refusal that names the row and column of a bad value.
 */
export function readPoints(
  rows: Line[],
  { frequency, gain, phase }: CurvePlan,
  context: ReadContext,
): Point[] {
  const found: PointInLine[] = [];
  const incompleteRows: number[] = [];
  for (const line of rows) {
    const frequencyHz = readValue(line, frequency, context);
    const gainDb = readValue(line, gain, context);
    const phaseDeg = phase ? readValue(line, phase, context) : null;
    if (frequencyHz !== null && frequencyHz < 0) {
      throw refusal(context.name, line, frequency, `a frequency cannot be ${frequencyHz} Hz.`);
    }
    if (frequencyHz === 0) context.warnings.add(`Row ${line.row} is at 0 Hz, and is skipped.`);
    else if (frequencyHz === null || gainDb === null) incompleteRows.push(line.row);
    else found.push({ line, point: { frequencyHz, gainDb, ...(phaseDeg !== null && { phaseDeg }) } });
  }
  if (incompleteRows.length) {
    const count = plural(incompleteRows.length, 'row');
    context.warnings.add(
      `Skipped for a missing frequency or level in ${columnName(gain)}: ${count}, from row ${incompleteRows[0]}.`,
    );
  }
  checkOrder(found, frequency, context);
  const points = sortPoints(found, frequency, context);
  const withoutPhase = phase && found.find(({ point }) => point.phaseDeg === undefined);
  if (!withoutPhase) return points;
  context.warnings.add(`Row ${withoutPhase.line.row} has no phase, so ${columnName(phase)} is skipped.`);
  return points.map(({ frequencyHz, gainDb }) => ({ frequencyHz, gainDb }));
}
