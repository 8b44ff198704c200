// The rows of the tables of runs, conditions, tracks and trials.
import { groups } from 'd3-array';
import { reasonWithStatus } from '../../../shared/api/result-doubts';
import type { ConditionResult, RunSummary } from '../../../shared/api/results';
import { isScored, trialsOf, type Run } from '../../../shared/model/run';
import { thresholdCall } from '../../../shared/model/experiments/threshold-names';
import { cached } from '../../../shared/util/lazy';
import { ownResultsOfAllTracks } from '../../experiment/results/run-detail';
import { playedNamesOf, variablesOfRun } from '../../experiment/scripts/script-trials';
import { describeNamedColumn, TRIAL_COLUMNS, variableColumn, type Cell } from '../result-columns';
import { cellOf, columnsOf } from '../result-tables';
import { trialRows } from '../trial-rows';
import { oneRow, type Column, type RowGroup } from './table';

export interface RunOfStudy {
  /** The session's title. */
  study: string;
  run: Run;
  summary: RunSummary;
}

type Cells = [Column, Cell][];

/** It comes first in every table. Old versions of R damage the first heading of a file that Excel can read. */
export const STUDY_COLUMN = { name: 'study', meaning: 'The name of the session.' };
export const PARTICIPANT_COLUMN = { name: 'participant', meaning: 'The participant’s ID.' };
export const SIMULATED_COLUMN = { name: 'simulated', meaning: '1 for a rehearsal, and otherwise 0.' };
const OF_RUN: [Column, (item: RunOfStudy) => Cell][] = [
  [STUDY_COLUMN, ({ study }) => study],
  [PARTICIPANT_COLUMN, ({ summary }) => summary.participant],
  [{ name: 'run', meaning: 'The id of the run.' }, ({ summary }) => summary.id],
  [
    { name: 'visit', meaning: 'The visit. It is empty for a run outside the study.' },
    ({ summary }) => summary.visit ?? null,
  ],
  [
    { name: 'experiment', meaning: 'The experiment, by its present name.' },
    ({ summary }) => summary.experiment,
  ],
  [
    { name: 'designHash', meaning: 'It is equal for runs of the same design.' },
    ({ summary }) => summary.designHash,
  ],
  [SIMULATED_COLUMN, ({ summary }) => summary.simulated],
  [
    { name: 'status', meaning: 'Whether the run is finished, interrupted or aborted.' },
    ({ summary }) => summary.status,
  ],
  [
    { name: 'excluded', meaning: '1 if the run is excluded from analysis, and otherwise 0.' },
    ({ summary }) => summary.excluded,
  ],
  [
    { name: 'unit', meaning: 'The unit of what was varied, and so of a threshold and of a trial’s value.' },
    ({ summary }) => summary.unit,
  ],
];
const CONDITION = { name: 'condition', meaning: 'The condition, or in a playlist the stimulus.' };
const TRACK = { name: 'track', meaning: 'The number of the track within its condition and run, from 1.' };
const TRIALS = { name: 'trials', meaning: 'The number of trials that count, without practice.' };
const REASON = { name: 'reason', meaning: 'Why there is no result, or why it should be distrusted.' };
const THRESHOLD = { name: 'threshold', meaning: 'The threshold, or the value that the listener set.' };

export const RUN_COLUMNS = OF_RUN.map(([column]) => column);
export const CONDITION_COLUMNS = [...RUN_COLUMNS, CONDITION];
export const TRACK_COLUMNS = [...CONDITION_COLUMNS, TRACK];

function cellsOfRun(item: RunOfStudy): Cells {
  const used = (item.summary.thresholds ?? []).map((each): Cells[number] => {
    const name = ['used', each.experiment, each.condition ?? [], each.fallback ?? []].flat().join('_');
    return [
      { name, meaning: `What ${thresholdCall(each)} gave in the run’s formulas.`, unit: each.unit },
      each.value,
    ];
  });
  return [...OF_RUN.map(([column, cellIn]): Cells[number] => [column, cellIn(item)]), ...used];
}

function cellsOfCondition(item: RunOfStudy, name: Cell): Cells {
  const { factors = [], fromThresholds = [] } =
    item.summary.conditions.find(({ condition }) => condition === name) ?? {};
  const described = (prefix: string, what: string, list: typeof factors): Cells =>
    list.map(({ name: own, unit, value }) => [
      { name: `${prefix}_${own}`, meaning: `${what}: ${own}.`, unit },
      value,
    ]);
  return [
    ...cellsOfRun(item),
    [CONDITION, name],
    ...described('factor', 'A factor of the conditions', factors),
    ...described('set', 'A value that follows from the participant’s earlier thresholds', fromThresholds),
  ];
}

export function runGroups(item: RunOfStudy): RowGroup[] {
  const { run, summary } = item;
  const cells: Cells = [
    [{ name: 'started', meaning: 'When the run began (UTC).' }, summary.startedAt],
    [{ name: 'procedure', meaning: 'The procedure.' }, summary.procedure],
    [{ name: 'task', meaning: 'The task. It is empty for a playlist and for a script.' }, summary.task],
    [{ name: 'variable', meaning: 'What was varied.' }, summary.variable],
    [
      { name: 'logarithmic', meaning: '1 if its thresholds are averaged by their logarithms.' },
      summary.isLogarithmic,
    ],
    [
      { name: 'answered', meaning: 'The number of trials that were completed, with practice.' },
      summary.trialCount,
    ],
    [{ name: 'underflows', meaning: 'The number of audio dropouts.' }, summary.underflows],
    [
      { name: 'dose', meaning: 'The noise dose in the louder ear, of a day’s limit.', unit: '%' },
      summary.dosePercent,
    ],
    [{ name: 'rig', meaning: 'The name of the rig.' }, run.header.rig?.name ?? null],
    [{ name: 'seed', meaning: 'The seed of every random choice.' }, run.header.seed],
    [
      { name: 'attempt', meaning: '1, or more if its step of the study was repeated.' },
      summary.step?.attempt ?? null,
    ],
    [{ name: 'exclusionReason', meaning: 'Why the run is excluded.' }, summary.exclusionReason],
    [REASON, summary.reason],
  ];
  return [oneRow([...cellsOfRun(item), ...cells])];
}

/** A playlist or a script has no conditions or tracks with results. Each stimulus gets a row, so that the trials can be joined. */
function stimulusRows(item: RunOfStudy): Cells[] {
  const presentations = trialsOf(item.run).filter((trial) => trial.type !== 'trial');
  return groups(presentations, (trial) =>
    trial.type === 'presentation' ? trial.stimulus : playedNamesOf(trial),
  ).map(([name, alike]) => [...cellsOfCondition(item, name), [TRIALS, alike.filter(isScored).length]]);
}

function measureCells({ measures }: ConditionResult): Cells {
  return measures.map(({ id, label, unit, value }) => [{ name: id, meaning: `${label}.`, unit }, value]);
}

export function conditionGroups(item: RunOfStudy): RowGroup[] {
  const rows = item.summary.conditions.map((result): Cells => [
    ...cellsOfCondition(item, result.condition),
    [TRIALS, result.trials],
    ...measureCells(result),
    [REASON, reasonWithStatus(item.summary, result.reason)],
  ]);
  return [...rows, ...stimulusRows(item)].map(oneRow);
}

export function trackGroups(item: RunOfStudy): RowGroup[] {
  const { run, summary } = item;
  const ofTracks = ownResultsOfAllTracks(run).map((tracks, i) => ({
    common: cellsOfCondition(item, summary.conditions[i].condition),
    columns: [TRACK, TRIALS, { ...THRESHOLD, unit: summary.unit }, REASON],
    rows: tracks.map(({ repeat, trials, threshold, reason }) => [repeat, trials, threshold, reason]),
  }));
  return [...ofTracks, ...stimulusRows(item).map((cells) => oneRow([...cells, [TRACK, 1]]))];
}

const TRIAL_MEANINGS = new Map(Object.entries(TRIAL_COLUMNS));
const TRIAL_UNITS = new Map([
  ['response_time', 's'],
  ['onset', 's'],
  ['duration', 's'],
  ['rove_db', 'dB'],
]);

/** `key` is the column's key in `trialRows`. */
function trialColumn(key: string, { run, summary }: RunOfStudy): Column {
  const variable = variablesOfRun(run).find(({ name }) => variableColumn(name) === key);
  if (variable) {
    return {
      name: `variable_${variable.name}`,
      meaning: `The variable ${variable.name}.`,
      unit: variable.unit,
    };
  }
  if (key.startsWith('label_')) return { name: key, meaning: 'A label of the stimulus.' };
  const ofItem = describeNamedColumn(key);
  if (ofItem) return { name: key.slice(1), meaning: ofItem };
  const name = key.replace(/^\W/, '').replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  const meaning =
    TRIAL_MEANINGS.get(key) ??
    `The ${key} of the sound of a playlist or a script. Onsets count from the first one.`;
  return {
    name,
    meaning: meaning.replace('False for', '0 for'),
    unit: key === 'value' ? summary.unit : TRIAL_UNITS.get(key),
  };
}

export function trialGroups(item: RunOfStudy): RowGroup[] {
  const rows = trialRows(item.run);
  const keys = columnsOf(rows, []).filter((key) => key !== 'condition' && key !== 'repeat');
  const columns = [TRACK, ...keys.map((key) => trialColumn(key, item))];
  const commonCells = new Map<Cell, Cells>();
  // The trials keep their order, so a new group begins wherever the condition changes.
  const rowGroups: RowGroup[] = [];
  for (const row of rows) {
    const common = cached(commonCells, row.condition, () => cellsOfCondition(item, row.condition));
    if (rowGroups.at(-1)?.common !== common) rowGroups.push({ common, columns, rows: [] });
    rowGroups[rowGroups.length - 1].rows.push([row.repeat ?? 1, ...keys.map((key) => cellOf(row, key))]);
  }
  return rowGroups;
}
