import Papa from 'papaparse';
import { z } from 'zod';
import type { RunSummary } from '../../../shared/api/results';
import { conditionsOf, isPlaylist } from '../../../shared/model/experiments/experiment';
import { RUN_PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import { isOfExperiment, type Run } from '../../../shared/model/run';
import { isScript } from '../../../shared/model/script';
import { variablesOfRun } from '../../experiment/scripts/script-trials';
import { headingsOf, withAddedLast } from '../added-columns';
import { describeNamedColumn, TRIAL_COLUMNS, variableColumn, type Cell, type Row } from '../result-columns';
import { cellOf, columnsOf } from '../result-tables';
import { summaryAsJson } from '../run-json';
import { toPlainTable } from '../tables/csv-out';
import { trialRows } from '../trial-rows';

/** A BIDS cell holds no tab or line break, and is "n/a" if it is empty. */
function toBidsCell(value: Cell): Cell {
  if (typeof value !== 'string') return value ?? 'n/a';
  return value.replace(/[\t\r\n]+/g, ' ') || 'n/a';
}

/** Returns a text as it is written in a BIDS table. */
export function tsvCell(text: string): string {
  return toPlainTable([[toBidsCell(text)]], '\t').slice(0, -1);
}

/** Returns the suffix of a run's file names. In BIDS, trials that have onsets are called events. */
export function suffixOf(summary: RunSummary): 'events' | 'beh' {
  return RUN_PROCEDURES[summary.procedure].hasOnsets ? 'events' : 'beh';
}

function sidecar(run: Run, summary: RunSummary, columns: string[]): Record<string, unknown> {
  const { header } = run;
  const headings = headingsOf(columns);
  const units = new Map([
    ['value', summary.unit],
    ['response_time', 's'],
  ]);
  const descriptions = new Map(Object.entries({ ...TRIAL_COLUMNS, trial_type: TRIAL_COLUMNS.condition }));
  for (const { name, unit, per } of variablesOfRun(run)) {
    descriptions.set(variableColumn(name), `The variable ${name}, in each ${per}.`);
    units.set(variableColumn(name), unit);
  }
  const described = columns
    .filter((column) => column !== 'onset' && column !== 'duration')
    .map((column) => [
      headings[columns.indexOf(column)],
      {
        Description: descriptions.get(column) ?? describeNamedColumn(column) ?? 'A label of the stimulus.',
        ...(units.get(column) && { Units: units.get(column) }),
      },
    ]);
  return {
    // In an events file every key but StimulusPresentation must hold an object. Both texts are in `rules` too.
    ...(suffixOf(summary) === 'beh' && {
      TaskName: header.experiment.name,
      ...(isOfExperiment(header) &&
        header.experiment.instructions && { Instructions: header.experiment.instructions }),
    }),
    StimulusPresentation: { SoftwareName: 'Sweepbench', SoftwareVersion: header.appVersion },
    ...Object.fromEntries(described),
    Sweepbench: {
      ...summaryAsJson(run, summary),
      seed: header.seed,
      sampleRateHz: header.sampleRateHz,
      rules: header.experiment,
      stimuli: header.stimuli,
      rig: header.rig?.name ?? null,
    },
  };
}

/** Returns the content of a run's TSV table and of its JSON sidecar file. */
export function runFiles(run: Run, summary: RunSummary): { table: string; sidecar: Record<string, unknown> } {
  const rows = trialRows(run).map(({ condition, ...rest }): Row => ({ ...rest, trial_type: condition }));
  const first =
    suffixOf(summary) === 'events' ? ['onset', 'duration', 'trial_type'] : ['trial', 'trial_type'];
  const columns = withAddedLast(columnsOf(rows, first));
  const cells = rows.map((row) => columns.map((column) => toBidsCell(cellOf(row, column))));
  return {
    table: toPlainTable([headingsOf(columns).map(toBidsCell), ...cells], '\t'),
    sidecar: sidecar(run, summary, columns),
  };
}

/** Earlier releases put an apostrophe before a text that a spreadsheet could take for a formula. */
export function withoutAddedApostrophe(cell: string | undefined): string | undefined {
  return cell?.replace(/^'(?=\s*[=+\-@])/, '');
}

const namedSchema = z.array(z.object({ name: z.string() }));
const exportedNamesSchema = z.object({
  Sweepbench: z.object({
    rules: z.object({ name: z.string(), conditions: namedSchema, variables: namedSchema }),
  }),
});

/** Returns the pairs of a name in a run's exported table and the name that it has now. `sidecar` is the exported one. */
export function renamesBetween(sidecar: unknown, { header: { experiment } }: Run): [string, string][] {
  const old = exportedNamesSchema.safeParse(sidecar).data?.Sweepbench.rules;
  if (!old || isScript(experiment) || isPlaylist(experiment)) return [];
  const oldConditions = old.conditions.length > 0 ? old.conditions : [old];
  const oldNames = [
    ...oldConditions.map(({ name }) => name),
    ...old.variables.map(({ name }) => variableColumn(name)),
  ];
  const names = [
    ...conditionsOf(experiment).map(({ name }) => name),
    ...experiment.variables.map(({ name }) => variableColumn(name)),
  ];
  return oldNames.map((name, i) => [name, names[i]]);
}

/**
 * True if every cell of `part` is in `whole` too, in the same row and under the same column name. The two names of
 * a pair in `renames` count as equal.
 */
export function containsTable(
  whole: string,
  part: string,
  renames: readonly [string, string][] = [],
): boolean {
  const [wholeRows, partRows] = [whole, part].map(
    (text) => Papa.parse<string[]>(text, { delimiter: '\t', skipEmptyLines: true }).data,
  );
  const isEqual = (cell: string, otherCell: string | undefined): boolean => {
    const [a, b] = [cell, otherCell].map(withoutAddedApostrophe);
    return a === b || renames.some(([from, to]) => (from === a && to === b) || (from === b && to === a));
  };
  const indexInWhole = (partRows[0] ?? []).map(
    (column) => wholeRows[0]?.findIndex((other) => isEqual(column, other)) ?? -1,
  );
  return partRows.every((row, i) =>
    row.every((cell, column) => isEqual(cell, wholeRows[i]?.[indexInWhole[column]])),
  );
}
