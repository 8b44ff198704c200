import { LIMITS } from '../../../shared/limits';
import { describeListProblem } from '../../../shared/list-import';
import type { ListOptions, ListPreview, ListProblem } from '../../../shared/list-import';
import type { DecimalMark } from '../../../shared/numbers';
import { Refusal } from '../../../shared/refusal';
import type { Kind, Stimulus } from '../../../shared/stimulus';
import { provenMark } from '../tables/quantity';
import { quote, tooManyRows, type TableSource } from '../tables/table';
import { readCell } from './cell';
import { fieldNamed, noSuchField, readColumns, type Column } from './columns';
import type { Draft } from './draft';
import { findLayout } from './layout';
import { readListTable } from './list-table';
import { readRow, type RowReading } from './read-row';
import { isNumeric } from './vocabulary';

const PREVIEW_ROWS = 50;
const LISTED_PROBLEMS = 200;
const PRINTED_PROBLEMS = 20;
const BELOW_1000 = ['levelDb', 'ildDb', 'curvature'];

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

/** A field that no column gives is one problem, not one in every row. */
function gatherProblems(readings: RowReading[]): ListProblem[] {
  const all = readings.flatMap(({ problems }) => problems);
  const isLack = ({ option, column }: ListProblem): boolean => option === 'fill' && column === null;
  const lacks = new Map<string, ListProblem>();
  for (const lack of all.filter(isLack)) {
    lacks.set(lack.message, lacks.has(lack.message) ? { ...lack, row: null } : lack);
  }
  return [...lacks.values(), ...all.filter((problem) => !isLack(problem))];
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
  const layout = findLayout(table.rows);
  if (layout.rows.length > LIMITS.stimuli) throw tooManyRows(source.name);
  const { columns, problems: questions } = readColumns(layout, options.mapping);
  const general = [...table.problems, ...questions];
  if (!layout.rows.length)
    general.push({ row: null, column: null, message: 'There are no rows below the header.' });

  const { decimal, marks } = decimalMarks(columns, table.origin.delimiter, options.decimal);
  const context = { columns, marks, fills: readFills(options, general), makeName: nameMaker(columns) };
  const nameColumn = columns.find(({ readAs }) => readAs === 'name')?.title ?? null;
  const firstRows = new Map<string, number>();
  const readings = layout.rows.map((row) => {
    const reading = readRow(row, context);
    const name = reading.stimulus?.name;
    if (name === undefined) return reading;
    if (!firstRows.has(name)) firstRows.set(name, row.row);
    if (firstRows.get(name) === row.row) return reading;
    const message = `${quote(name)} is the name of row ${firstRows.get(name)} too. Rename one, or keep the column as a label.`;
    return { ...reading, stimulus: undefined, problems: [{ row: row.row, column: nameColumn, message }] };
  });

  const problems = [...general, ...gatherProblems(readings)];
  const unlisted = problems.splice(LISTED_PROBLEMS).length;
  if (unlisted) problems.push({ row: null, column: null, message: `There are ${unlisted} more problems.` });
  const stimuli = readings.flatMap(({ stimulus }) => stimulus ?? []);
  const notes = [...table.notes, ...layout.notes, ...new Set(readings.flatMap((reading) => reading.notes))];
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
