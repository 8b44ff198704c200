import { isDeepStrictEqual } from 'node:util';
import { LIST_FIELDS, type ListColumn, type ListProblem } from '../../../shared/api/list-import';
import { describeForeignScale, foreignScaleIn, splitLevelPer, type LevelScale } from '../tables/level-scale';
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
} from './header';
import { isCounting, type Layout } from './layout';
import { normalizedKey, ownUnit, unitFits } from './vocabulary';

export interface Column extends Omit<ListColumn, 'unit'> {
  index: number;
  /** What messages and labels call it. */
  title: string;
  cells: Cell[];
  unit?: Unit;
  /** What a level column's header says that its levels are per. */
  levelPer?: LevelScale['levelPer'];
  /** Set for a column of names that are the paths of sound files too. */
  isAlsoPath?: boolean;
  /** Set once the user or the header has said what the column is. */
  settled: boolean;
}

/** A bare number below this is likely to be in the larger unit: PsychoPy counts in seconds. */
const DOUBTFUL: Record<string, [below: number, unit: string]> = {
  durationMs: [10, 's'],
  rampMs: [0.5, 's'],
  fadeMs: [0.05, 's'],
  itdUs: [2, 'ms'],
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

/** A field by any of its names, for what the user types in a mapping or a fill. */
export function fieldNamed(text: string): { field: string; unit?: Unit } | undefined {
  return isField(text) ? { field: text } : matchHeader(text)[0];
}

export function noSuchField(text: string): string {
  const slip = misspeltField(text);
  const remedy = slip ? `Is ${slip} meant?` : `The fields are: ${Object.keys(LIST_FIELDS).join(', ')}.`;
  return `${quote(text)} is no field. ${remedy}`;
}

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
  if (!named) return noSuchField(name);
  const unit = unitName ? unitNamed(unitName) : (unitInHeader(column.header, named.field) ?? named.unit);
  if (unitName && !(unit && unitFits(named.field, unit))) return `${quote(unitName)} is no unit of ${name}.`;
  const foreignScale = named.field === 'levelDb' && !unitName && foreignScaleIn(column.header);
  if (foreignScale) return `Column ${quote(column.title)}: ${describeForeignScale(foreignScale)}`;
  Object.assign(column, { readAs: named.field, unit, settled: true });
  return undefined;
}

/** Leaves a question open on a column. Each answer is a value for `mapping`. */
export function ask(column: Column, message: string, answers: string[]): void {
  column.question = { message, suggestion: answers[0], answers };
}

function cellsFit(field: string, column: Column): boolean {
  const cells = nonEmptyCells(column.cells);
  if (field === 'name') return new Set(cells).size === column.cells.length;
  if (field === 'path') return cells.some((cell) => /\.wave?$/i.test(String(cell)));
  return cells.some((cell) => 'values' in readCell(field, cell, '.'));
}

/** Returns a question if a column's bare numbers suggest another unit than the field's own. */
function unitDoubt(column: Column, field: string): { message: string; answers: string[] } | undefined {
  const sizes = column.cells.map((cell) => {
    const quantity = quantityOf(cell);
    // Of the two readings of 1.571, only the smaller can be in doubt.
    const value =
      field === 'phaseDeg'
        ? Math.min(...Object.values(quantity?.readings ?? {}).map((each) => Math.abs(each ?? Infinity)))
        : quantity && valueOf(quantity, null);
    return quantity?.suffix === '' ? Math.abs(value ?? 0) : 0;
  });
  if (field === 'phaseDeg') {
    const mayBeRadians = sizes.every((size) => size < 6.3) && sizes.some((size) => !Number.isInteger(size));
    const message = 'It gives no unit, and its values lie within 2π. Is it in radians or in degrees?';
    return mayBeRadians ? { message, answers: ['phaseDeg:rad', 'phaseDeg:deg'] } : undefined;
  }
  if (!Object.hasOwn(DOUBTFUL, field)) return undefined;
  const [below, larger] = DOUBTFUL[field];
  const small = sizes.findIndex((size) => size > 0 && size < below);
  if (small < 0) return undefined;
  const own = ownUnit(field)?.name;
  const message = `It gives no unit, and ${quote(column.cells[small])} is very small for ${own}. Is it in ${larger} or in ${own}?`;
  return { message, answers: [`${field}:${larger}`, `${field}:${own}`] };
}

/** Returns the answers that read a column as this field. They name the unit if that is in doubt. */
export function answersFor(column: Column, field: string): string[] {
  return (!unitInHeader(column.header, field) && unitDoubt(column, field)?.answers) || [field];
}

/** Reads a column as a field, and asks for its unit if that is in doubt. */
export function assign(column: Column, field: string, unit?: Unit): void {
  Object.assign(column, { readAs: field, unit, settled: true, question: null });
  const doubt = !unit && unitDoubt(column, field);
  if (doubt) ask(column, doubt.message, doubt.answers);
}

/** Plain names take their fields first, so that "label" is the name only where there is no "name". */
function matchColumns(columns: Column[], weak: boolean): void {
  const matches = columns.map(({ header }) => matchHeader(header).filter((match) => match.weak === weak));
  const order = weak ? ['kind', 'path', ''] : [''];
  for (const wanted of order) {
    for (const column of columns.filter(({ settled }) => !settled)) {
      for (const { field, unit } of matches[column.index].filter((m) => !wanted || m.field === wanted)) {
        const rival = columns.find(({ readAs }) => readAs === field);
        if (column.settled || (weak && (rival || !cellsFit(field, column)))) continue;
        column.settled = true;
        if (rival) {
          ask(column, `It gives ${field}, as column ${quote(rival.title)} does. Keep one.`, [
            'label',
            'ignore',
          ]);
        } else {
          assign(column, field, unit);
        }
      }
    }
  }
}

/** If the header names a scale such as dB HL, leaves a question that offers no way to read it as a level. */
export function askAboutForeignScale(column: Column): boolean {
  const scale = foreignScaleIn(column.header);
  if (scale) ask(column, `It is no field: ${describeForeignScale(scale)}`, ['label', 'ignore']);
  return scale !== undefined;
}

function placeUnknown(column: Column, columns: Column[]): void {
  const { header, cells } = column;
  const isIndex = /^(|#|index|unnamed: ?0|\.\.\.1)$/i.test(header) && column.index === 0;
  if ((isIndex && isCounting(cells)) || (!header && !nonEmptyCells(cells).length)) {
    column.readAs = 'ignore';
  } else if (!header) {
    if (!isIndex || !columns[1]?.header) {
      ask(column, 'It has no header. What does it hold?', ['label', 'ignore']);
    }
  } else if (!header.startsWith(LABEL_PREFIX) && !matchHeader(header).length) {
    const mentioned = mentionedField(header);
    const isFree = mentioned && !columns.some(({ readAs }) => readAs === mentioned);
    const field = misspeltField(header) ?? (isFree ? mentioned : undefined);
    if (!field) {
      const message = 'It would not change the sound: only levelDb sets the level. Keep it as a label?';
      if (adjustsLevel(header)) ask(column, message, ['label', 'ignore']);
      return;
    }
    if (field === 'levelDb' && askAboutForeignScale(column)) return;
    const unit = field === 'levelDb' ? 'dB SPL or dBFS' : ownUnit(field)?.name;
    const hint = unit && !unitInHeader(header, field) ? `, in ${unit}` : '';
    ask(column, `It is no field, but is close to ${field}. Is it that${hint}, or a label?`, [
      ...answersFor(column, field),
      'label',
    ]);
  }
}

/** Decides what each column holds, by its header and the user's mapping. The problems are the mapping's. */
export function readColumns(
  { headers, rows }: Layout,
  mapping: Record<string, string> = {},
): { columns: Column[]; problems: ListProblem[] } {
  const columns = headers.map((header, index): Column => {
    const isUnique = header !== '' && headers.indexOf(header) === index;
    const title = isUnique ? header : `${header || 'column'} ${index + 1}`;
    const cells = rows.map((row) => row.cells[index] ?? null);
    const key = isUnique ? header : `#${index + 1}`;
    return { index, key, header, title, cells, readAs: 'label', question: null, settled: false };
  });
  const errors = Object.entries(mapping).flatMap(([from, to]) => applyMapping(columns, from, to) ?? []);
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
  matchColumns(columns, false);
  matchColumns(columns, true);
  for (const column of columns) if (!column.settled) placeUnknown(column, columns);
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
