import type { RunSummary } from '../../shared/api/results';
import { conditionsOf, isPlaylist, type Experiment } from '../../shared/model/experiment';
import { isScored, trialsOf, type ChoiceTrial, type PlaylistTrial, type Run } from '../../shared/model/run';
import { withParts } from '../../shared/model/stimulus';
import { cached } from '../../shared/util/lazy';
import { Refusal } from '../../shared/util/refusal';
import { toCsv } from './tables/csv-out';

export type Cell = string | number | boolean | null;
export type Row = Record<string, Cell>;

/** The columns of the trial table, each with its description for the BIDS sidecar. */
export const TRIAL_COLUMNS = {
  trial: 'The trial’s number in the run, from 1. A repeated trial keeps its number.',
  condition: 'The condition, or in a playlist the stimulus.',
  repeat: 'The repeat of the conditions, from 1.',
  practice: 'Whether it was a practice trial.',
  scored: 'False for practice, and for a trial that was lost and repeated.',
  underflow: 'Whether the sound card ran dry during the trial.',
  value: 'The value of the variable.',
  target_interval: 'The interval that held the target, from 1.',
  answer: 'The interval that was chosen.',
  correct: 'Whether the answer was right.',
  response_time: 'Seconds from the end of the last interval to the answer.',
  rove_db: 'The level offset of each interval, in dB.',
  inverted: 'Whether the polarity was inverted.',
  segment:
    'The unbroken stream that it belongs to. Onsets are exact within one, and each starts at the card’s DAC time.',
  sample: 'Its first frame, counted from the start of its segment.',
  time: 'When it was answered or, in a playlist, began (UTC).',
  sample_hash:
    'SHA-256 of the left and right samples sent to the card, interleaved, as little-endian float32.',
};

/** The cells that depend on the type of trial, and the stimulus whose labels go with it. */
interface TrialCells {
  cells: Row;
  stimulus: string;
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
  };
  return { cells, stimulus: trial.stimulus };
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
  };
  return { cells, stimulus: condition.target ?? experiment.target };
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
    };
  });
}

/** Returns the cells that identify a run. Every row of both result tables starts with them. */
export function runCells(summary: RunSummary): Row {
  const { id, experiment, participant, simulated, status, variable, unit } = summary;
  return { run: id, experiment, participant, simulated, status, variable, unit };
}

/** Returns a row for each condition of a run, or a single row if it has no conditions. */
export function runRows(summary: RunSummary): Row[] {
  const run = { ...runCells(summary), started: summary.startedAt, underflows: summary.underflows };
  if (summary.conditions.length === 0) {
    return [{ ...run, trials: summary.trialCount, reason: summary.reason }];
  }
  return summary.conditions.map(({ percentCorrect, dPrime, reversalSd, thresholdSd, ...rest }) => ({
    ...run,
    ...rest,
    percent_correct: percentCorrect,
    d_prime: dPrime,
    reversal_sd: reversalSd,
    threshold_sd: thresholdSd,
  }));
}

/** Returns the columns in `first`, followed by any others that the rows have. */
export function columnsOf(rows: Row[], first: string[]): string[] {
  const columns = new Set(first);
  for (const row of rows) for (const key in row) columns.add(key);
  return [...columns];
}

const RUN_COLUMNS = ['run', 'experiment', 'participant', 'simulated', 'status', 'variable', 'unit'];
const FIXED_COLUMNS = {
  trials: [...RUN_COLUMNS, ...Object.keys(TRIAL_COLUMNS), 'onset', 'duration'],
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
  ],
};

/**
 * Returns the rows as CSV. The first columns are always the same, so that scripts can rely on them. Label
 * columns follow.
 */
export function resultsCsv(rows: Row[], kind: 'trials' | 'runs'): string {
  const columns = columnsOf(rows, FIXED_COLUMNS[kind]);
  return toCsv([columns, ...rows.map((row) => columns.map((column) => row[column] ?? null))]);
}

/**
 * Adds a byte-order mark if the text is not ASCII. Excel needs it to recognise UTF-8, but it disturbs other
 * readers.
 */
export function withBomIfNeeded(csv: string): string {
  return /\P{ASCII}/u.test(csv) ? `\ufeff${csv}` : csv;
}
