import { isDeepStrictEqual } from 'node:util';
import type { CurveOptions } from '../../../shared/api/curve-file';
import type { Ear } from '../../../shared/model/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { radToDeg } from '../../../shared/util/units';
import { nonEmptyCells, quote } from '../tables/table';
import { areFrequencies, areRowNumbers, cellUnitIn, numbersIn, roughNumber } from './column-cells';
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

function sizeOf(role: Role, text: string): number {
  if (role === 'frequency') return /\bkhz\b/.test(normalizedTitle(text)) ? 1000 : 1;
  return role === 'phase' && /\brad(s|ians?)?\b/.test(normalizedTitle(text)) ? radToDeg(1) : 1;
}

/** Makes a frequency of each unmarked column that holds frequencies, as the second X of X, Y, X, Y does. */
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
      Object.assign(column, { role: 'frequency', size: repeatsFirst ? first.size : 1 });
    }
  }
}

/** True for row numbers, and for any unmarked column before the frequencies if there is a level after them. */
function isNoLevel(column: CurveColumn, columns: CurveColumn[], rows: Line[]): boolean {
  if (namesLevel(column.title)) return false;
  const others = columns.filter((other) => other !== column && other.role === 'gain');
  const frequencyCount = columns.filter(({ role }) => role === 'frequency').length;
  const frequencyIndex = columns.findIndex(({ role }) => role === 'frequency');
  const isSpare = others.length >= frequencyCount && others.some(({ index }) => index > frequencyIndex);
  if (column.index < frequencyIndex && isSpare) return true;
  return column.title !== '' && rows.length > 2 && areRowNumbers(numbersIn(rows, column.index));
}

/** Returns the levels' unit or weighting if a column of its own gives it, or an empty text. Refuses several. */
function unitInOwnColumn(columns: CurveColumn[], rows: Line[]): string {
  for (const { index, title } of columns) {
    const cells = [...new Set(nonEmptyCells(rows.map((row) => row.cells[index] ?? null)).map(String))];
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

/** True for a column with the same number in each of three rows or more, as a dial's setting has. */
function isConstant({ index }: CurveColumn, rows: Line[]): boolean {
  return rows.length > 2 && new Set(numbersIn(rows, index)).size === 1;
}

/** Corrects the roles that the titles or the places gave, by what the cells hold. */
function judgeByCells(columns: CurveColumn[], rows: Line[], warnings: Set<string>): CurveColumn[] {
  const statedUnit = unitInOwnColumn(columns, rows);
  for (const column of columns) {
    const cells = nonEmptyCells(rows.map((row) => row.cells[column.index] ?? null)).map(String);
    const hasNumbers = cells.some(isNumber);
    const namesEars =
      !hasNumbers && cells.length > 0 && cells.every((cell) => cell.length < 12 && earOf(cell));
    const cellUnit =
      cellUnitIn(rows, column.index) || (column.role === 'gain' && hasNumbers ? statedUnit : '');
    column.unit = `${column.title} ${cellUnit}`.trim();
    if (namesEars && !columns.some(({ role }) => role === 'ear')) column.role = 'ear';
    else if (column.role === 'gain' && (!hasNumbers || unusableUnitIn(cellUnit))) column.role = 'other';
  }
  findFrequencies(columns, rows);
  if (!columns.some(({ role }) => role === 'frequency')) {
    const first = columns.find(({ index }) => numbersIn(rows, index).length > 0) ?? columns[0];
    first.role = 'frequency';
    if (first.title) {
      warnings.add(`Column ${first.index + 1} (${quote(first.title)}) is taken as the frequency in Hz.`);
    }
  }
  for (const column of columns) {
    if (column.role === 'gain' && isNoLevel(column, columns, rows)) column.role = 'other';
    if (column.role !== 'other') continue;
    const name = column.title ? quote(column.title) : column.index + 1;
    const unit = unusableUnitIn(column.unit);
    if (unit) {
      warnings.add(`Column ${name} is in ${unit}, which is no level in dB at the ear, and is skipped.`);
    } else if (column.title) warnings.add(`Column ${name} is no level in dB, and is skipped.`);
  }
  const gains = columns.filter(({ role }) => role === 'gain');
  for (const column of gains) column.isConstant = isConstant(column, rows);
  if (gains[0]?.isConstant && gains.some((column) => !column.isConstant)) {
    warnings.add(
      `Column ${gains[0].index + 1} is the same in every row, so it may be a setting and no measurement. It comes last.`,
    );
  }
  return columns;
}

export function namedColumns(titles: string[], rows: Line[], warnings: Set<string>): CurveColumn[] {
  const columns = titles.map((title, index): CurveColumn => {
    const role = title || index > 0 ? roleOf(title) : 'other';
    return { index, title, unit: title, role, size: sizeOf(role, title), ear: earOf(title) };
  });
  return judgeByCells(columns, rows, warnings);
}

/** Two ears' sound levels lie side by side; a phase does not follow its level. */
function looksLikeSecondLevel(rows: Line[], first: number): boolean {
  return rows.every(({ cells }) => {
    const [a, b] = [cells[first + 1], cells[first + 2]].map((cell) => roughNumber(cell) ?? 0);
    return a > 30 && Math.abs(a - b) < 20;
  });
}

/** With no header: frequency, level and phase, as in .frd. `preamble` may still name a unit. */
export function unnamedColumns(
  name: string,
  rows: Line[],
  preamble: string,
  { thirdColumn }: CurveOptions,
  warnings: Set<string>,
): CurveColumn[] {
  // Row numbers or names may come before the frequencies.
  const isLeading = (index: number): boolean => {
    const numbers = numbersIn(rows, index);
    return numbers.length === 0 || (areRowNumbers(numbers) && areFrequencies(numbersIn(rows, index + 1)));
  };
  let first = 0;
  while (first < rows[0].cells.length - 2 && isLeading(first)) first++;
  const width = rows[0].cells.length - first;
  const isFrd = /\.frd$/i.test(name);
  const third =
    thirdColumn ?? (!isFrd && (width > 3 || looksLikeSecondLevel(rows, first)) ? 'gain' : 'phase');
  if (width > 2 && !thirdColumn && !(isFrd && width === 3)) {
    const taken = third === 'phase' ? 'column 3 is taken as phase in degrees' : 'each is taken as a level';
    warnings.add(`No header says what the columns after the frequency hold; ${taken}.`);
  }
  if (sizeOf('frequency', preamble) !== 1) {
    warnings.add(`Frequencies are taken as kHz, from ${quote(preamble)}.`);
  }
  const roles: Role[] = [...Array<Role>(first).fill('other'), 'frequency', 'gain', third];
  const columns = rows[0].cells.map((_, index): CurveColumn => {
    const role = roles[index] ?? 'gain';
    return { index, title: '', unit: '', role, size: sizeOf(role, preamble) };
  });
  return judgeByCells(columns, rows, warnings);
}

/** Each level goes with the frequency to its left, and with the phase of its ear or else the one after it. */
export function planCurves(columns: CurveColumn[]): CurvePlan[] {
  const ofRole = (role: Role): CurveColumn[] => columns.filter((column) => column.role === role);
  const [frequencies, gains, phases] = [ofRole('frequency'), ofRole('gain'), ofRole('phase')];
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
