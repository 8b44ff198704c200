import type { ListProblem } from '../../../shared/api/list-import';
import { takeSeed } from '../../../shared/model/noise-seeds';
import {
  KIND_SCHEMAS,
  KINDS,
  stimulusSchema,
  type Kind,
  type Stimulus,
} from '../../../shared/model/stimulus';
import type { DecimalMark } from '../../../shared/util/numbers';
import { describeIssue } from '../../../shared/util/validation';
import { quantityOf, valueOf } from '../tables/quantity';
import { quote, type Cell, type Row } from '../tables/table';
import { readCell } from './cell';
import { isField, type Column } from './columns';
import { inferKind, convertAlternativeFields, kindHasField, type Draft } from './draft';
import { unescapeText } from './exact-text';
import { LABEL_PREFIX } from './header';
import { settleCentre, settleImplied } from './implied-settings';

export interface RowContext {
  columns: Column[];
  /** The decimal mark of each column. */
  marks: (DecimalMark | null)[];
  /** Each fill value, with the fields that it sets. */
  fills: Draft[];
  makeName: (kind: Kind) => string;
  /** The seeds that are in use. Each seed that a row is given is added. */
  takenSeeds: Set<number>;
  /** The spectra that the list names. Null for an exported list, whose rows spell out unused values. */
  statedSpectra: ReadonlySet<unknown> | null;
}

export interface RowReading {
  stimulus?: Stimulus;
  kind?: Kind;
  /** The fields that the row could have given, and did not. */
  lacks: Set<string>;
  /** Returns what a field came to, given or by default. */
  valueOf(field: string): unknown;
  /** The fill values that it used. */
  usedFills: Draft[];
  shown: Cell[];
  problems: ListProblem[];
  notes: string[];
  defaults: [field: string, value: string][];
}

interface RowFields {
  draft: Draft;
  origins: Map<string, Column>;
  failures: { from: Column; message: string; option?: 'decimal' }[];
}

/** What people write in a cell that has no value. */
export const PLACEHOLDER = /^([-–—]+|n\/?a|nan|none|null)$/i;
/** To drop one of these would play a sound louder, or in another ear, than the list says. */
const NEVER_DROPPED = ['levelDb', 'ear', 'ildDb'];

function labelNumber(cell: Cell, mark: DecimalMark | null): number | null {
  const quantity = quantityOf(cell);
  // Leading zeros and long runs of digits make a code, not an amount.
  return quantity?.suffix === '' && !/^0\d|\d{16}/.test(String(cell)) ? valueOf(quantity, mark) : null;
}

/** A label keeps its spelling, except that a decimal comma becomes the point that the results use. */
function labelText(cell: Cell, mark: DecimalMark | null): string {
  const text = String(cell);
  const isDecimal = mark === ',' && /^[-+]?[\d.' ’]*,\d/.test(text) && labelNumber(cell, mark) !== null;
  return isDecimal ? String(labelNumber(cell, mark)) : unescapeText(text);
}

/** Reads the cells of the fields, and notes the column that each value came from. */
function readFields({ cells }: Row, { columns, marks }: RowContext, shown: Cell[]): RowFields {
  const draft: Draft = {};
  const origins = new Map<string, Column>();
  const failures: RowFields['failures'] = [];
  for (const column of columns) {
    const cell = cells[column.index] ?? null;
    if (cell === null || !isField(column.readAs)) continue;
    const reading = readCell(column.readAs, cell, marks[column.index], column.unit);
    if ('error' in reading) {
      failures.push({
        from: column,
        message: reading.error,
        ...(reading.option && { option: reading.option }),
      });
      continue;
    }
    const own = reading.values[column.readAs];
    if (own !== undefined && typeof own !== 'object') shown[column.index] = own as Cell;
    const isPath = column.isAlsoPath && /\.wave?$/i.test(String(own));
    const values = {
      ...(column.levelPer && { levelPer: column.levelPer }),
      ...reading.values,
      ...(isPath && { path: own }),
    };
    for (const [field, value] of Object.entries(values)) {
      const rival = origins.get(field);
      if (rival && draft[field] !== value) {
        const message = `It makes ${field} ${value}, but column ${quote(rival.title)} makes it ${draft[field]}.`;
        failures.push({ from: column, message });
      }
      draft[field] = value;
      origins.set(field, column);
    }
  }
  return { draft, origins, failures };
}

function lackingFields(kind: Kind, draft: Draft, hasKind: boolean): Set<string> {
  const lacks = new Set(Object.keys(KIND_SCHEMAS[kind].shape).filter((field) => draft[field] === undefined));
  if (!hasKind) lacks.add('kind');
  if (kind === 'schroeder' && lacks.has('curvature')) lacks.add('direction');
  if (kind === 'noise' && (lacks.has('lowHz') || lacks.has('highHz'))) {
    if (draft.centreHz === undefined) lacks.add('centreHz');
    if (draft.bandwidthHz === undefined) lacks.add('bandwidthHz');
  }
  return lacks;
}

function valueIn(fields: Draft, field: string): unknown {
  if (field !== 'direction' || fields.kind !== 'schroeder') return fields[field];
  return Number(fields.curvature) > 0 ? 'falling' : 'rising';
}

export function readRow(source: Row, context: RowContext): RowReading {
  const { row, cells } = source;
  const { columns, marks, fills } = context;
  const shown = columns.map(({ index }) => labelNumber(cells[index], marks[index]) ?? cells[index] ?? null);
  const result: RowReading = {
    shown,
    problems: [],
    notes: [],
    defaults: [],
    lacks: new Set(),
    valueOf: () => undefined,
    usedFills: [],
  };
  const complain = (column: Column | undefined, message: string, more?: Partial<ListProblem>): void => {
    result.problems.push({ row, column: column?.title ?? null, message, ...more });
  };
  if (cells.length > columns.length) {
    const remedy = 'Give each column a header, and put a cell that holds the separator in quotes.';
    complain(undefined, `It has ${cells.length} cells, but the header has ${columns.length}. ${remedy}`);
    return result;
  }

  const { draft, origins, failures } = readFields(source, context, shown);
  const isPlaceholder = ({ index }: Column): boolean => PLACEHOLDER.test(String(cells[index]));
  const failed = failures.filter(({ from }) => !isPlaceholder(from)).map(({ from }) => from.readAs);
  const filledKind = fills.find((fill) => 'kind' in fill)?.kind;
  const given = new Set([...origins.keys(), ...failed, ...fills.flatMap((fill) => Object.keys(fill))]);
  const stated = (draft.kind ?? filledKind) as Kind | undefined;
  const kind = stated ?? inferKind(new Set([...origins.keys(), ...failed])) ?? inferKind(given);
  for (const { from, message, ...more } of failures) {
    if (!isPlaceholder(from) || !kind || kindHasField(kind, from.readAs)) complain(from, message, more);
  }
  result.kind = kind;
  if (!kind) {
    result.lacks = new Set(
      ['kind', 'path', 'frequencyHz', 'rateHz', 'levelDb'].filter((field) => !given.has(field)),
    );
    const message = `Nothing says what kind of stimulus this is. Give kind: ${KINDS.join(', ')}.`;
    if (!failed.includes('kind')) complain(undefined, message, { option: 'fill', field: 'kind' });
    return result;
  }
  if (!stated) result.defaults.push(['kind', `${kind} (from the columns)`]);

  const hasBandwidth = given.has('bandwidthHz') || given.has('bandwidthOctaves');
  const lacksBand = draft.spectrum === 'band' && !given.has('lowHz') && !given.has('highHz');
  const frequencyColumn = origins.get('frequencyHz');
  if (kind === 'noise' && frequencyColumn && draft.centreHz === undefined && (hasBandwidth || lacksBand)) {
    draft.centreHz = draft.frequencyHz;
    origins.delete('frequencyHz');
  }

  const labels = columns.filter(({ readAs, index }) => readAs === 'label' && (cells[index] ?? null) !== null);
  for (const [field, column] of origins) {
    if (kindHasField(kind, field)) continue;
    const isPerLevel = field === 'levelPer' && column.readAs !== 'levelPer' && kind !== 'mix';
    // A tone has one component, so a level per component is its level.
    if (isPerLevel && !(kind === 'tone' && draft.levelPer === 'component')) {
      complain(column, `A ${kind} has no level per ${draft.levelPer}. Give its total level.`);
    }
    draft[field] = undefined;
    if (field !== column.readAs) continue;
    if (NEVER_DROPPED.includes(field)) complain(column, `A ${kind} has no ${field}. Set it in its parts.`);
    result.notes.push(
      `A ${kind} has no ${field}, so in such rows ${quote(column.title)} is kept as a label.`,
    );
    labels.push(column);
  }
  const settle = (): void => {
    for (const { field, message } of convertAlternativeFields(draft)) complain(origins.get(field), message);
  };
  // A fill must not contradict what the row says in other words, so the row is settled first.
  draft.kind = kind;
  settle();
  for (const fill of fills) {
    const [main, ...implied] = Object.keys(fill);
    const applies =
      main === 'kind' ? !origins.has(main) : draft[main] === undefined && kindHasField(kind, main);
    if (!applies || (main === 'direction' && draft.curvature !== undefined)) continue;
    if (fill.levelUnit && (draft.levelUnit ?? fill.levelUnit) !== fill.levelUnit) {
      complain(
        origins.get('levelUnit'),
        `It is ${draft.levelUnit}, but the fill level is in ${fill.levelUnit}.`,
      );
    }
    for (const field of [main, ...implied]) draft[field] ??= fill[field];
    result.usedFills.push(fill);
  }
  if (!result.problems.length) settle();
  for (const { field, message, isMissing } of kind === 'noise' ? settleCentre(draft) : []) {
    complain(origins.get(field), message, isMissing ? { option: 'fill', field } : {});
  }
  result.lacks = lackingFields(kind, draft, stated !== undefined);
  const note = context.statedSpectra && settleImplied(draft, context.statedSpectra);
  if (note) result.notes.push(note);
  if (result.lacks.has('spectrum') && draft.spectrum) {
    result.defaults.push(['spectrum', `${draft.spectrum} (from the columns)`]);
  }
  result.valueOf = (field) => valueIn(result.stimulus ?? draft, field);
  // A level that fills an empty cell is in the unit of its column.
  const levelColumn = columns.find(({ readAs }) => readAs === 'levelDb');
  if (levelColumn?.unit?.name === 'dBFS') draft.levelUnit ??= 'fs';
  if (draft.name === undefined) result.defaults.push(['name', 'the kind and a number']);
  draft.name ??= context.makeName(kind);
  if (kind === 'noise' && draft.seed === undefined) {
    draft.seed = takeSeed(String(draft.name), context.takenSeeds);
    result.defaults.push(['seed', 'one of its own for each noise']);
  }
  draft.labels = Object.fromEntries(
    labels.map(({ title, index }) => [
      title.startsWith(LABEL_PREFIX) ? title.slice(LABEL_PREFIX.length) : title,
      labelText(cells[index], marks[index]),
    ]),
  );

  const fields = Object.keys(KIND_SCHEMAS[kind].shape);
  const parsed = stimulusSchema.safeParse(Object.fromEntries(fields.map((field) => [field, draft[field]])));
  for (const issue of parsed.error?.issues ?? []) {
    const field = String(issue.path[0]);
    const column = origins.get(field) ?? columns.find(({ readAs }) => readAs === field);
    if (failures.some(({ from }) => from === column)) continue;
    if (draft[field] !== undefined) complain(column, `${describeIssue(issue, draft)}.`);
    else complain(column, `A ${kind} needs ${field}, which is missing.`, { option: 'fill', field });
  }
  if (!parsed.success || result.problems.length) return result;
  result.stimulus = parsed.data;
  for (const [field, value] of Object.entries(parsed.data)) {
    if (draft[field] === undefined && typeof value !== 'object') result.defaults.push([field, String(value)]);
  }
  return result;
}
