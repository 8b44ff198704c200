// Writes the tables for analysis: one for each level of a study, and one that describes their columns.
import { join } from 'node:path';
import type { RunSummary } from '../../../shared/api/results';
import type { ParticipantView } from '../../../shared/api/study';
import type { Run } from '../../../shared/model/run';
import type { Study } from '../../../shared/model/study/study';
import { subtaskOf, type Work } from '../../../shared/util/pacing';
import { makeFolder, readStartAsText, writeAtomic } from '../../disk/disk';
import { formColumns } from '../form-columns';
import type { Cell } from '../result-columns';
import { csvFileBytes } from '../result-tables';
import { toCsvForAnalysis } from '../tables/csv-out';
import {
  CONDITION_COLUMNS,
  conditionGroups,
  PARTICIPANT_COLUMN,
  RUN_COLUMNS,
  runGroups,
  SIMULATED_COLUMN,
  STUDY_COLUMN,
  TRACK_COLUMNS,
  trackGroups,
  trialGroups,
} from './run-tables';
import { oneRow, tableOf, type Column, type Table } from './table';

export interface StudyData {
  title: string;
  study: Study | undefined;
  participants: ParticipantView[];
}

const TABLE_NAMES = ['participants', 'runs', 'conditions', 'tracks', 'trials', 'columns'] as const;
const START_BYTES = 32;

type Person = Pick<ParticipantView, 'id' | 'simulated'> & { record?: ParticipantView };

const OF_RECORD: [Column, (participant: ParticipantView) => Cell][] = [
  [{ name: 'number', meaning: 'The place in the order of enrolment, from 1.' }, ({ number }) => number],
  [{ name: 'orderRow', meaning: 'The row of the balanced orders, from 1.' }, ({ row }) => row + 1],
  [{ name: 'enrolled', meaning: 'When the participant was enrolled (UTC).' }, ({ enrolledAt }) => enrolledAt],
  [
    { name: 'progress', meaning: 'One of active, finished, withdrawn and no-consent.' },
    ({ status }) => status,
  ],
  [
    { name: 'withdrawalReason', meaning: 'Why the participant withdrew.' },
    ({ withdrawalReason }) => withdrawalReason,
  ],
  [{ name: 'notes', meaning: 'The experimenter’s notes.' }, ({ notes }) => notes],
];

/** Someone who has runs and was never enrolled gets a row too, so that a join loses no run. */
function participantTable(
  { title, study, participants }: StudyData,
  summaries: RunSummary[],
): Promise<Table> {
  const keyOf = ({ id, simulated }: Person): string => `${simulated} ${id}`;
  const enrolledKeys = new Set(participants.map(keyOf));
  const ofRuns = summaries.map(({ participant, simulated }) => ({ id: participant, simulated }));
  const others = new Map(
    ofRuns.filter((person) => !enrolledKeys.has(keyOf(person))).map((person) => [keyOf(person), person]),
  );
  const people: Person[] = [...participants.map((record) => ({ ...record, record })), ...others.values()];
  const takenNames = [...TRACK_COLUMNS, ...OF_RECORD.map(([column]) => column)].map(({ name }) => name);
  const ofForms = formColumns(study).map(({ name, meaning, answerOf }): (typeof OF_RECORD)[number] => [
    { name: takenNames.includes(name) ? `form_${name}` : name, meaning },
    answerOf,
  ]);
  const own = [...OF_RECORD, ...ofForms];
  const first = [STUDY_COLUMN, PARTICIPANT_COLUMN, SIMULATED_COLUMN, ...own.map(([column]) => column)];
  return tableOf(people, first, ({ id, simulated, record }) => {
    const cells = [title, id, simulated, ...own.map(([, cellOf]) => (record ? cellOf(record) : null))];
    return [oneRow(first.map((column, i) => [column, cells[i]]))];
  });
}

/** Returns the files in a folder that `writeTables` would replace. `isOurs` says that one begins as its tables do. */
export async function existingTables(folder: string): Promise<{ name: string; isOurs: boolean }[]> {
  const names = TABLE_NAMES.map((name) => `${name}.csv`);
  const starts = await Promise.all(names.map((name) => readStartAsText(join(folder, name), START_BYTES)));
  return starts.flatMap((start, i) =>
    start === null ? [] : { name: names[i], isOurs: /^study,(participant|table),/.test(start) },
  );
}

/** Writes six CSV files into a folder, and replaces those of the same names. Rejects if the work is cancelled. */
export async function writeTables(
  folder: string,
  data: StudyData,
  runs: { run: Run; summary: RunSummary }[],
  work: Work = {},
): Promise<void> {
  const items = runs.map((stored) => ({ ...stored, study: data.title }));
  const tables = {
    participants: await participantTable(
      data,
      runs.map(({ summary }) => summary),
    ),
    runs: await tableOf(items, RUN_COLUMNS, runGroups, subtaskOf(work, 0, 4)),
    conditions: await tableOf(items, CONDITION_COLUMNS, conditionGroups, subtaskOf(work, 1, 4)),
    tracks: await tableOf(items, TRACK_COLUMNS, trackGroups, subtaskOf(work, 2, 4)),
    trials: await tableOf(items, TRACK_COLUMNS, trialGroups, subtaskOf(work, 3, 4)),
  };
  const descriptions = Object.entries(tables).flatMap(([name, { columns }]) =>
    columns.map(({ heading, meaning, unit }) => [data.title, name, heading, meaning, unit]),
  );
  const ofColumns = [toCsvForAnalysis([['study', 'table', 'column', 'meaning', 'unit'], ...descriptions])];
  await makeFolder(folder);
  for (const name of TABLE_NAMES) {
    const pieces = name === 'columns' ? ofColumns : tables[name].pieces;
    await writeAtomic(join(folder, `${name}.csv`), csvFileBytes(pieces));
  }
}
