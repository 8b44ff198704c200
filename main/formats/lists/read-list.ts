import { describeListProblem } from '../../../shared/api/list-import';
import type { ListOptions, ListPreview, ListProblem } from '../../../shared/api/list-import';
import type { Kind, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { hasOwnSettings } from '../../../shared/model/stimuli/stimulus-traits';
import { unusedValues } from '../../../shared/model/stimuli/unused-values';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import type { DecimalMark } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { detectDecimalMark } from '../tables/quantity';
import { nonEmptyCells, quote, tooManyRows, type Row, type TableSource } from '../tables/table';
import { readCell } from './cell';
import { askAboutClicksAndChirps } from './click-and-chirp-columns';
import {
  checkHeaderUnits,
  fieldNamed,
  describeUnknownField,
  openQuestions,
  readColumns,
  type Column,
} from './columns';
import type { Draft } from './draft';
import { findLayout } from './layout';
import { readListTable } from './list-table';
import { assignByCells } from './place-by-cells';
import { readRow } from './read-row';
import type { RowContext, RowReading } from './row-state';
import { askAboutSymbols } from './symbol-columns';
import { askAboutScaleInTitles, applyUnitColumns } from './unit-columns';
import { askAboutUnused } from './unused-columns';
import { isNumeric } from './vocabulary';

const PREVIEW_ROWS = 50;
const MAX_LISTED_PROBLEMS = 200;
const MAX_PRINTED_PROBLEMS = 20;
const FIELDS_BELOW_1000 = ['levelDb', 'ildDb', 'curvature', 'phaseDeg', 'amPhaseDeg'];
const EXPORTED_NOISE_HEADERS = ['spectrum', 'lowHz', 'highHz', 'notchLowHz', 'notchHighHz', 'seed', 'fresh'];

type FoundMark = DecimalMark | 'both' | null;

/** Returns the one mark that was found, 'both' if they disagree, or null if none was found. */
function combineMarks(marks: FoundMark[]): FoundMark {
  const found = new Set(marks.filter((mark) => mark !== null));
  if (found.size > 1) return 'both';
  return [...found][0] ?? null;
}

/**
 * Returns the decimal mark of the list and of each column, with null for an unclear one. A column's mark comes
 * from its own numbers, or else from those of the numeric fields, or else from the delimiter.
 */
function decimalMarks(
  columns: Column[],
  delimiter: string | null,
  stated?: DecimalMark,
): { decimal: DecimalMark | null; marks: (DecimalMark | null)[] } {
  if (stated) return { decimal: stated, marks: columns.map(() => stated) };
  const ownMarks = columns.map(({ cells, readAs }) => {
    if (readAs !== 'label' && !isNumeric(readAs)) return null;
    return detectDecimalMark([{ cells, isBelow1000: FIELDS_BELOW_1000.includes(readAs) }]);
  });
  const markOfFields = combineMarks(ownMarks.filter((_, i) => isNumeric(columns[i].readAs)));
  const marks = columns.map(({ cells }, i) => {
    const hasComma = cells.some((cell) => typeof cell === 'string' && /[,，]/.test(cell));
    const markFromDelimiter = delimiter === ',' && !hasComma ? '.' : null;
    const mark = ownMarks[i] ?? markOfFields ?? markFromDelimiter;
    return mark === 'both' ? null : mark;
  });
  const decimal = markOfFields ?? combineMarks(ownMarks);
  return { decimal: decimal === 'both' ? null : decimal, marks };
}

/**
 * Reads the fill values, which the user gives for the rows that lack a field. Adds to `problems` for a bad
 * one.
 */
function readFills({ fill = {}, decimal }: ListOptions, problems: ListProblem[]): Draft[] {
  return Object.entries(fill).flatMap(([name, cell]) => {
    if (cell === null || cell === '') return [];
    const named = fieldNamed(name);
    const mark = decimal ?? (String(cell).includes(',') ? null : '.');
    const reading = named
      ? readCell(named.field, cell, mark, named.unit)
      : { error: describeUnknownField(name) };
    if ('values' in reading) return [reading.values];
    const message = `The value for ${name}: ${reading.error}`;
    problems.push({ row: null, column: null, message, option: 'fill', field: named?.field ?? name });
    return [];
  });
}

/** Returns a function that makes names such as "tone 1", and skips the names that the list uses. */
function nameMaker(columns: Column[]): (kind: Kind) => string {
  const taken = new Set(columns.find(({ readAs }) => readAs === 'name')?.cells);
  let count = 0;
  return (kind) => {
    count++;
    while (taken.has(`${kind} ${count}`)) count++;
    return `${kind} ${count}`;
  };
}

/** Returns every value that the columns give for one field. */
function valuesGiven(columns: Column[], field: string): unknown[] {
  const giving = columns.filter(({ readAs }) => readAs === field || readAs === 'kind');
  return giving.flatMap(({ readAs, cells }) =>
    [...new Set(nonEmptyCells(cells))].flatMap((cell) => {
      const reading = readCell(readAs, cell, '.');
      return 'values' in reading && field in reading.values ? [reading.values[field]] : [];
    }),
  );
}

function rowContext(
  columns: Column[],
  marks: RowContext['marks'],
  fills: Draft[],
  takenSeeds: number[],
): RowContext {
  const isExport = EXPORTED_NOISE_HEADERS.every((field) => columns.some(({ header }) => header === field));
  return {
    columns,
    marks,
    fills,
    makeName: nameMaker(columns),
    takenSeeds: new Set([...takenSeeds, ...valuesGiven(columns, 'seed').map(Number)]),
    statedSpectra: isExport ? null : new Set(valuesGiven(columns, 'spectrum')),
  };
}

/** Returns the rows' problems. A field that no column gives is reported once, and not for every row. */
function gatherProblems(readings: RowReading[], columns: Column[]): ListProblem[] {
  // If a column may still turn out to be the field, suggesting one value for all rows would be bad advice.
  const offered = columns.flatMap(
    ({ question }) => question?.answers.map((answer) => answer.split(':')[0]) ?? [],
  );
  const isAskedAbout = ({ option, field }: ListProblem): boolean =>
    option === 'fill' && offered.includes(field ?? '');
  const all = readings.flatMap(({ problems }) => problems).filter((problem) => !isAskedAbout(problem));
  const isMissingField = ({ option, column }: ListProblem): boolean => option === 'fill' && column === null;
  const missingFields = new Map<string, ListProblem>();
  for (const problem of all.filter(isMissingField)) {
    const isInSeveralRows = missingFields.has(problem.message);
    missingFields.set(problem.message, isInSeveralRows ? { ...problem, row: null } : problem);
  }
  return [...missingFields.values(), ...all.filter((problem) => !isMissingField(problem))];
}

function unusedValueNotes(stimuli: Stimulus[]): string[] {
  const byField = new Map<string, { first: string; count: number }>();
  for (const stimulus of stimuli) {
    for (const { field, message } of unusedValues(stimulus)) {
      const tally = cached(byField, field, () => ({
        first: `${quote(stimulus.name)}: ${message}`,
        count: 0,
      }));
      tally.count++;
    }
  }
  return [...byField.values()].map(({ first, count }) =>
    count > 1 ? `${first} The same applies in ${plural(count - 1, 'more row')}.` : first,
  );
}

function unusedFillNotes(fills: Draft[], readings: RowReading[]): string[] {
  const used = new Set(readings.flatMap(({ usedFills }) => usedFills));
  const unused = fills.filter((fill) => !used.has(fill));
  return unused.map(
    (fill) =>
      `The value given for ${Object.keys(fill)[0]} has no effect: every row that uses this field has its own value.`,
  );
}

function gatherDefaults(readings: RowReading[]): ListPreview['defaults'] {
  const tally = new Map<string, ListPreview['defaults'][number]>();
  for (const [field, value] of readings.flatMap(({ defaults }) => defaults)) {
    const key = `${field} ${value}`;
    tally.set(key, { field, value, rows: (tally.get(key)?.rows ?? 0) + 1 });
  }
  return [...tally.values()];
}

function negativeLevelNotes(stimuli: Stimulus[]): string[] {
  const hasNegativeSpl = stimuli.some(
    (each) => hasOwnSettings(each) && each.levelUnit === 'spl' && Number(each.levelDb) < 0,
  );
  return hasNegativeSpl ? ['Some levels are below 0 dB SPL. If they are dBFS, give levelUnit as fs.'] : [];
}

/** Returns the readings, with a problem in place of each stimulus whose name an earlier row has. */
function rejectDuplicateNames(readings: RowReading[], rows: Row[], columns: Column[]): RowReading[] {
  const nameColumn = columns.find(({ readAs }) => readAs === 'name')?.title ?? null;
  const firstRowByName = new Map<string, number>();
  return readings.map((reading, index) => {
    const name = reading.stimulus?.name;
    if (name === undefined) return reading;
    const { row } = rows[index];
    const firstRow = firstRowByName.get(name);
    if (firstRow === undefined) {
      firstRowByName.set(name, row);
      return reading;
    }
    const message = `${quote(name)} is the name of row ${firstRow} too. Rename one, or keep the column as a label.`;
    return { ...reading, stimulus: undefined, problems: [{ row, column: nameColumn, message }] };
  });
}

function limitProblems(problems: ListProblem[]): ListProblem[] {
  const unlisted = problems.length - MAX_LISTED_PROBLEMS;
  if (unlisted <= 0) return problems;
  const summary = { row: null, column: null, message: `There are ${unlisted} more problems.` };
  return [...problems.slice(0, MAX_LISTED_PROBLEMS), summary];
}

/**
 * Reads a list of stimuli from CSV, TSV, pasted text or xlsx. Throws a Refusal only if the file holds no
 * single readable table within the limits. Everything else that is wrong is returned in `problems`.
 */
export async function readList(source: TableSource, options: ListOptions = {}): Promise<ListPreview> {
  const table = await readListTable(source, options);
  if (!table.rows.length) throw new Refusal(`${source.name} has no table to read.`);
  const layout = findLayout(table.rows, source.name);
  if (layout.rows.length > LIMITS.stimuli) throw tooManyRows(source.name);
  const { columns, problems: mappingProblems } = readColumns(layout, options.mapping);
  applyUnitColumns(columns, layout.rows);
  const fillsLevelUnit = Object.hasOwn(options.fill ?? {}, 'levelUnit');
  if (!fillsLevelUnit) askAboutScaleInTitles(columns, layout.titles);
  const generalProblems = [...table.problems, ...mappingProblems];
  if (!layout.rows.length) {
    generalProblems.push({ row: null, column: null, message: 'There are no rows below the header.' });
  }

  const { decimal, marks } = decimalMarks(columns, table.origin.delimiter, options.decimal);
  const fills = readFills(options, generalProblems);
  const readRows = (): RowReading[] => {
    const context = rowContext(columns, marks, fills, options.takenSeeds ?? []);
    return layout.rows.map((row) => readRow(row, context));
  };
  let rowReadings = readRows();
  if (assignByCells(columns, rowReadings)) rowReadings = readRows();
  const unitNotes = checkHeaderUnits(columns);
  askAboutClicksAndChirps(columns, rowReadings);
  askAboutUnused(columns, rowReadings);
  askAboutSymbols(columns, rowReadings);
  const readings = rejectDuplicateNames(rowReadings, layout.rows, columns);

  const problems = limitProblems([
    ...generalProblems,
    ...openQuestions(columns),
    ...gatherProblems(readings, columns),
  ]);
  const stimuli = readings.flatMap(({ stimulus }) => stimulus ?? []);
  const notes = [
    ...table.notes,
    ...layout.notes,
    ...unitNotes,
    ...new Set(readings.flatMap((reading) => reading.notes)),
    ...unusedValueNotes(stimuli),
    ...unusedFillNotes(fills, readings),
    ...negativeLevelNotes(stimuli),
  ];
  return {
    sheets: table.sheets,
    readAs: { ...table.origin, decimal, headerRow: layout.headerRow },
    columns: columns.map(({ key, header, readAs, unit, question }) => {
      return { key, header, readAs, unit: unit?.name ?? null, question };
    }),
    rows: readings.slice(0, PREVIEW_ROWS).map(({ shown }, i) => ({ row: layout.rows[i].row, cells: shown })),
    rowCount: readings.length,
    stimuli,
    defaults: gatherDefaults(readings),
    notes,
    problems,
  };
}

/** Returns the command-line flags that would solve a problem, or an empty string. */
function flagFor({ option, column, field }: ListProblem, columns: ListPreview['columns']): string {
  if (option === 'fill') return `--set ${field}=VALUE`;
  if (option === 'decimal') return '--decimal . or --decimal ,';
  if (option !== 'mapping') return option ? `--${option} NAME` : '';
  const asked = columns.find(
    ({ key, header }, i) => key === column || `${header || 'column'} ${i + 1}` === column,
  );
  return asked?.question?.answers.map((answer) => `--map "${asked.key}=${answer}"`).join(' or ') ?? '';
}

/**
 * Returns the stimuli of a list that has no problems. Otherwise it throws one Refusal that lists the
 * problems, with the command-line flags that would solve them.
 */
export function requireStimuli({ problems, columns, stimuli }: ListPreview): Stimulus[] {
  if (!problems.length) return stimuli;
  const lines = problems.slice(0, MAX_PRINTED_PROBLEMS).map((problem) => {
    const flag = flagFor(problem, columns);
    return `  ${describeListProblem(problem)}${flag && ` (${flag})`}`;
  });
  if (problems.length > lines.length) lines.push('  …and more.');
  throw new Refusal(['The list cannot be imported as it is.', ...lines].join('\n'));
}
