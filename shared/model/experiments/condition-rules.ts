// A condition's `rules` replace some fields of the procedure's rules.
import { Refusal } from '../../util/refusal';
import { describeIssue } from '../../util/validation';
import { type Condition, type TrialExperiment } from './experiment';
import { PROCEDURES } from './procedure-table';

/** Returns the rules of an experiment's procedure, by field. */
export function rulesOf(experiment: TrialExperiment): Record<string, unknown> {
  const { rulesField, rulesSchema } = PROCEDURES[experiment.procedure];
  const fields = experiment as Record<string, unknown>;
  if (rulesField !== null) return fields[rulesField] as Record<string, unknown>;
  return Object.fromEntries(Object.keys(rulesSchema.shape).map((key) => [key, fields[key]]));
}

/** Returns the experiment with a condition's rules in place. Throws a Refusal for a rule that is not valid. */
export function withRules(experiment: TrialExperiment, condition: Condition): TrialExperiment {
  if (Object.keys(condition.rules).length === 0) return experiment;
  const { rulesField, rulesSchema } = PROCEDURES[experiment.procedure];
  // A condition that makes its own track weighted does not take over the experiment's rule for the moves.
  const isWeighted =
    typeof condition.rules.targetProportion === 'number' && rulesOf(experiment).targetProportion === null;
  const merged = {
    ...rulesOf(experiment),
    ...(isWeighted && { down: 1, up: 1, upFactor: 1 }),
    ...condition.rules,
  };
  const result = rulesSchema.safeParse(merged);
  if (!result.success) {
    const [issue] = result.error.issues;
    const problem = describeIssue({ ...issue, path: ['rules', ...issue.path] }, { rules: merged });
    throw new Refusal(`Condition "${condition.name}": ${problem}.`);
  }
  return { ...experiment, ...(rulesField === null ? result.data : { [rulesField]: result.data }) };
}
