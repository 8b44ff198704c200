// Finds the faults of an experiment's own settings, before any sound is made.
import {
  conditionsOf,
  experimentSchema,
  type Experiment,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import { PROCEDURES, tasksOf } from '../../../shared/model/experiments/procedure-table';
import { fieldInfo } from '../../../shared/model/stimuli/fields';
import { answerButtons } from '../../../shared/model/listener/listener-input';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { fieldsUnusedBy, TASKS } from '../../../shared/model/tasks';
import { NEEDS } from '../../../shared/model/tasks/definition';
import { describeAddress, isSameAddress, type Address } from '../../../shared/model/experiments/variables';
import { Formulas } from '../variables/formulas';

const MAX_TRACKS = 10_000;

/** Returns why the experiment's task and procedure make no sense together, or null if they do. */
export function pairFault({ task, procedure }: TrialExperiment): string | null {
  const { label, needs } = PROCEDURES[procedure];
  const tasks = tasksOf(procedure);
  if (needs === null || tasks.includes(task)) return null;
  return `${label} cannot run the task ${task}, because ${NEEDS[needs]}. Choose the task ${tasks.join(' or ')}.`;
}

function addressFaults(experiment: Experiment): string[] {
  const { vary, variables, set, conditions } = experiment;
  const faults: string[] = [];
  if (vary && 'field' in vary && fieldInfo(vary.field)?.type !== 'number') {
    faults.push(`"${vary.field}" is not a numeric field, so it cannot vary.`);
  }
  for (const { field } of set) {
    if (fieldInfo(field)?.type !== 'number') {
      faults.push(`"${field}" is not a numeric field, so a formula cannot set it.`);
    }
  }
  for (const address of [...(vary ? [vary] : []), ...conditions.flatMap((condition) => condition.set)]) {
    if ('variable' in address && !variables.some(({ name }) => name === address.variable)) {
      faults.push(`There is no variable "${address.variable}". Add it to the variables.`);
    }
  }
  return faults;
}

/** A background sounds across trials, so nothing that changes from trial to trial may reach it. */
function backgroundFaults(experiment: Experiment, stimuli: Stimulus[]): string[] {
  const { background, vary, set } = experiment;
  if (background === null) return [];
  const formulas = Formulas.of(experiment);
  const changing = set.filter(
    (_, i) => formulas.set[i].changesByTrial || formulas.followsProcedure(formulas.set[i]),
  );
  const names = withParts(stimuli, [background]).map(({ name }) => name);
  return [...(vary && 'stimulus' in vary ? [vary] : []), ...changing]
    .filter(({ stimulus }) => names.includes(stimulus))
    .map(
      ({ stimulus, field }) =>
        `The background sounds without a break, so ${field} of "${stimulus}" cannot change from trial to trial. ` +
        'Change it by condition, or put that sound into the intervals.',
    );
}

function keyFaults({ keys }: TrialExperiment): string[] {
  const answerKeys = Object.entries(keys).flatMap(([purpose, key]) => (purpose === 'continue' ? [] : key));
  const faults =
    new Set(answerKeys).size < answerKeys.length ? ['Two answers have the same key. Change one.'] : [];
  if (Object.values(keys).includes('Escape')) faults.push('Escape stops the run, so it cannot be assigned.');
  return faults;
}

/** Returns a sentence for each fault of the conditions, the formulas and the background. */
export function settingFaults(experiment: Experiment, stimuli: Stimulus[]): string[] {
  const names = conditionsOf(experiment).map(({ name }) => name);
  return [
    ...(new Set(names).size < names.length ? ['Two conditions have the same name. Rename one.'] : []),
    ...new Set(addressFaults(experiment)),
    ...Formulas.of(experiment).faults(),
    ...backgroundFaults(experiment, stimuli),
  ];
}

/** Returns a sentence for each setting that prevents a run, apart from those of the task and of the procedure. */
export function designFaults(experiment: TrialExperiment, stimuli: Stimulus[]): string[] {
  const faults: string[] = [];
  if (conditionsOf(experiment).length * experiment.repeats > MAX_TRACKS) {
    faults.push(
      `The number of conditions times repeats is more than the limit of ${MAX_TRACKS}. Use fewer of either.`,
    );
  }
  if (experiment.practiceTrials > 0 && !TASKS[experiment.task].offers.includes('single-trials')) {
    faults.push('This task has no practice trials. Add a repeat to practise on, or make a separate run.');
  }
  return [...faults, ...settingFaults(experiment, stimuli), ...keyFaults(experiment)];
}

function unusedFieldWarnings(experiment: TrialExperiment): string[] {
  const { label } = TASKS[experiment.task];
  const defaults: Record<string, unknown> = experimentSchema.parse({
    name: 'defaults',
    procedure: 'constant',
  });
  const values: Record<string, unknown> = experiment;
  // Feedback that is turned off agrees with a task that gives none.
  const unused = fieldsUnusedBy(experiment.task).filter((field) => field !== 'feedback');
  const given = unused.filter((field) => JSON.stringify(values[field]) !== JSON.stringify(defaults[field]));
  const warnings = given.map((field) => `The field ${field} has no effect in the task "${label}".`);
  const purposes = ['continue', ...answerButtons(experiment).map(({ answer }) => String(answer))];
  for (const purpose of Object.keys(experiment.keys)) {
    if (!purposes.includes(purpose)) {
      warnings.push(`There is no answer ${purpose}, so its key has no effect.`);
    }
  }
  return warnings;
}

/** Returns a sentence for each formula that has no effect, or whose draw is not logged. */
export function formulaWarnings(experiment: Experiment): string[] {
  const { vary, set } = experiment;
  const conditions = conditionsOf(experiment);
  const formulas = Formulas.of(experiment);
  return set.flatMap((entry, i) => {
    const name = `The formula for ${describeAddress(entry)}`;
    const setsIt = (other: Address | null): boolean => other !== null && isSameAddress(entry, other);
    if (setsIt(vary)) return `${name} has no effect, since the procedure varies that field.`;
    if (set.slice(i + 1).some(setsIt)) {
      return `${name} has no effect, since a later formula sets that field again.`;
    }
    if (conditions.every((condition) => condition.set.some(setsIt))) {
      return `${name} has no effect, since every condition sets that field.`;
    }
    return formulas.set[i].formula?.hasDraws
      ? `${name} draws a random number that is not logged. Put the random function in a variable.`
      : [];
  });
}

function trialNumberWarnings(experiment: TrialExperiment): string[] {
  const isOpenEnded =
    PROCEDURES[experiment.procedure].isAdaptive && !['quest', 'proportional'].includes(experiment.procedure);
  if (!isOpenEnded || !Formulas.of(experiment).any('usesTrialNumber')) return [];
  return [
    'This check tries trial() up to the usual length of a track. A longer track ends if one of its later trials is refused.',
  ];
}

/** Returns a sentence for each of the experiment's values that has no effect, or is not logged. */
export function designWarnings(experiment: TrialExperiment): string[] {
  return [
    ...unusedFieldWarnings(experiment),
    ...formulaWarnings(experiment),
    ...trialNumberWarnings(experiment),
  ];
}
