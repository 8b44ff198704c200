// Gives an experiment another procedure, and keeps its trial, conditions, variables and texts.
import { rulesOf, withRules } from '../../shared/model/experiments/condition-rules';
import {
  experimentSchema,
  type Condition,
  type TrialExperiment,
} from '../../shared/model/experiments/experiment';
import { PROCEDURES, tasksOf } from '../../shared/model/experiments/procedure-table';
import { idOf } from '../../shared/model/identity';
import { namesOf } from '../../shared/model/session-edits';
import type { Stimulus } from '../../shared/model/stimuli/stimulus';
import { TASKS } from '../../shared/model/tasks';
import {
  firstRules,
  rangeRules,
  valueRangeOf,
  type ValueRange,
} from '../../shared/model/experiments/value-ranges';
import { Refusal } from '../../shared/util/refusal';
import { parseOrRefuse } from '../../shared/util/validation';
import { withTask } from './experiment-edits';

export type TrialProcedure = TrialExperiment['procedure'];
type Fields = Record<string, unknown>;

/** Each experiment as it was when it last had a procedure, and the way in which it was last known to be harder. */
const earlierVersions = new Map<string, TrialExperiment>();
const directions = new Map<string, ValueRange['harder']>();

/** Another session can have experiments with the same ids, and must not get this one's rules. */
export function forgetEarlierProcedures(): void {
  earlierVersions.clear();
  directions.clear();
}

/** Returns undefined if the experiment has not had that procedure, or varied another quantity then. */
function earlierVersionOf(
  experiment: TrialExperiment,
  procedure: TrialProcedure,
): TrialExperiment | undefined {
  const earlier = earlierVersions.get(`${procedure} ${idOf(experiment)}`);
  const quantityOf = ({ vary }: TrialExperiment): unknown =>
    vary && ('field' in vary ? vary.field : vary.variable);
  return earlier && quantityOf(earlier) === quantityOf(experiment) ? earlier : undefined;
}

function knowsDirection(experiment: TrialExperiment): boolean {
  return 'harder' in rulesOf(experiment);
}

function directionOf(
  experiment: TrialExperiment | undefined,
  otherwise: ValueRange['harder'],
): ValueRange['harder'] {
  return (experiment && knowsDirection(experiment) && valueRangeOf(experiment)?.harder) || otherwise;
}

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

/** Returns the rules for these limits. Those that the procedure had before are kept, as far as they fit the limits. */
function rulesFor(
  procedure: TrialProcedure,
  limits: ValueRange,
  earlier: TrialExperiment | undefined,
): Fields {
  const before = earlier && valueRangeOf(earlier);
  if (!earlier || !before) return { ...firstRules(procedure, limits), ...rangeRules(procedure, limits) };
  const { min, max, harder } = limits;
  const fitting = [limits.start, before.start].find(
    (start) => start !== null && start >= min && start <= max,
  );
  const start = fitting ?? null;
  const hasSameRange = before.min === min && before.max === max;
  const next = rangeRules(procedure, { ...limits, start });
  // A list of values or a grid is more than its two ends, so it is made anew only if those have changed.
  const changes = hasSameRange && !('start' in next) ? 'harder' in next && { harder } : next;
  return { ...rulesOf(earlier), ...changes };
}

/** Returns the experiment as one of its conditions runs it. A condition that it lacks has no rules of its own. */
function asRunIn(experiment: TrialExperiment | undefined, wanted: Condition): TrialExperiment | undefined {
  const own = experiment?.conditions.find((condition) => idOf(condition) === idOf(wanted));
  return experiment && (own ? withRules(experiment, own) : experiment);
}

function converted(old: TrialExperiment, procedure: TrialProcedure, limits: ValueRange): TrialExperiment {
  const earlier = earlierVersionOf(old, procedure);
  const rules = rulesFor(procedure, limits, earlier);
  // A condition with limits of its own keeps them, since they may be what keeps its sound bearable.
  const conditions = old.conditions.map((condition) => {
    const own = valueRangeOf(withRules(old, condition)) ?? limits;
    const before = asRunIn(earlier, condition);
    const harder = knowsDirection(old) ? own.harder : directionOf(before, limits.harder);
    const ownRules = Object.entries(rulesFor(procedure, { ...own, harder }, before));
    const differing = ownRules.filter(
      ([rule, value]) => JSON.stringify(value) !== JSON.stringify(rules[rule]),
    );
    return { ...condition, rules: Object.fromEntries(differing) };
  });
  return withOwnRules({ ...withoutRules(old), conditions }, procedure, rules);
}

function withFittingTask(old: TrialExperiment, next: TrialExperiment, stimuli: Stimulus[]): TrialExperiment {
  const tasks = tasksOf(next.procedure);
  const earlier = earlierVersionOf(old, next.procedure);
  // A task that the last procedure imposed gives way to the one that was chosen before.
  const wasImposed = tasksOf(old.procedure).length === 1;
  const wanted = [wasImposed ? earlier?.task : undefined, next.task, earlier?.task];
  const task = wanted.find((each) => each !== undefined && tasks.includes(each)) ?? tasks[0];
  const fitted = task === next.task ? next : withTask(next, task, namesOf(stimuli));
  const canPractise = ({ task: name }: TrialExperiment): boolean =>
    TASKS[name].offers.includes('single-trials');
  if (!canPractise(fitted)) return { ...fitted, practiceTrials: 0 };
  return canPractise(old) ? fitted : { ...fitted, practiceTrials: earlier?.practiceTrials ?? 0 };
}

/**
 * Returns the experiment with another procedure, over the same range of values. If it has had that procedure before,
 * its other rules come back. Refuses an experiment in which nothing is varied, or whose direction the procedure lacks.
 */
export function withProcedure(
  old: TrialExperiment,
  procedure: TrialProcedure,
  stimuli: Stimulus[],
): TrialExperiment {
  const range = valueRangeOf(old);
  if (!range) {
    throw new Refusal(
      'That procedure needs a range of values. First choose what to vary, and give its values.',
    );
  }
  const harder = directionOf(old, directions.get(idOf(old)) ?? 'lower');
  if (procedure === 'hughson-westlake' && harder === 'higher') {
    throw new Refusal(
      'Hughson-Westlake raises the value after each “no”, but this task is harder at higher values.',
    );
  }
  const next = withFittingTask(old, converted(old, procedure, { ...range, harder }), stimuli);
  earlierVersions.set(`${old.procedure} ${idOf(old)}`, old);
  directions.set(idOf(old), harder);
  return next;
}
