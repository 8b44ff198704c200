import { describeListProblem } from '../../../shared/api/list-import';
import type { ListOptions, ListPreview, ListProblem } from '../../../shared/api/list-import';
import type { Kind, Stimulus } from '../../../shared/model/stimulus';
import { unusedValues } from '../../../shared/model/unused-values';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import type { DecimalMark } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { provenMark } from '../tables/quantity';
import { nonEmptyCells, quote, tooManyRows, type TableSource } from '../tables/table';
import { readCell } from './cell';
import { fieldNamed, noSuchField, openQuestions, readColumns, type Column } from './columns';
import type { Draft } from './draft';
import { findLayout } from './layout';
import { readListTable } from './list-table';
import { placeByCells } from './place-by-cells';
import { readRow, type RowContext, type RowReading } from './read-row';
import { askAboutScaleInTitles, placeUnitColumns } from './unit-columns';
import { askAboutUnused } from './unused-columns';
import { isNumeric } from './vocabulary';

const PREVIEW_ROWS = 50;
const LISTED_PROBLEMS = 200;
const PRINTED_PROBLEMS = 20;
const BELOW_1000 = ['levelDb', 'ildDb', 'curvature', 'phaseDeg'];
const EXPORTED_NOISE_HEADERS = ['spectrum', 'lowHz', 'highHz', 'notchLowHz', 'notchHighHz', 'seed', 'fresh'];

/** A column's own numbers settle its decimal mark, then those of the fields, then the separator. */
function decimalMarks(
  columns: Column[],
  delimiter: string | null,
  stated?: DecimalMark,
): { decimal: DecimalMark | null; marks: (DecimalMark | null)[] } {
  if (stated) return { decimal: stated, marks: columns.map(() => stated) };
  const proofs = columns.map(({ cells, readAs }) =>
    readAs === 'label' || isNumeric(readAs)
      ? provenMark([{ cells, small: BELOW_1000.includes(readAs) }])
      : null,
  );
  const agreed = (found: typeof proofs): (typeof proofs)[number] =>
    found.reduce((a, b) => (a && b && a !== b ? 'both' : (a ?? b)), null);
  const ofFields = agreed(proofs.filter((_, i) => isNumeric(columns[i].readAs)));
  const marks = columns.map(({ cells }, i) => {
    const hasComma = cells.some((cell) => typeof cell === 'string' && /[,，]/.test(cell));
    const mark = proofs[i] ?? ofFields ?? (delimiter === ',' && !hasComma ? '.' : null);
    return mark === 'both' ? null : mark;
  });
  const decimal = ofFields ?? agreed(proofs);
  return { decimal: decimal === 'both' ? null : decimal, marks };
}

function readFills({ fill = {}, decimal }: ListOptions, problems: ListProblem[]): Draft[] {
  return Object.entries(fill).flatMap(([name, cell]) => {
    if (cell === null || cell === '') return [];
    const named = fieldNamed(name);
    const mark = decimal ?? (String(cell).includes(',') ? null : '.');
    const reading = named ? readCell(named.field, cell, mark, named.unit) : { error: noSuchField(name) };
    if ('values' in reading) return [reading.values];
    const message = `The value for ${name}: ${reading.error}`;
    problems.push({ row: null, column: null, message, option: 'fill', field: named?.field ?? name });
    return [];
  });
}

function nameMaker(columns: Column[]): (kind: Kind) => string {
  const taken = new Set(columns.find(({ readAs }) => readAs === 'name')?.cells);
  let count = 0;
  return (kind) => {
    while (taken.has(`${kind} ${++count}`));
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

/** A field that no column gives is one problem, not one in every row. */
function gatherProblems(readings: RowReading[], columns: Column[]): ListProblem[] {
  // While a column may be that field, one value for all rows would be bad advice.
  const offered = columns.flatMap(
    ({ question }) => question?.answers.map((answer) => answer.split(':')[0]) ?? [],
  );
  const isAskedAbout = ({ option, field }: ListProblem): boolean =>
    option === 'fill' && offered.includes(field ?? '');
  const all = readings.flatMap(({ problems }) => problems).filter((problem) => !isAskedAbout(problem));
  const isLack = ({ option, column }: ListProblem): boolean => option === 'fill' && column === null;
  const lacks = new Map<string, ListProblem>();
  for (const lack of all.filter(isLack)) {
    lacks.set(lack.message, lacks.has(lack.message) ? { ...lack, row: null } : lack);
  }
  return [...lacks.values(), ...all.filter((problem) => !isLack(problem))];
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
    count > 1 ? `${first} So too in ${plural(count - 1, 'more row')}.` : first,
  );
}

function unusedFillNotes(fills: Draft[], readings: RowReading[]): string[] {
  const used = new Set(readings.flatMap(({ usedFills }) => usedFills));
  const unused = fills.filter((fill) => !used.has(fill));
  return unused.map(
    (fill) => `The value given for ${Object.keys(fill)[0]} has no effect: no row that takes it lacks it.`,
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

/** Reads CSV, TSV, pasted text or xlsx. Refuses only where there is no table; all else is in `problems`. */
export async function readList(source: TableSource, options: ListOptions = {}): Promise<ListPreview> {
  const table = await readListTable(source, options);
  if (!table.rows.length) throw new Refusal(`${source.name} has no table to read.`);
  const layout = findLayout(table.rows, source.name);
  if (layout.rows.length > LIMITS.stimuli) throw tooManyRows(source.name);
  const { columns, problems: mappingProblems } = readColumns(layout, options.mapping);
  placeUnitColumns(columns, layout.rows);
  const fillsLevelUnit = Object.hasOwn(options.fill ?? {}, 'levelUnit');
  if (!fillsLevelUnit) askAboutScaleInTitles(columns, layout.titles);
  const general = [...table.problems, ...mappingProblems];
  if (!layout.rows.length) {
    general.push({ row: null, column: null, message: 'There are no rows below the header.' });
  }

  const { decimal, marks } = decimalMarks(columns, table.origin.delimiter, options.decimal);
  const fills = readFills(options, general);
  const readRows = (): RowReading[] => {
    const context = rowContext(columns, marks, fills, options.takenSeeds ?? []);
    return layout.rows.map((row) => readRow(row, context));
  };
  let rowReadings = readRows();
  if (placeByCells(columns, rowReadings)) rowReadings = readRows();
  askAboutUnused(columns, rowReadings);

  const nameColumn = columns.find(({ readAs }) => readAs === 'name')?.title ?? null;
  const firstRows = new Map<string, number>();
  const readings = layout.rows.map((row, index) => {
    const reading = rowReadings[index];
    const name = reading.stimulus?.name;
    if (name === undefined) return reading;
    if (!firstRows.has(name)) firstRows.set(name, row.row);
    if (firstRows.get(name) === row.row) return reading;
    const message = `${quote(name)} is the name of row ${firstRows.get(name)} too. Rename one, or keep the column as a label.`;
    return { ...reading, stimulus: undefined, problems: [{ row: row.row, column: nameColumn, message }] };
  });

  const problems = [...general, ...openQuestions(columns), ...gatherProblems(readings, columns)];
  const unlisted = problems.splice(LISTED_PROBLEMS).length;
  if (unlisted) problems.push({ row: null, column: null, message: `There are ${unlisted} more problems.` });
  const stimuli = readings.flatMap(({ stimulus }) => stimulus ?? []);
  const notes = [...table.notes, ...layout.notes, ...new Set(readings.flatMap((reading) => reading.notes))];
  notes.push(...unusedValueNotes(stimuli), ...unusedFillNotes(fills, readings));
  if (stimuli.some((each) => each.kind !== 'mix' && each.levelUnit === 'spl' && each.levelDb < 0)) {
    notes.push('Some levels are below 0 dB SPL. If they are dBFS, give levelUnit as fs.');
  }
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

function flagFor({ option, column, field }: ListProblem, columns: ListPreview['columns']): string {
  if (option === 'fill') return `--set ${field}=VALUE`;
  if (option === 'decimal') return '--decimal . or --decimal ,';
  if (option !== 'mapping') return option ? `--${option} NAME` : '';
  const asked = columns.find(
    ({ key, header }, i) => key === column || `${header || 'column'} ${i + 1}` === column,
  );
  return asked?.question?.answers.map((answer) => `--map "${asked.key}=${answer}"`).join(' or ') ?? '';
}

/** For the command line, where nobody can be asked: the stimuli, or one refusal with the flags that would help. */
export function requireStimuli({ problems, columns, stimuli }: ListPreview): Stimulus[] {
  if (!problems.length) return stimuli;
  const lines = problems.slice(0, PRINTED_PROBLEMS).map((problem) => {
    const flag = flagFor(problem, columns);
    return `  ${describeListProblem(problem)}${flag && ` (${flag})`}`;
  });
  if (problems.length > lines.length) lines.push('  …and more.');
  throw new Refusal(['The list cannot be imported as it is.', ...lines].join('\n'));
}
