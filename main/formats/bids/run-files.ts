import Papa from 'papaparse';
import type { RunSummary } from '../../../shared/api/results';
import { PROCEDURES } from '../../../shared/model/experiment';
import type { Run } from '../../../shared/model/run';
import { columnsOf, TRIAL_COLUMNS, trialRows, type Cell, type Row } from '../result-tables';
import { toCsv } from '../tables/csv-out';

function plainCell(value: Cell | undefined): Cell {
  return typeof value === 'string' ? value.replace(/[\t\r\n]+/g, ' ') || 'n/a' : (value ?? 'n/a');
}

/** Returns a text as it is written in a BIDS table. */
export function tsvCell(text: string): string {
  return toCsv([[plainCell(text)]], '\t').slice(0, -1);
}

/** Returns the end of a run's file names. BIDS calls trials that have onsets events. */
export function suffixOf(summary: RunSummary): 'events' | 'beh' {
  return PROCEDURES[summary.procedure].hasOnsets ? 'events' : 'beh';
}

function sidecar({ header }: Run, summary: RunSummary, columns: string[]): Record<string, unknown> {
  const units: Record<string, string> = { value: summary.unit, response_time: 's' };
  const known: Record<string, string> = { ...TRIAL_COLUMNS, trial_type: TRIAL_COLUMNS.condition };
  const described = columns
    .filter((column) => column !== 'onset' && column !== 'duration')
    .map((column) => [
      column,
      {
        Description: known[column] ?? 'A label of the stimulus.',
        ...(units[column] && { Units: units[column] }),
      },
    ]);
  return {
    // In an events file every key but StimulusPresentation must hold an object. Both texts are in `rules` too.
    ...(suffixOf(summary) === 'beh' && {
      TaskName: header.experiment.name,
      ...(header.experiment.instructions && { Instructions: header.experiment.instructions }),
    }),
    StimulusPresentation: { SoftwareName: 'Sweepbench', SoftwareVersion: header.appVersion },
    ...Object.fromEntries(described),
    Sweepbench: {
      ...summary,
      seed: header.seed,
      sampleRateHz: header.sampleRateHz,
      rules: header.experiment,
      stimuli: header.stimuli,
      rig: header.rig?.name ?? null,
    },
  };
}

/** Returns the content of a run's two files. */
export function runFiles(run: Run, summary: RunSummary): { table: string; sidecar: Record<string, unknown> } {
  const rows = trialRows(run).map(({ condition, ...rest }): Row => ({ ...rest, trial_type: condition }));
  const first =
    suffixOf(summary) === 'events' ? ['onset', 'duration', 'trial_type'] : ['trial', 'trial_type'];
  const columns = columnsOf(rows, first);
  const cells = rows.map((row) => columns.map((column) => plainCell(row[column])));
  return { table: toCsv([columns.map(plainCell), ...cells], '\t'), sidecar: sidecar(run, summary, columns) };
}

/** True if every cell of `part` is in `whole` too, in the same row and under the same column name. */
export function holdsAllOf(whole: string, part: string): boolean {
  const [wholeRows, partRows] = [whole, part].map(
    (text) => Papa.parse<string[]>(text, { delimiter: '\t', skipEmptyLines: true }).data,
  );
  const places = (partRows[0] ?? []).map((column) => wholeRows[0]?.indexOf(column) ?? -1);
  return partRows.every((row, i) => row.every((cell, column) => cell === wholeRows[i]?.[places[column]]));
}
