// The names of the columns in the exported tables.
import { added } from './added-columns';

export type Cell = string | number | boolean | null;
export type Row = Record<string, Cell>;

/** The columns of the trial table, each with its description for the BIDS sidecar. */
export const FIRST_TRIAL_COLUMNS = {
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
  response_time:
    'Seconds from the end of the last interval to the answer. In a script, they count from the onset or the question.',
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
export const RESPONSE_COLUMN = added('response');
export const REVERSAL_COLUMN = added('reversal');
export const PLAYLIST_CONDITION_COLUMN = added('playlist_condition');
export const EXPECTED_COLUMN = added('expected');
export const SCORE_COLUMNS = { right: added('score_right'), of: added('score_of') };
/** The name of a pick, or of a file's stimulus, follows each of these. */
export const ITEM_PREFIX = added('item_');
export const STRETCH_PREFIX = added('stretch_ms_');
export const QUESTION_COLUMN = added('question');
export const AFTER_PAUSE_COLUMN = added('after_pause');
/** A stimulus and the field of it that a script has set follow this. */
export const SETTING_PREFIX = added('set_');

export const TRIAL_COLUMNS = {
  ...FIRST_TRIAL_COLUMNS,
  ...TASK_COLUMNS,
  [RESPONSE_COLUMN]:
    'The number of the listener’s choice, the number on a scale, or the parts of the answer with | between them.',
  [EXPECTED_COLUMN]: 'The parts of the right answer, with | between them.',
  [SCORE_COLUMNS.right]: 'How many parts or words of the answer were right.',
  [SCORE_COLUMNS.of]: 'How many parts or words the right answer has.',
  [AFTER_PAUSE_COLUMN]: 'Whether the run was paused between the sound and its answer.',
  [QUESTION_COLUMN]: 'What a script has asked.',
  [REVERSAL_COLUMN]: 'Whether the track reversed at this trial.',
  [PLAYLIST_CONDITION_COLUMN]: 'The condition of a playlist in which the stimulus was played.',
};
/** Says what a column of an item, a stretch or a script's setting holds. Returns undefined for any other. */
export function describeNamedColumn(column: string): string | undefined {
  if (column.startsWith(SETTING_PREFIX)) return 'The value that the script gave this field.';
  if (column.startsWith(ITEM_PREFIX)) return 'The file or the stimulus that this pick drew.';
  return column.startsWith(STRETCH_PREFIX)
    ? 'The time in this file at which its stretch began, in ms.'
    : undefined;
}

export const RUN_COLUMNS = ['run', 'experiment', 'participant', 'simulated', 'status', 'variable', 'unit'];
export const EXCLUSION_COLUMNS = ['excluded', 'exclusion_reason'];
export const DESIGN_COLUMNS = [added('experiment_id'), added('design_hash')];
export const VISIT_COLUMN = added('visit');
const TAKEN_COLUMNS = [
  ...RUN_COLUMNS,
  ...EXCLUSION_COLUMNS,
  // A playlist has no variable called "polarity", and one in another experiment keeps its column.
  ...Object.keys(TRIAL_COLUMNS).filter((column) => column !== 'polarity'),
  'onset',
  'duration',
  'trial_type',
];

/** Returns a variable's column: its name, with `variable_` in front if that could be the name of another column. */
export function variableColumn(name: string): string {
  return TAKEN_COLUMNS.includes(name) || /^(label|variable)_/.test(name) ? `variable_${name}` : name;
}
