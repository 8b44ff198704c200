// Edits that change several fields of an experiment together, so that it stays consistent.
import type { z } from 'zod';
import {
  experimentSchema,
  stimulusNamesOf,
  type Experiment,
  type TrialExperiment,
} from '../../shared/model/experiments/experiment';
import { withVariablesRenamed } from '../../shared/model/formulas/formula-names';
import { idOf } from '../../shared/model/identity';
import { answerButtons } from '../../shared/model/listener/listener-input';
import { OptionMemory } from '../../shared/model/option-memory';
import { fieldsUnusedBy, TASKS, type TaskName } from '../../shared/model/tasks';
import { Refusal } from '../../shared/util/refusal';

function defaultOf({ procedure }: Experiment, field: string): unknown {
  const schema = experimentSchema.options.find(({ shape }) => shape.procedure.value === procedure);
  const fieldSchemas = (schema?.shape ?? {}) as Record<string, z.ZodType | undefined>;
  return fieldSchemas[field]?.safeParse(undefined).data;
}

/** True if any of the fields differs from the value that it gets when a file leaves it out. */
export function usesAny(experiment: Experiment, fields: string[]): boolean {
  const values: Record<string, unknown> = experiment;
  return fields.some(
    (field) => JSON.stringify(values[field]) !== JSON.stringify(defaultOf(experiment, field)),
  );
}

/** Returns the experiment without the keys of answers that it does not have. */
export function withoutUnusedKeys(experiment: TrialExperiment): TrialExperiment {
  const purposes = ['continue', ...answerButtons(experiment).map(({ answer }) => String(answer))];
  const used = Object.entries(experiment.keys).filter(([purpose]) => purposes.includes(purpose));
  return { ...experiment, keys: Object.fromEntries(used) };
}

const tasks = new OptionMemory<TrialExperiment>(({ task }) => task);

/**
 * Returns the experiment with another task. The fields that this task does not use get their defaults, and come back
 * with the old task, unless they name a stimulus that is no longer among `stimulusNames`.
 */
export function withTask(
  old: TrialExperiment,
  task: TaskName,
  stimulusNames: ReadonlySet<string>,
): TrialExperiment {
  const fitted = fittedToTask(old, task);
  const recalled = tasks.recall(idOf(old), old, fitted);
  return [...stimulusNamesOf(recalled)].every((name) => stimulusNames.has(name)) ? recalled : fitted;
}

const SETTING_LABELS = {
  gapMs: 'the gap',
  stopAtAnswer: 'the rating that stops a track',
  feedback: 'the setting for feedback',
};

/** Returns the words for the user's own settings that a change of task has taken out. */
export function settingsSetAside(old: TrialExperiment, next: TrialExperiment): string[] {
  const reset = Object.entries({ ...TASKS[old.task].settingLabels, ...SETTING_LABELS }).filter(
    ([field]) => usesAny(old, [field]) && !usesAny(next, [field]),
  );
  const labels = reset.map(([, label]) => label);
  const hasOwnStimuli = ({ conditions }: TrialExperiment): boolean =>
    conditions.some(({ target, reference }) => target ?? reference);
  if (hasOwnStimuli(old) && !hasOwnStimuli(next)) labels.push('the stimuli of the conditions');
  if (Object.keys(next.keys).length < Object.keys(old.keys).length) {
    labels.push('the keys of answers that it lacks');
  }
  return labels;
}

/** The target and the reference become the choices of an identification, and the other way round. */
function fittedToTask(old: TrialExperiment, task: TaskName): TrialExperiment {
  const { settings, initialSettings } = TASKS[task];
  const defaults = Object.fromEntries(fieldsUnusedBy(task).map((field) => [field, defaultOf(old, field)]));
  const next: TrialExperiment = { ...old, ...defaults, ...(task !== old.task && initialSettings), task };
  if (next.procedure === 'constant' && !TASKS[task].isOrdered) next.stopAtAnswer = null;
  if ('choices' in settings) {
    const stimuli = [...new Set([old.target, old.reference])].filter((name) => name !== null);
    if (old.choices.length === 0) next.choices = stimuli.map((stimulus) => ({ label: stimulus, stimulus }));
    next.conditions = old.conditions.map((condition) => ({ ...condition, target: null, reference: null }));
  } else if (old.choices.length > 0) {
    next.target ??= old.choices[0].stimulus;
    next.reference ??= old.choices.at(1)?.stimulus ?? null;
  }
  return withoutUnusedKeys(next);
}

/** Returns the experiment with another rating to stop at, wherever it or one of its conditions has one. */
export function withStopsMoved(old: TrialExperiment, move: (rating: number) => number): TrialExperiment {
  const moved = <T extends object>(rules: T): T =>
    'stopAtAnswer' in rules && typeof rules.stopAtAnswer === 'number'
      ? { ...rules, stopAtAnswer: move(rules.stopAtAnswer) }
      : rules;
  const conditions = old.conditions.map((condition) => ({ ...condition, rules: moved(condition.rules) }));
  return moved({ ...old, conditions });
}

/** Returns the experiment for when one answer is removed. Later answers keep their keys, and a stop at that answer comes one earlier. */
export function withoutAnswer(old: TrialExperiment, removedAnswer: number): TrialExperiment {
  const renumber = (answer: number): number => (answer >= removedAnswer ? answer - 1 : answer);
  const kept = Object.entries(old.keys).filter(([purpose]) => Number(purpose) !== removedAnswer);
  const keys = kept.map(([purpose, key]) => [
    purpose === 'continue' ? purpose : String(renumber(Number(purpose))),
    key,
  ]);
  return withStopsMoved({ ...old, keys: Object.fromEntries(keys) }, renumber);
}

/** Renames a variable, also in what varies, in the conditions and in the formulas. Refuses a name that is taken. */
export function withVariableRenamed(old: Experiment, index: number, to: string): Experiment {
  const from = old.variables[index].name;
  if (old.variables.some(({ name }, i) => name === to && i !== index)) {
    throw new Refusal(`"${to}" is already in use. Choose another name.`);
  }
  // A file may give two variables one name, and only this one is renamed.
  const { variables, ...renamed } = withVariablesRenamed(old, new Map([[from, to]]));
  const named = variables.map((variable, i) => ({
    ...variable,
    name: i === index ? to : old.variables[i].name,
  }));
  return { ...renamed, variables: named };
}
