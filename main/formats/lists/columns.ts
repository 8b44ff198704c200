import { isDeepStrictEqual } from 'node:util';
import { LIST_FIELDS, type ListColumn, type ListProblem } from '../../../shared/api/list-import';
import {
  describeUnsupportedScale,
  unsupportedScaleIn,
  splitLevelPer,
  type LevelScale,
} from '../tables/level-scale';
import { quantityOf, unitNamed, valueOf, type Unit } from '../tables/quantity';
import { nonEmptyCells, quote, type Cell } from '../tables/table';
import { readCell } from './cell';
import {
  adjustsLevel,
  LABEL_PREFIX,
  matchHeader,
  mentionedField,
  misspeltField,
  unitInHeader,
  type HeaderMatch,
} from './header';
import { describeForeignUnit, foreignUnitIn, unknownUnitNote } from './header-units';
import { areRowNumbers, type Layout } from './layout';
import { normalizedKey, ownUnit, soundNamed, unitFits } from './vocabulary';

/** A column of a list, and how it is read. */
export interface Column extends Omit<ListColumn, 'unit'> {
  index: number;
  /** What messages and labels call it. */
  title: string;
  cells: Cell[];
  unit?: Unit;
  /** Set if a level column's header says that its levels are per Hz or per component. */
  levelPer?: LevelScale['levelPer'];
  /** Set for a column of names that are the paths of sound files too. */
  isAlsoPath?: boolean;
  /** Set once the user or the header has said what the column is. */
  isIdentified: boolean;
  /** Set if the user has said what the column is, and whether that named its unit too. */
  mapped?: 'field' | 'field and unit';
}

/**
 * A number with no unit that is below this value is probably in the larger unit. PsychoPy, for example, uses
 * seconds.
 */
const SUSPICIOUSLY_SMALL: Record<string, [below: number, unit: string]> = {
  durationMs: [10, 's'],
  rampMs: [0.5, 's'],
  fadeMs: [0.05, 's'],
  itdUs: [2, 'ms'],
  widthUs: [5, 'ms'],
  frequencyHz: [20, 'kHz'],
  lowHz: [10, 'kHz'],
  highHz: [25, 'kHz'],
  notchLowHz: [20, 'kHz'],
  notchHighHz: [20, 'kHz'],
  centreHz: [20, 'kHz'],
  bandwidthHz: [2, 'kHz'],
};

export function isField(readAs: string): boolean {
  return Object.hasOwn(LIST_FIELDS, readAs);
}

/**
 * Returns the field, and any unit, that the user has typed in a mapping or a fill value. Any of its names is
 * accepted.
 */
export function fieldNamed(text: string): { field: string; unit?: Unit } | undefined {
  return isField(text) ? { field: text } : matchHeader(text)[0];
}

/** Returns the message for an unknown field, with a suggestion if it looks misspelt. */
export function describeUnknownField(text: string): string {
  const intended = misspeltField(text);
  const remedy = intended
    ? `Is ${intended} meant?`
    : `The fields are: ${Object.keys(LIST_FIELDS).join(', ')}.`;
  return `${quote(text)} is not a field. ${remedy}`;
}

/**
 * Reads the column at `address` as `target`, such as "durationMs:s". Returns an error message if it cannot.
 */
function applyMapping(columns: Column[], address: string, target: string): string | undefined {
  const column =
    columns.find(({ header }) => header === address) ??
    columns.find(({ index }) => `#${index + 1}` === address) ??
    columns.find(({ title }) => normalizedKey(title) === normalizedKey(address));
  if (!column) {
    return `There is no column ${quote(address)}. There are: ${columns.map(({ title }) => title).join(', ')}.`;
  }
  const [name, unitName] = target.split(':');
  const named = name === 'label' || name === 'ignore' ? { field: name } : fieldNamed(name);
  if (!named) return describeUnknownField(name);
  const unit = unitName ? unitNamed(unitName) : (unitInHeader(column.header, named.field) ?? named.unit);
  if (unitName && !(unit && unitFits(named.field, unit))) {
    return `${quote(unitName)} is not a unit of ${name}.`;
  }
  const unsupportedScale = named.field === 'levelDb' && !unitName && unsupportedScaleIn(column.header);
  if (unsupportedScale) return `Column ${quote(column.title)}: ${describeUnsupportedScale(unsupportedScale)}`;
  const isUnitNamed = Boolean(unitName) || named.unit !== undefined;
  const foreignUnit = !isUnitNamed && foreignUnitIn(column.header, named.field);
  if (foreignUnit) return `Column ${quote(column.title)}: ${describeForeignUnit(foreignUnit, named.field)}`;
  column.mapped = isUnitNamed ? 'field and unit' : 'field';
  column.readAs = named.field;
  column.unit = unit;
  column.isIdentified = true;
  return undefined;
}

/**
 * Attaches a question for the user to a column. Each answer is a value for `mapping`, and the first is
 * suggested.
 */
export function ask(column: Column, message: string, answers: string[]): void {
  column.question = { message, suggestion: answers[0], answers };
}

/** True if the cells could be values of this field. */
function cellsFit(field: string, column: Column): boolean {
  const cells = nonEmptyCells(column.cells);
  if (field === 'name') return new Set(cells).size === column.cells.length;
  if (field === 'path') return cells.some((cell) => /\.wave?$/i.test(String(cell)));
  const readable = cells.filter((cell) => 'values' in readCell(field, cell, '.'));
  // "Random phase" beside "reference" names a condition, and not a kind.
  const mayBeConditions = field === 'kind' && readable.every((cell) => soundNamed(String(cell)));
  return readable.length > 0 && (!mayBeConditions || readable.length === cells.length);
}

function isAngle(field: string): boolean {
  return ownUnit(field)?.dimension === 'angle';
}

/** Returns the absolute value of a number that has no unit, and 0 for any other cell. */
function unitlessMagnitude(cell: Cell, field: string): number {
  const quantity = quantityOf(cell);
  if (quantity?.suffix !== '') return 0;
  if (!isAngle(field)) return Math.abs(valueOf(quantity, null) ?? 0);
  // 1.571 may also mean 1571, but only the smaller value could be in radians.
  const magnitudes = Object.values(quantity.readings).map((value) => Math.abs(value ?? Infinity));
  return Math.min(...magnitudes);
}

/** Returns a question if a column's bare numbers suggest another unit than the field's own. */
function unitQuestion(column: Column, field: string): { message: string; answers: string[] } | undefined {
  const magnitudes = column.cells.map((cell) => unitlessMagnitude(cell, field));
  if (isAngle(field)) {
    const mayBeRadians =
      magnitudes.every((size) => size < 6.3) && magnitudes.some((size) => !Number.isInteger(size));
    const message = 'It gives no unit, and its values lie within 2π. Is it in radians or in degrees?';
    return mayBeRadians ? { message, answers: [`${field}:rad`, `${field}:deg`] } : undefined;
  }
  if (!Object.hasOwn(SUSPICIOUSLY_SMALL, field)) return undefined;
  const [below, larger] = SUSPICIOUSLY_SMALL[field];
  const smallIndex = magnitudes.findIndex((size) => size > 0 && size < below);
  if (smallIndex < 0) return undefined;
  const own = ownUnit(field)?.name;
  // A time that is small even in ms may be in seconds.
  const mayBeSeconds = larger === 'ms' && magnitudes[smallIndex] < below / 1000;
  const units = [...(mayBeSeconds ? ['s'] : []), larger, own];
  const message = `It gives no unit, and ${quote(column.cells[smallIndex])} is very small for ${own}. Is it in ${units.join(' or in ')}?`;
  return { message, answers: units.map((unit) => `${field}:${unit}`) };
}

/** Returns the answers that read a column as this field. They name the unit if that is in question. */
export function answersFor(column: Column, field: string): string[] {
  if (unitInHeader(column.header, field)) return [field];
  return unitQuestion(column, field)?.answers ?? [field];
}

/** Reads a column as a field, and asks for its unit if that is in question. */
export function assign(column: Column, field: string, unit?: Unit): void {
  column.readAs = field;
  column.unit = unit;
  column.isIdentified = true;
  column.question = null;
  const question = !unit && unitQuestion(column, field);
  if (question) ask(column, question.message, question.answers);
}

function namesCochlearTrajectory({ cells }: Column): boolean {
  return cells.some((cell) => typeof cell === 'string' && /^cochlear/i.test(cell));
}

/** Gives a column the field that its header names, or asks what to do if another column has that field. */
function applyMatch(column: Column, { field, unit, weak }: HeaderMatch, columns: Column[]): void {
  const owner = columns.find(({ readAs }) => readAs === field);
  if (weak && (owner || !cellsFit(field, column))) return;
  // Outside a list of chirps, a lone k or d is some other quantity.
  if (weak && (field === 'k' || field === 'd') && !columns.some(namesCochlearTrajectory)) return;
  if (owner) {
    column.isIdentified = true;
    ask(column, `It gives ${field}, as column ${quote(owner.title)} does. Keep one.`, ['label', 'ignore']);
  } else {
    assign(column, field, unit);
  }
}

/** Assigns fields by header. Clear names go first, so that "label" is the name only if there is no "name". */
function matchColumns(columns: Column[]): void {
  const matches = columns.map(({ header }) => matchHeader(header));
  const applyMatches = (isWanted: (match: HeaderMatch) => boolean): void => {
    for (const column of columns) {
      for (const match of matches[column.index].filter(isWanted)) {
        if (!column.isIdentified) applyMatch(column, match, columns);
      }
    }
  };
  applyMatches(({ weak }) => !weak);
  applyMatches(({ weak, field }) => weak && field === 'kind');
  applyMatches(({ weak, field }) => weak && field === 'path');
  applyMatches(({ weak }) => weak);
}

/**
 * If the header names a scale such as dB SL, attaches a question that does not offer to read it as a level.
 * Returns true if it did.
 */
function askAboutUnsupportedScale(column: Column): boolean {
  const scale = unsupportedScaleIn(column.header);
  if (scale) ask(column, `It is not a field: ${describeUnsupportedScale(scale)}`, ['label', 'ignore']);
  return scale !== undefined;
}

/**
 * If the header gives a unit that the field does not take, attaches a question that does not offer the field.
 * Returns true if it did.
 */
export function askAboutForeignUnit(column: Column, field: string): boolean {
  if (field === 'levelDb' && askAboutUnsupportedScale(column)) return true;
  const unit = foreignUnitIn(column.header, field);
  if (unit) ask(column, `${describeForeignUnit(unit, field)} Or is it a label?`, ['label', 'ignore']);
  return unit !== undefined;
}

/** Asks about each column that is read as a field against the unit in its header. Returns notes on unknown units. */
export function checkHeaderUnits(columns: Column[]): string[] {
  for (const column of columns) {
    if (!column.mapped) askAboutForeignUnit(column, column.readAs);
  }
  const mapped = columns.filter((column) => column.mapped === 'field');
  return mapped.flatMap(({ header, readAs }) => unknownUnitNote(header, readAs) ?? []);
}

/** Asks about a header that names no field, if it resembles one or suggests a change of level. */
function askAboutUnknownHeader(column: Column, columns: Column[]): void {
  const { header } = column;
  const mentioned = mentionedField(header);
  const isFree = mentioned && !columns.some(({ readAs }) => readAs === mentioned);
  const field = misspeltField(header) ?? (isFree ? mentioned : undefined);
  if (!field) {
    const message = 'It would not change the sound: only levelDb sets the level. Keep it as a label?';
    if (adjustsLevel(header)) ask(column, message, ['label', 'ignore']);
    return;
  }
  if (askAboutForeignUnit(column, field)) return;
  const unit = field === 'levelDb' ? 'dB SPL or dBFS' : ownUnit(field)?.name;
  const hint = unit && !unitInHeader(header, field) ? `, in ${unit}` : '';
  const message = `It is not a field, but is close to ${field}. Is it that${hint}, or a label?`;
  ask(column, message, [...answersFor(column, field), 'label']);
}

/** Ignores a column of row numbers or an empty one. Any other stays a label, perhaps with a question. */
function handleUnmatchedColumn(column: Column, columns: Column[]): void {
  const { header, cells } = column;
  const isIndex = /^(|#|index|unnamed: ?0|\.\.\.1)$/i.test(header) && column.index === 0;
  const isEmpty = !header && !nonEmptyCells(cells).length;
  if ((isIndex && areRowNumbers(cells)) || isEmpty) {
    column.readAs = 'ignore';
  } else if (!header) {
    const holdsRowNames = isIndex && Boolean(columns[1]?.header);
    if (!holdsRowNames) ask(column, 'It has no header. What does it hold?', ['label', 'ignore']);
  } else if (!header.startsWith(LABEL_PREFIX) && !matchHeader(header).length) {
    askAboutUnknownHeader(column, columns);
  }
}

/**
 * Keeps a column as a label if it repeats another for the same field. Returns a message for each that
 * differs.
 */
function resolveDuplicateMappings(columns: Column[]): string[] {
  const errors: string[] = [];
  for (const column of columns) {
    const first = columns.find(({ readAs }) => readAs === column.readAs);
    if (!first || first === column || !isField(column.readAs)) continue;
    // A rise and a fall of the same length are one ramp.
    if (first.unit === column.unit && isDeepStrictEqual(first.cells, column.cells)) {
      column.readAs = 'label';
    } else {
      errors.push(
        `Columns ${quote(first.title)} and ${quote(column.title)} are both mapped to ${column.readAs}.`,
      );
    }
  }
  return errors;
}

/**
 * Decides what each column holds, from its header and the user's mapping. Returns the columns, and the
 * problems found in the mapping.
 */
export function readColumns(
  { headers, rows }: Layout,
  mapping: Record<string, string> = {},
): { columns: Column[]; problems: ListProblem[] } {
  const columns = headers.map((header, index): Column => {
    const isUnique = header !== '' && headers.indexOf(header) === index;
    const title = isUnique ? header : `${header || 'column'} ${index + 1}`;
    const cells = rows.map((row) => row.cells[index] ?? null);
    const key = isUnique ? header : `#${index + 1}`;
    return { index, key, header, title, cells, readAs: 'label', question: null, isIdentified: false };
  });
  const errors = Object.entries(mapping).flatMap(([from, to]) => applyMapping(columns, from, to) ?? []);
  errors.push(...resolveDuplicateMappings(columns));
  matchColumns(columns);
  for (const column of columns) if (!column.isIdentified) handleUnmatchedColumn(column, columns);
  for (const column of columns) {
    if (column.readAs === 'levelDb') column.levelPer = splitLevelPer(column.header).levelPer;
  }
  return {
    columns,
    problems: errors.map((message) => ({ row: null, column: null, message, option: 'mapping' })),
  };
}

/** Returns the columns' open questions as problems. */
export function openQuestions(columns: Column[]): ListProblem[] {
  return columns.flatMap(({ title, question }): ListProblem[] =>
    question ? [{ row: null, column: title, message: question.message, option: 'mapping' }] : [],
  );
}
