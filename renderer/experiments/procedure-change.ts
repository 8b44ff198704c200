// Gives an experiment another procedure, and keeps its trial, conditions, variables and texts.
import { rulesOf, withRules } from '../../shared/model/condition-rules';
import {
  experimentSchema,
  PROCEDURES,
  stimulusNamesOf,
  tasksOf,
  type Condition,
  type TrialExperiment,
} from '../../shared/model/experiment';
import { idOf } from '../../shared/model/identity';
import { OptionMemory } from '../../shared/model/option-memory';
import { namesOf } from '../../shared/model/session-edits';
import type { Stimulus } from '../../shared/model/stimulus';
import { TASKS } from '../../shared/model/tasks';
import { firstRules, rangeRules, valueRangeOf, type ValueRange } from '../../shared/model/value-ranges';
import { Refusal } from '../../shared/util/refusal';
import { parseOrRefuse } from '../../shared/util/validation';
import { fittedToTask } from './experiment-edits';

export type TrialProcedure = TrialExperiment['procedure'];
type Fields = Record<string, unknown>;

const procedures = new OptionMemory<TrialExperiment>(({ procedure }) => procedure);

function withOwnRules(fields: Fields, procedure: TrialProcedure, rules: Fields): TrialExperiment {
  const { rulesField } = PROCEDURES[procedure];
  return parseOrRefuse(experimentSchema, {
    ...fields,
    procedure,
    ...(rulesField ? { [rulesField]: rules } : rules),
  }) as TrialExperiment;
}

function withoutRules(experiment: TrialExperiment): Fields {
  const { rulesField } = PROCEDURES[experiment.procedure];
  const ruleFields = rulesField ? [rulesField] : Object.keys(rulesOf(experiment));
  return Object.fromEntries(Object.entries(experiment).filter(([field]) => !ruleFields.includes(field)));
}

/** A condition with limits of its own keeps them, since they may be what keeps its sound bearable. */
function translated(
  old: TrialExperiment,
  condition: Condition,
  procedure: TrialProcedure,
  common: Fields,
): Condition {
  const own = valueRangeOf(withRules(old, condition));
  const rules = Object.entries(own ? rangeRules(procedure, own) : {});
  const differing = rules.filter(([rule, value]) => JSON.stringify(value) !== JSON.stringify(common[rule]));
  return { ...condition, rules: Object.fromEntries(differing) as Condition['rules'] };
}

function converted(old: TrialExperiment, procedure: TrialProcedure, limits: ValueRange): TrialExperiment {
  const common = rangeRules(procedure, limits);
  const conditions = old.conditions.map((condition) => translated(old, condition, procedure, common));
  const next = withOwnRules({ ...withoutRules(old), conditions }, procedure, {
    ...firstRules(procedure, limits),
    ...common,
  });
  const tasks = tasksOf(procedure);
  if (tasks.includes(next.task)) return next;
  const practiceTrials = TASKS[tasks[0]].offers.includes('single-trials') ? next.practiceTrials : 0;
  return { ...fittedToTask(next, tasks[0]), practiceTrials };
}

/**
 * Returns the experiment with another procedure, over the same range of values. If it has had that procedure before,
 * its other rules come back. Refuses an experiment in which nothing is varied.
 */
export function withProcedure(
  old: TrialExperiment,
  procedure: TrialProcedure,
  stimuli: Stimulus[],
): TrialExperiment {
  const limits = valueRangeOf(old);
  if (!limits) {
    throw new Refusal(
      'That procedure needs a range of values. First choose what to vary, and give its values.',
    );
  }
  const fresh = converted(old, procedure, limits);
  const recalled = procedures.recall(idOf(old), old, fresh);
  const names = namesOf(stimuli);
  const earlier = valueRangeOf(recalled);
  const isUsable =
    [...stimulusNamesOf(recalled)].every((name) => names.has(name)) &&
    tasksOf(procedure).includes(recalled.task);
  if (!isUsable || !earlier) return fresh;
  if (earlier.min === limits.min && earlier.max === limits.max) return recalled;
  // Only these two procedures know which way is harder.
  const knowsDirection = old.procedure === 'staircase' || old.procedure === 'quest';
  const edited = { ...limits, harder: knowsDirection ? limits.harder : earlier.harder };
  return withOwnRules({ ...recalled, conditions: fresh.conditions }, procedure, {
    ...rulesOf(recalled),
    ...rangeRules(procedure, edited),
  });
}
