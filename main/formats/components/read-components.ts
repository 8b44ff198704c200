// Reads a table of components from text or from a workbook.
import type { Response } from '../../../shared/api/contract';
import {
  COMPONENT_KEYS,
  COMPONENT_WORDS,
  type ComponentKey,
} from '../../../shared/model/stimuli/component-formulas';
import { HIGHEST_GAIN_DB } from '../../../shared/model/stimuli/components';
import { componentSchema, type Component } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import type { DecimalMark } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { plural, roundOffFloatError } from '../../../shared/util/units';
import { explainIssue } from '../../../shared/util/validation';
import { COMMENT_MARK, readLines, splitCells } from '../curves/numeric-table';
import { convert, detectDecimalMark, quantityOf, unitNamed, valueOf } from '../tables/quantity';
import { isZip, quote, tableText, type Cell, type Row, type TableSource } from '../tables/table';
import { openWorkbook } from '../tables/xlsx';
import { columnsOfHeader, DIMENSIONS, isHeader, withUnit, type Column } from './component-columns';

type ReadComponents = Response<'stimulus.readComponents'>;

const LEVEL_UNITS: Record<string, 'spl' | 'fs' | undefined> = { 'dB SPL': 'spl', dBFS: 'fs' };
const LOWEST_USUAL_HZ = 20;

interface Table {
  rows: Row[];
  /** The decimal mark that the separator leaves possible, if it leaves only one. */
  mark: DecimalMark | null;
  notes: string[];
}

function tableOfText(source: TableSource): Table {
  const { lines, separator } = readLines(source.name, tableText(source).text);
  const rows = lines.flatMap(({ row, text, cells, isComment }) => {
    if (!isComment) return { row, cells };
    // numpy and MATLAB write their header as a comment, and "#" may also be the title of the first column.
    const isTitle = /^#[\t,;]/.test(text);
    const titles = splitCells(isTitle ? text : text.replace(COMMENT_MARK, '').trim(), separator);
    return isHeader(titles) ? { row, cells: titles } : [];
  });
  return { rows, mark: separator === ',' ? '.' : null, notes: [] };
}

function tableOfWorkbook(source: TableSource): Table {
  const sheets = openWorkbook(source)
    .filter(({ hidden }) => !hidden)
    .map(({ name, read }) => ({ name, ...read() }))
    .filter(({ rows }) => rows.length > 0);
  const sheet = sheets.find(({ rows }) => rows.some(({ cells }) => isHeader(cells))) ?? sheets.at(0);
  const notes = sheet && sheets.length > 1 ? [`Only the sheet ${quote(sheet.name)} was read.`] : [];
  if (sheet?.hiddenRows.length) notes.push('Hidden rows were read too.');
  return { rows: sheet?.rows ?? [], mark: null, notes };
}

function hasNumbers({ cells }: Row): boolean {
  return quantityOf(cells.find((cell) => cell !== null) ?? null) !== null;
}

function columnsByPlace(name: string, rows: Row[]): Column[] {
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  const firstValues = rows.map(({ cells }) => Number(cells[0]));
  const isNumbered =
    width > 1 && rows.length > 1 && firstValues.every((value, i) => value === firstValues[0] + i);
  if (width > COMPONENT_KEYS.length || isNumbered) {
    throw new Refusal(
      `${name} needs a header that names its columns: frequency (Hz), gain (dB) and phase (deg).`,
    );
  }
  return COMPONENT_KEYS.slice(0, width).map((key) => ({ key }));
}

function decimalMarkOf(name: string, rows: Row[], columns: Column[]): DecimalMark | null {
  const mark = detectDecimalMark(
    columns.map(({ key, unit }, i) => ({
      cells: rows.map(({ cells }) => cells[i] ?? null),
      isBelow1000: key === 'gainDb' || unit?.name === 'kHz' || unit?.name === 'rad',
    })),
  );
  if (mark === 'both') {
    throw new Refusal(`${name} has both decimal points and decimal commas. Use one of them.`);
  }
  return mark;
}

/** Returns the cell's value in Hz, dB or degrees, or else what is wrong with it. */
function readValue(cell: Cell, key: ComponentKey, column: Column, mark: DecimalMark | null): number | string {
  if (cell === null) return 'is missing';
  const quantity = quantityOf(cell);
  const unit = quantity?.suffix ? unitNamed(quantity.suffix) : column.unit;
  if (!quantity || (quantity.suffix && unit?.dimension !== DIMENSIONS[key])) {
    return `cannot be ${quote(cell)}`;
  }
  if (key === 'gainDb' && unit && unit.name !== 'dB' && unit.name !== column.unit?.name) {
    return `${quote(cell)} needs a column with the title "level (${unit.name})"`;
  }
  const value = valueOf(quantity, mark);
  if (value === null) {
    return `${quote(cell)} can be read in two ways. Write it with no thousands separator, or with another number of decimals`;
  }
  const converted = convert(value, unit?.size ?? 1);
  if (key === 'gainDb' && converted > HIGHEST_GAIN_DB) return `must be at most ${HIGHEST_GAIN_DB} dB`;
  const issue = componentSchema.shape[key].safeParse(converted).error?.issues[0];
  return issue ? explainIssue(issue, converted) : converted;
}

function readRow(place: string, cells: Cell[], columns: Column[], mark: DecimalMark | null): Component {
  if (cells.slice(columns.length).some((cell) => cell !== null)) {
    throw new Refusal(`${place} has ${cells.length} cells, and the header has ${columns.length}.`);
  }
  const component: Component = { frequencyHz: NaN, gainDb: 0, phaseDeg: 0 };
  for (const [i, column] of columns.entries()) {
    const { key } = column;
    if (key === null) continue;
    const value = readValue(cells[i] ?? null, key, column, mark);
    if (typeof value === 'string') throw new Refusal(`${place}: the ${COMPONENT_WORDS[key]} ${value}.`);
    component[key] = value;
  }
  return component;
}

function notesOn(columns: Column[], hasHeader: boolean, table: Component[]): string[] {
  const notes: string[] = [];
  const order = ['frequency in Hz', 'gain in dB', 'phase in degrees'].slice(0, columns.length).join(', ');
  if (!hasHeader) notes.push(`With no header, the columns were read as: ${order}.`);
  for (const { remark } of columns) {
    if (remark) notes.push(`The column ${quote(remark)} holds no numbers, and was skipped.`);
  }
  const lowestHz = Math.min(...table.map(({ frequencyHz }) => frequencyHz));
  const hasFrequencyUnit = columns.some(({ key, unit }) => key === 'frequencyHz' && unit);
  if (!hasFrequencyUnit && lowestHz < LOWEST_USUAL_HZ) {
    notes.push('The frequencies were read as Hz. If they are kHz, call their column "frequency (kHz)".');
  }
  const largestPhase = Math.max(...table.map(({ phaseDeg }) => Math.abs(phaseDeg)));
  const hasPhaseUnit = columns.some(({ key, unit }) => key === 'phaseDeg' && unit);
  if (!hasPhaseUnit && largestPhase > 0 && largestPhase < 7) {
    notes.push('The phases were read as degrees. If they are radians, call their column "phase (rad)".');
  }
  return notes;
}

/** Returns the titles of the columns, or null if there are none, and the rows below them. */
function splitAtHeader(
  name: string,
  all: Row[],
): { titles: Cell[] | null; rows: Row[]; skippedCount: number } {
  const namedIndex = all.findIndex(({ cells }) => isHeader(cells));
  const firstIndex = all.findIndex((row, i) => i > namedIndex && hasNumbers(row));
  if (firstIndex < 0) throw new Refusal(`${name} has no row of numbers, such as "1000 -6 90".`);
  const headerIndex = namedIndex >= 0 ? namedIndex : firstIndex - 1;
  const header: Row | undefined = all[headerIndex];
  // One cell of other words above the numbers is a title.
  if (!header || (namedIndex < 0 && header.cells.length < 2)) {
    return { titles: null, rows: all.slice(firstIndex), skippedCount: firstIndex };
  }
  const below = all[headerIndex + 1].cells.map((cell) => (/^[-–]$/.test(String(cell)) ? null : cell));
  const hasUnitsBelow = below.every((cell) => cell === null || unitNamed(String(cell)));
  const titles = header.cells.map((title, i) => (hasUnitsBelow ? withUnit(title, below[i] ?? null) : title));
  return { titles, rows: all.slice(headerIndex + (hasUnitsBelow ? 2 : 1)), skippedCount: headerIndex };
}

/** A column in dB SPL or dBFS gives each component its own level, whatever level the stimulus had before. */
function splitOffLevel(name: string, columns: Column[], table: Component[]): Omit<ReadComponents, 'notes'> {
  const unitName = columns.find(({ key }) => key === 'gainDb')?.unit?.name ?? 'dB';
  if (unitName === 'dB') return { table, level: null };
  const levelUnit = LEVEL_UNITS[unitName];
  if (!levelUnit) {
    throw new Refusal(`${name} has levels in ${unitName}. Give them in dB SPL, in dBFS, or as gains in dB.`);
  }
  const levelDb = Math.max(...table.map(({ gainDb }) => gainDb));
  return {
    table: table.map((each) => ({ ...each, gainDb: roundOffFloatError(each.gainDb - levelDb) })),
    level: { levelDb, levelUnit },
  };
}

/**
 * Returns the components, the level of a gain of 0 dB if the table has levels, and notes on what was assumed or
 * skipped. Throws a Refusal that names the row if one cannot be read, or if there are too many.
 */
export function readComponents(source: TableSource): ReadComponents {
  const { name } = source;
  const read = isZip(source.bytes) ? tableOfWorkbook(source) : tableOfText(source);
  const { titles, rows, skippedCount } = splitAtHeader(name, read.rows);
  if (rows.length > LIMITS.components) {
    throw new Refusal(
      `${name} has ${rows.length} components. Component ${LIMITS.components + 1} is the first past the limit of ${LIMITS.components}.`,
    );
  }
  const columns = titles ? columnsOfHeader(name, titles, rows) : columnsByPlace(name, rows);
  const mark = decimalMarkOf(name, rows, columns) ?? read.mark;
  const table = rows.map(({ row, cells }, i) =>
    readRow(`${name}, row ${row} (component ${i + 1})`, cells, columns, mark),
  );
  const skipped = skippedCount > 0 ? [`${plural(skippedCount, 'line')} above the table did not count.`] : [];
  const notes = [...read.notes, ...skipped, ...notesOn(columns, titles !== null, table)];
  return { ...splitOffLevel(name, columns, table), notes };
}
