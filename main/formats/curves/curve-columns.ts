import { isDeepStrictEqual } from 'node:util';
import type { CurveOptions } from '../../../shared/api/curve-file';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { radToDeg } from '../../../shared/util/units';
import { nonEmptyCells, quote } from '../tables/table';
import { areFrequencies, areRowNumbers, cellUnitIn, numbersIn, approximateNumber } from './column-cells';
import { earOf, namesLevel, roleOf, normalizedTitle, type Role } from './curve-header';
import { unusableUnitIn } from './level-units';
import { isNumber, type Line } from './numeric-table';

export interface CurveColumn {
  index: number;
  title: string;
  /** The title, followed by the unit that its cells carry. */
  unit: string;
  role: Role;
  /** What a bare number is multiplied by to give Hz or degrees. */
  size: number;
  ear?: Ear;
  /** Set for a level that is the same in every row. */
  isConstant?: boolean;
}
/** The columns that make one curve. */
export interface CurvePlan {
  frequency: CurveColumn;
  gain: CurveColumn;
  phase?: CurveColumn;
}

/** Returns the factor that converts the unit named in `text` to Hz or degrees. */
function unitSizeOf(role: Role, text: string): number {
  if (role === 'frequency' && /\bkhz\b/.test(normalizedTitle(text))) return 1000;
  if (role === 'phase' && /\brad(s|ians?)?\b/.test(normalizedTitle(text))) return radToDeg(1);
  return 1;
}

function textsIn(rows: Line[], index: number): string[] {
  const cells = rows.map((row) => row.cells[index] ?? null);
  return nonEmptyCells(cells).map(String);
}

/**
 * Gives the role of frequency to untitled or unclear columns that hold frequencies, such as the second X of
 * X, Y, X, Y.
 */
function findFrequencies(columns: CurveColumn[], rows: Line[]): void {
  for (const column of columns) {
    const first = columns.find(({ role }) => role === 'frequency');
    const isUnmarked =
      column.role !== 'frequency' &&
      (column.title === '' || (column.role === 'gain' && !/db|spl/i.test(column.title)));
    if (!isUnmarked) continue;
    const numbers = numbersIn(rows, column.index);
    const repeatsFirst =
      first && numbers.length > 1 && isDeepStrictEqual(numbers, numbersIn(rows, first.index));
    // An unwrapped phase can keep rising too, but a frequency needs a level between itself and the last one.
    const mayBePhase = first && column.role === 'phase' && columns.length % 2 === 1;
    if (repeatsFirst || (areFrequencies(numbers) && !mayBePhase)) {
      column.role = 'frequency';
      column.size = repeatsFirst ? first.size : 1;
    }
  }
}

/**
 * True for row numbers, and for a column before the frequencies if the levels come after them. False if the
 * title names a level.
 */
function isUnlikelyLevel(column: CurveColumn, columns: CurveColumn[], rows: Line[]): boolean {
  if (namesLevel(column.title)) return false;
  const others = columns.filter((other) => other !== column && other.role === 'gain');
  const frequencyCount = columns.filter(({ role }) => role === 'frequency').length;
  const frequencyIndex = columns.findIndex(({ role }) => role === 'frequency');
  const hasOtherLevels =
    others.length >= frequencyCount && others.some(({ index }) => index > frequencyIndex);
  if (column.index < frequencyIndex && hasOtherLevels) return true;
  return column.title !== '' && rows.length > 2 && areRowNumbers(numbersIn(rows, column.index));
}

/**
 * Returns the levels' unit or weighting if a separate column gives it, or else an empty string. Throws a
 * Refusal if that column gives several.
 */
function unitInOwnColumn(columns: CurveColumn[], rows: Line[]): string {
  for (const { index, title } of columns) {
    const cells = [...new Set(textsIn(rows, index))];
    const isWeighting = /weight/i.test(title) && cells.every((cell) => /^[A-DZ]$/i.test(cell));
    const units = isWeighting ? cells.map((cell) => `dB(${cell})`) : cells;
    if (units.length === 0 || !units.every((unit) => /^(db.{0,12}|m?v|m?pa)$/i.test(unit))) continue;
    if (units.length === 1) return units[0];
    throw new Refusal(
      `Column ${index + 1} gives several units for the levels: ${units.join(', ')}. Convert them to one.`,
    );
  }
  return '';
}

/** True for a column with the same number in each of three rows or more, such as an instrument's setting. */
function isConstant({ index }: CurveColumn, rows: Line[]): boolean {
  return rows.length > 2 && new Set(numbersIn(rows, index)).size === 1;
}

/**
 * Notes each column's unit, finds a column of ears, and rules out level columns that hold no levels in dB.
 */
function classifyByCells(columns: CurveColumn[], rows: Line[]): void {
  const statedUnit = unitInOwnColumn(columns, rows);
  for (const column of columns) {
    const cells = textsIn(rows, column.index);
    const hasNumbers = cells.some(isNumber);
    const namesEars =
      !hasNumbers && cells.length > 0 && cells.every((cell) => cell.length < 12 && earOf(cell));
    const fallbackUnit = column.role === 'gain' && hasNumbers ? statedUnit : '';
    const cellUnit = cellUnitIn(rows, column.index) || fallbackUnit;
    column.unit = `${column.title} ${cellUnit}`.trim();
    if (namesEars && !columns.some(({ role }) => role === 'ear')) column.role = 'ear';
    else if (column.role === 'gain' && (!hasNumbers || unusableUnitIn(cellUnit))) column.role = 'other';
  }
}

/** If no column holds the frequencies, takes the first that has numbers. */
function ensureFrequencyColumn(columns: CurveColumn[], rows: Line[], warnings: Set<string>): void {
  if (columns.some(({ role }) => role === 'frequency')) return;
  const first = columns.find(({ index }) => numbersIn(rows, index).length > 0) ?? columns[0];
  first.role = 'frequency';
  if (first.title) {
    warnings.add(`Column ${first.index + 1} (${quote(first.title)}) is taken as the frequency in Hz.`);
  }
}

function warnOfSkippedColumn(column: CurveColumn, warnings: Set<string>): void {
  const name = column.title ? quote(column.title) : column.index + 1;
  const unit = unusableUnitIn(column.unit);
  if (unit) {
    warnings.add(`Column ${name} is in ${unit}, which is no level in dB at the ear, and is skipped.`);
  } else if (column.title) {
    warnings.add(`Column ${name} is no level in dB, and is skipped.`);
  }
}

function markConstantLevels(columns: CurveColumn[], rows: Line[], warnings: Set<string>): void {
  const gains = columns.filter(({ role }) => role === 'gain');
  for (const column of gains) column.isConstant = isConstant(column, rows);
  if (gains[0]?.isConstant && gains.some((column) => !column.isConstant)) {
    warnings.add(
      `Column ${gains[0].index + 1} is the same in every row, so it may be a setting and no measurement. It comes last.`,
    );
  }
}

/** Uses the cells to correct the roles that came from titles or positions. Changes and returns `columns`. */
function correctRoles(columns: CurveColumn[], rows: Line[], warnings: Set<string>): CurveColumn[] {
  classifyByCells(columns, rows);
  findFrequencies(columns, rows);
  ensureFrequencyColumn(columns, rows, warnings);
  for (const column of columns) {
    if (column.role === 'gain' && isUnlikelyLevel(column, columns, rows)) column.role = 'other';
    if (column.role === 'other') warnOfSkippedColumn(column, warnings);
  }
  markConstantLevels(columns, rows, warnings);
  return columns;
}

/**
 * Decides what each column of a table with a header holds. Adds a warning for each guess and each skipped
 * column.
 */
export function namedColumns(titles: string[], rows: Line[], warnings: Set<string>): CurveColumn[] {
  const columns = titles.map((title, index): CurveColumn => {
    const role = title || index > 0 ? roleOf(title) : 'other';
    return { index, title, unit: title, role, size: unitSizeOf(role, title), ear: earOf(title) };
  });
  return correctRoles(columns, rows, warnings);
}

/** True if the third column stays close to the second, as the other ear's level does and a phase does not. */
function looksLikeSecondLevel(rows: Line[], frequencyIndex: number): boolean {
  return rows.every(({ cells }) => {
    const levelDb = approximateNumber(cells[frequencyIndex + 1]) ?? 0;
    const next = approximateNumber(cells[frequencyIndex + 2]) ?? 0;
    return levelDb > 30 && Math.abs(levelDb - next) < 20;
  });
}

/** Counts the columns of row numbers or names that come before the frequencies. */
function countLeadingColumns(rows: Line[]): number {
  const isLeading = (index: number): boolean => {
    const numbers = numbersIn(rows, index);
    return numbers.length === 0 || (areRowNumbers(numbers) && areFrequencies(numbersIn(rows, index + 1)));
  };
  let count = 0;
  while (count < rows[0].cells.length - 2 && isLeading(count)) count++;
  return count;
}

/**
 * Decides what each column of a table without a header holds. The default is frequency, level and phase, as
 * in an .frd file. `preamble` is the line above the table, which may name a unit. Adds a warning for each
 * guess.
 */
export function unnamedColumns(
  name: string,
  rows: Line[],
  preamble: string,
  { thirdColumn }: CurveOptions,
  warnings: Set<string>,
): CurveColumn[] {
  const frequencyIndex = countLeadingColumns(rows);
  const width = rows[0].cells.length - frequencyIndex;
  const isFrd = /\.frd$/i.test(name);
  const thirdLooksLikeLevel = !isFrd && (width > 3 || looksLikeSecondLevel(rows, frequencyIndex));
  const third = thirdColumn ?? (thirdLooksLikeLevel ? 'gain' : 'phase');
  if (width > 2 && !thirdColumn && !(isFrd && width === 3)) {
    const taken = third === 'phase' ? 'column 3 is taken as phase in degrees' : 'each is taken as a level';
    warnings.add(`No header says what the columns after the frequency hold; ${taken}.`);
  }
  if (unitSizeOf('frequency', preamble) !== 1) {
    warnings.add(`Frequencies are taken as kHz, from ${quote(preamble)}.`);
  }
  const roles: Role[] = [...Array<Role>(frequencyIndex).fill('other'), 'frequency', 'gain', third];
  const columns = rows[0].cells.map((_, index): CurveColumn => {
    const role = roles[index] ?? 'gain';
    return { index, title: '', unit: '', role, size: unitSizeOf(role, preamble) };
  });
  return correctRoles(columns, rows, warnings);
}

/**
 * Returns the columns of each curve, with the likeliest measurement first. Each level goes with the frequency
 * to its left, and with the phase of the same ear or else the phase that follows it.
 */
export function planCurves(columns: CurveColumn[]): CurvePlan[] {
  const ofRole = (role: Role): CurveColumn[] => columns.filter((column) => column.role === role);
  const frequencies = ofRole('frequency');
  const gains = ofRole('gain');
  const phases = ofRole('phase');
  const plans = gains.map((gain, i) => {
    const toLeft = frequencies.findLast(({ index }) => index < gain.index) ?? frequencies[0];
    const frequency = frequencies.length === gains.length ? frequencies[i] : toLeft;
    const ofEar = phases.find(({ ear }) => ear && ear === gain.ear);
    const paired =
      phases.length === gains.length ? phases[i] : phases.find(({ index }) => index === gain.index + 1);
    const isOtherEar = paired?.ear && gain.ear && paired.ear !== gain.ear;
    return { frequency, gain, phase: ofEar ?? (isOtherEar ? undefined : paired) };
  });
  // AutoEq's measurement is its "raw" column; the others are derived from it.
  const isRaw = ({ gain }: CurvePlan): number => Number(normalizedTitle(gain.title) === 'raw');
  const isFlat = ({ gain }: CurvePlan): number => Number(gain.isConstant ?? false);
  return plans.sort((a, b) => isRaw(b) - isRaw(a) || isFlat(a) - isFlat(b));
}
