import { join } from 'node:path';
import { uniqueNames } from '../../shared/file-names';
import type { RunSummary } from '../../shared/results';
import type { Run } from '../../shared/run';
import { writeAtomic } from './disk';
import { formatJson } from './json';
import { columnsOf, TRIAL_COLUMNS, trialRows, type Row } from './result-tables';
import { makeFolder } from './session-folder';
import { toCsv } from './tables/csv-out';

const BIDS_VERSION = '1.10.0';

/** BIDS labels are letters and digits only. Two names never share one. */
function labelsFor(names: string[]): Map<string, string> {
  const distinct = [...new Set(names)];
  const wanted = distinct.map(
    (name) =>
      name
        .normalize('NFKD')
        .replace(/[^A-Za-z0-9]/g, '')
        .slice(0, 40) || 'x',
  );
  const labels = uniqueNames(distinct, wanted, 'x');
  return new Map(distinct.map((name, i) => [name, labels[i]]));
}

function tsv(rows: Row[], first: string[]): string {
  const columns = columnsOf(rows, first);
  const cell = (value: Row[string] | undefined): Row[string] =>
    typeof value === 'string' ? value.replace(/[\t\r\n]+/g, ' ') || 'n/a' : (value ?? 'n/a');
  return toCsv([columns.map(cell), ...rows.map((row) => columns.map((column) => cell(row[column])))], '\t');
}

function sidecar({ header }: Run, summary: RunSummary, columns: string[]): object {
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
    TaskName: header.experiment.name,
    ...(header.experiment.instructions && { Instructions: header.experiment.instructions }),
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

export async function writeBids(
  folder: string,
  name: string,
  runs: { run: Run; summary: RunSummary }[],
): Promise<void> {
  const subjects = labelsFor(runs.map(({ summary }) => summary.participant));
  const tasks = labelsFor(runs.map(({ summary }) => summary.experiment));
  await makeFolder(folder);
  await writeAtomic(
    join(folder, 'dataset_description.json'),
    formatJson({ Name: name, BIDSVersion: BIDS_VERSION, DatasetType: 'raw' }),
  );
  const participants = [...subjects].map(([id, label]) => ({
    participant_id: `sub-${label}`,
    sweepbench_id: id,
  }));
  await writeAtomic(join(folder, 'participants.tsv'), tsv(participants, ['participant_id', 'sweepbench_id']));
  await writeAtomic(
    join(folder, 'participants.json'),
    formatJson({ sweepbench_id: { Description: 'The participant as typed in Sweepbench.' } }),
  );
  const runCounts = new Map<string, number>();
  for (const { run, summary } of runs) {
    const subject = `sub-${subjects.get(summary.participant)}`;
    const stem = `${subject}_task-${tasks.get(summary.experiment)}`;
    runCounts.set(stem, (runCounts.get(stem) ?? 0) + 1);
    const timed = summary.procedure === 'playlist';
    const rows = trialRows(run).map(({ condition, ...rest }): Row => ({ ...rest, trial_type: condition }));
    const first = timed ? ['onset', 'duration', 'trial_type'] : ['trial', 'trial_type'];
    const base = join(
      folder,
      subject,
      'beh',
      `${stem}_run-${runCounts.get(stem)}_${timed ? 'events' : 'beh'}`,
    );
    await makeFolder(join(folder, subject, 'beh'));
    await writeAtomic(`${base}.tsv`, tsv(rows, first));
    await writeAtomic(`${base}.json`, formatJson(sidecar(run, summary, columnsOf(rows, first))));
  }
}
