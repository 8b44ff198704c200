// The list of tasks. The session's schema, the listener's words and the menus follow from it.
import { adjustment } from './adjustment';
import { comparison } from './comparison';
import { OPTIONAL_TRIAL_FIELDS, type TaskDefinition } from './definition';
import { forcedChoice } from './forced-choice';
import { identification } from './identification';
import { items } from './items';
import { rating } from './rating';
import { sameDifferent } from './same-different';
import { yesNo } from './yes-no';

/** In the order of the menu. */
const DEFINITIONS = {
  'forced-choice': forcedChoice,
  'yes-no': yesNo,
  'same-different': sameDifferent,
  identification,
  items,
  comparison,
  rating,
  adjustment,
};

export type TaskName = keyof typeof DEFINITIONS;
export const TASK_NAMES = Object.keys(DEFINITIONS) as TaskName[];
export const TASKS: Record<TaskName, TaskDefinition> = DEFINITIONS;

/** Turns the type `A | B` into `A & B`. */
type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

function merged<Part extends 'settings' | 'words'>(part: Part): AllOf<(typeof DEFINITIONS)[TaskName][Part]> {
  return Object.assign({}, ...TASK_NAMES.map((name) => TASKS[name][part]));
}

/** An experiment has the settings of every task, so that its fields stay flat. */
export const TASK_SETTINGS = merged('settings');
export const TASK_WORDS = merged('words');

/** Returns the fields of an experiment that this task has no use for. */
export function fieldsUnusedBy(name: TaskName): string[] {
  const { uses, settings } = TASKS[name];
  const used = [...uses, ...Object.keys(settings)];
  return [...OPTIONAL_TRIAL_FIELDS, ...Object.keys(TASK_SETTINGS)].filter((field) => !used.includes(field));
}
