import type { ConditionResult, RunSummary } from '../../shared/api/results';
import {
  conditionsOf,
  isPlaylist,
  type Experiment,
  type TrialExperiment,
} from '../../shared/model/experiment';
import { reasonWithStatus } from '../../shared/model/result-doubts';
import { isScored, trialsOf, type ChoiceTrial, type PlaylistTrial, type Run } from '../../shared/model/run';
import { withParts, type Stimulus } from '../../shared/model/stimulus';
import { answerButtons, TASKS } from '../../shared/model/tasks';
import { thresholdCall } from '../../shared/model/threshold-names';
import { cached } from '../../shared/util/lazy';
import { makeCheckpoint, subtaskOf, type Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { toCsv } from './tables/csv-out';

export type Cell = string | number | boolean | null;
export type Row = Record<string, Cell>;

/** The columns of the trial table, each with its description for the BIDS sidecar. */
const FIRST_TRIAL_COLUMNS = {
  trial: 'The trial’s number in the run, from 1. A repeated trial keeps its number.',
  condition: 'The condition, or in a playlist the stimulus.',
  repeat: 'The repeat of the conditions, from 1.',
  practice: 'Whether it was a practice trial.',
  scored: 'False for practice, and for a trial that was lost and repeated.',
  underflow: 'Whether the sound card ran dry during the trial.',
  value: 'The value of the variable.',
  target_interval: 'The interval that held the target, from 1.',
  answer: 'The interval that was chosen, or the number of the button.',
  correct: 'Whether the answer was right. In a comparison, whether the target was chosen.',
  response_time: 'Seconds from the end of the last interval to the answer.',
  rove_db: 'The level offset of each interval, in dB.',
  inverted: 'Whether the playlist inverted the stimulus, to alternate its polarity.',
  segment:
    'The unbroken stream that it belongs to. Onsets are exact within one, and each starts at the card’s DAC time.',
  sample: 'Its first frame, counted from the start of its segment.',
  time: 'When it was answered or, in a playlist, began (UTC).',
  sample_hash:
    'SHA-256 of the left and right samples sent to the card, interleaved, as little-endian float32.',
};

/** These come after the others, and only if a trial has them. */
const TASK_COLUMNS = {
  answer_label: 'The answer in words.',
  catch: 'Whether it was a catch trial, which held the reference.',
  pair: 'The order of the reference (A) and the target (B).',
  choice: 'The label of the choice that was played.',
  trigger_code: 'The number that the trigger pulse carried.',
  polarity:
    'The polarity that was played: the stimulus’s own, reversed where `inverted` is true. It is "mixed" if the parts of a mix differ.',
};
export const TRIAL_COLUMNS = { ...FIRST_TRIAL_COLUMNS, ...TASK_COLUMNS };
const RUN_COLUMNS = ['run', 'experiment', 'participant', 'simulated', 'status', 'variable', 'unit'];
const EXCLUSION_COLUMNS = ['excluded', 'exclusion_reason'];
const DESIGN_COLUMNS = ['experiment_id', 'design_hash'];
const USED_COLUMN = 'used_thresholds';
const TAKEN_COLUMNS = [
  USED_COLUMN,
  ...RUN_COLUMNS,
  ...DESIGN_COLUMNS,
  ...EXCLUSION_COLUMNS,
  // A playlist has no variables, and one called "polarity" in another experiment keeps its column.
  ...Object.keys(TRIAL_COLUMNS).filter((column) => column !== 'polarity'),
  'onset',
  'duration',
  'trial_type',
];

/** Returns a variable's column: its name, with `variable_` in front if that could be the name of another column. */
export function variableColumn(name: string): string {
  return TAKEN_COLUMNS.includes(name) || /^(label|variable)_/.test(name) ? `variable_${name}` : name;
}

/** The cells that depend on the type of trial, and the stimulus whose labels go with it. */
interface TrialCells {
  cells: Row;
  stimulus: string;
}

const OPPOSITE_POLARITY = {
  normal: 'inverted',
  inverted: 'normal',
  'left-inverted': 'right-inverted',
  'right-inverted': 'left-inverted',
} as const;

function playedPolarity({ stimulus, inverted }: PlaylistTrial, stimuli: readonly Stimulus[]): string {
  const sources = withParts(stimuli, [stimulus]).filter((each) => each.kind !== 'mix');
  const [polarity, ...others] = new Set(sources.map((source) => source.polarity));
  if (others.length > 0) return 'mixed';
  return inverted ? OPPOSITE_POLARITY[polarity] : polarity;
}

function presentationCells(trial: PlaylistTrial): TrialCells {
  const cells = {
    onset: trial.onsetS,
    duration: trial.durationS,
    condition: trial.stimulus,
    scored: isScored(trial),
    inverted: trial.inverted,
    segment: trial.segment + 1,
    sample: trial.onsetFrame,
    ...(trial.triggerCode !== undefined && { trigger_code: trial.triggerCode }),
  };
  return { cells, stimulus: trial.stimulus };
}

function taskCells(trial: ChoiceTrial, experiment: TrialExperiment): Row {
  const { choosesInterval, fields } = TASKS[experiment.task];
  if (choosesInterval) return {};
  // The default words keep the column the same in every language.
  const buttons = answerButtons({ ...experiment, words: {} });
  const labelOf = (answer: number | null): Cell =>
    buttons.find((button) => button.answer === answer)?.label ?? null;
  return {
    target_interval: null,
    answer_label: labelOf(trial.answer),
    ...(trial.catch !== undefined && { catch: trial.catch }),
    ...(trial.pair !== undefined && { pair: trial.pair }),
    ...(fields.includes('choices') && { choice: labelOf(trial.target) }),
  };
}

function variableCells({ variables = {} }: ChoiceTrial): Row {
  const entries = Object.entries(variables).map(([name, value]) => [
    variableColumn(name),
    Array.isArray(value) ? `[${value.join(' ')}]` : value,
  ]);
  return Object.fromEntries(entries) as Row;
}

function answeredTrialCells(trial: ChoiceTrial, experiment: Experiment): TrialCells {
  if (isPlaylist(experiment)) throw new Refusal('The run of a playlist holds a trial with an answer.');
  const conditions = conditionsOf(experiment);
  const condition = conditions[trial.track % conditions.length];
  const cells = {
    condition: condition.name,
    repeat: Math.floor(trial.track / conditions.length) + 1,
    practice: trial.practice,
    scored: isScored(trial) && !trial.practice,
    value: trial.value,
    target_interval: trial.target,
    answer: trial.answer,
    correct: trial.correct,
    response_time: trial.responseMs === null ? null : Number((trial.responseMs / 1000).toFixed(4)),
    rove_db: experiment.roveDb ? `[${trial.roveDb.join(' ')}]` : null,
    ...taskCells(trial, experiment),
    ...variableCells(trial),
  };
  const choice = TASKS[experiment.task].fields.includes('choices')
    ? experiment.choices.at(trial.target - 1)
    : undefined;
  return { cells, stimulus: choice?.stimulus ?? condition.target ?? experiment.target ?? '' };
}

/** Returns the labels of a stimulus and of its parts. If both have a label, the stimulus's own is used. */
function labelCells(run: Run, name: string): Row {
  const stimuli = withParts(run.header.stimuli, [name]);
  const parts = stimuli.filter((stimulus) => stimulus.name !== name);
  const own = stimuli.filter((stimulus) => stimulus.name === name);
  const cells: Row = {};
  for (const { labels } of [...parts, ...own]) {
    for (const [key, text] of Object.entries(labels)) cells[`label_${key}`] = text;
  }
  return cells;
}

/** Returns a row for each logged trial, with the labels of its target and of that target's parts. */
export function trialRows(run: Run): Row[] {
  const labelsByStimulus = new Map<string, Row>();
  return trialsOf(run).map((trial) => {
    const { cells, stimulus } =
      trial.type === 'trial' ? answeredTrialCells(trial, run.header.experiment) : presentationCells(trial);
    const common = { underflow: trial.underflow, time: trial.at, sample_hash: trial.hash };
    return {
      trial: trial.index + 1,
      ...cells,
      ...common,
      ...cached(labelsByStimulus, stimulus, () => labelCells(run, stimulus)),
      ...(trial.type === 'presentation' && { polarity: playedPolarity(trial, run.header.stimuli) }),
    };
  });
}

/** Returns the cells that identify a run. Every row of both result tables starts with them. */
export function runCells(summary: RunSummary): Row {
  const { id, experiment, participant, simulated, status, variable, unit, excluded, exclusionReason } =
    summary;
  return {
    run: id,
    experiment,
    participant,
    simulated,
    status,
    variable,
    unit,
    excluded,
    exclusion_reason: exclusionReason,
  };
}

/** Returns the cells that tell apart the runs of two experiments with one name, and of two designs. */
export function designCells({ experimentId, designHash }: RunSummary): Row {
  return { experiment_id: experimentId, design_hash: designHash };
}

/** Returns the earlier thresholds that a run used, and the values that they gave to the fields of a condition. */
export function usedThresholdCells(
  { thresholds = [] }: RunSummary,
  { fromThresholds }: ConditionResult,
): Row {
  if (thresholds.length === 0) return {};
  const sources = thresholds.map(
    (used) => `${thresholdCall(used)} = ${`${used.value} ${used.unit}`.trim()} from ${used.run}`,
  );
  return {
    [USED_COLUMN]: sources.join('; '),
    ...Object.fromEntries(fromThresholds.map(({ name, value }) => [`set_${name}`, value])),
  };
}

/** Returns a row for each condition of a run, or a single row if it has no conditions. */
export function runRows(summary: RunSummary): Row[] {
  const run = {
    ...runCells(summary),
    ...designCells(summary),
    started: summary.startedAt,
    underflows: summary.underflows,
  };
  if (summary.conditions.length === 0) {
    return [{ ...run, trials: summary.trialCount, reason: summary.reason }];
  }
  return summary.conditions.map((result) => ({
    ...run,
    condition: result.condition,
    threshold: result.threshold,
    sd: result.sd,
    trials: result.trials,
    reason: reasonWithStatus(summary, result.reason),
    percent_correct: result.percentCorrect,
    d_prime: result.dPrime,
    reversal_sd: result.reversalSd,
    threshold_sd: result.thresholdSd,
    hit_rate: result.hitRate,
    false_alarm_rate: result.falseAlarmRate,
    criterion: result.criterion,
    ...Object.fromEntries(result.factors.map(({ name, value }) => [`factor_${name}`, value])),
    ...usedThresholdCells(summary, result),
  }));
}

/** Returns null for a column that the row lacks, also if a variable has a name such as "constructor". */
export function cellOf(row: Row, column: string): Cell {
  return Object.hasOwn(row, column) ? row[column] : null;
}

/** Returns the columns in `first`, followed by any others that the rows have. */
export function columnsOf(rows: Row[], first: string[]): string[] {
  const columns = new Set(first);
  for (const row of rows) for (const key in row) columns.add(key);
  return [...columns];
}

const FIXED_COLUMNS = {
  trials: [...RUN_COLUMNS, ...Object.keys(FIRST_TRIAL_COLUMNS), 'onset', 'duration', ...EXCLUSION_COLUMNS],
  runs: [
    ...RUN_COLUMNS,
    'started',
    'condition',
    'threshold',
    'sd',
    'trials',
    'percent_correct',
    'd_prime',
    'underflows',
    'reason',
    'reversal_sd',
    'threshold_sd',
    ...EXCLUSION_COLUMNS,
    'hit_rate',
    'false_alarm_rate',
    'criterion',
  ],
};

/**
 * Returns a table as pieces of CSV: the header, and then the rows of each run. The first columns are always the
 * same, so that scripts can rely on them. Those of tasks, variables and labels follow. Rejects if the work is
 * cancelled.
 */
export async function resultsCsv<T>(
  runs: T[],
  rowsOf: (run: T) => Row[],
  kind: 'trials' | 'runs',
  work: Work,
): Promise<string[]> {
  const columnsCheckpoint = makeCheckpoint(subtaskOf(work, 0, 2));
  // Making each run's rows twice is faster than keeping a million of them.
  let columns = FIXED_COLUMNS[kind];
  for (const [index, run] of runs.entries()) {
    await columnsCheckpoint(index / runs.length);
    columns = columnsOf(rowsOf(run), columns);
  }
  // These come last, so that the columns of tasks, variables and labels keep their places. No variable has a space.
  const isAboutThresholds = (column: string): boolean => column === USED_COLUMN || /^set_.* /.test(column);
  const last = [...columns.filter(isAboutThresholds), ...DESIGN_COLUMNS];
  columns = [...columns.filter((column) => !last.includes(column)), ...last];
  const rowsCheckpoint = makeCheckpoint(subtaskOf(work, 1, 2));
  const pieces = [toCsv([columns])];
  for (const [index, run] of runs.entries()) {
    await rowsCheckpoint(index / runs.length);
    const cells = rowsOf(run).map((row) => columns.map((column) => cellOf(row, column)));
    pieces.push(toCsv(cells));
  }
  return pieces;
}

/**
 * Returns the bytes of a CSV file, with a byte-order mark if the text is not ASCII. Excel needs it to recognise
 * UTF-8, but it disturbs other readers.
 */
export function* csvFileBytes(pieces: string[]): Iterable<Uint8Array> {
  if (pieces.some((piece) => /\P{ASCII}/u.test(piece))) yield Buffer.from('\ufeff');
  for (const piece of pieces) yield Buffer.from(piece);
}
