// Edits to the experiments of a session that other experiments must follow.
import { conditionsOf, type Condition, type Experiment } from './experiment';
import type { ThresholdReference } from '../formulas/formula';
import { idOf } from '../identity';
import type { Session } from '../session';
import { withStepsRenamed } from '../study/study-edits';
import { isNamed, replaceThresholds, thresholdCall, thresholdsNamedIn } from './threshold-names';

/** Returns the call that names the same result after an edit, or undefined if the old call still does. */
function callAfterEdit(reference: ThresholdReference, old: Experiment, next: Experiment): string | undefined {
  if (!isNamed(old, reference.experiment)) return undefined;
  const oldConditions = conditionsOf(old);
  // A call needs no condition while there is only one.
  const needsCondition =
    reference.condition === null && oldConditions.length === 1 && conditionsOf(next).length > 1;
  const oldCondition = needsCondition
    ? oldConditions[0]
    : oldConditions.find((each) => isNamed(each, reference.condition));
  const condition = oldCondition && conditionsOf(next).find((each) => idOf(each) === idOf(oldCondition));
  if (old.name === next.name && (!condition || isNamed(condition, reference.condition))) return undefined;
  return thresholdCall({
    ...reference,
    experiment: next.name,
    condition: condition?.name ?? reference.condition,
  });
}

function following(user: Experiment, old: Experiment, next: Experiment): Experiment {
  const replace = (reference: ThresholdReference): string | undefined => callAfterEdit(reference, old, next);
  if (!thresholdsNamedIn(user).some(replace)) return user;
  const follow = <T extends { formula: string }>(entry: T): T => ({
    ...entry,
    formula: replaceThresholds(entry.formula, replace),
  });
  return { ...user, variables: user.variables.map(follow), set: user.set.map(follow) };
}

/** Replaces the experiment at an index. If that renames it or one of its conditions, all formulas and steps follow. */
export function replaceExperiment(session: Session, index: number, next: Experiment): Session {
  const old = session.experiments[index];
  const experiments = session.experiments.with(index, next).map((each) => following(each, old, next));
  const { study } = session;
  if (!study || old.name === next.name) return { ...session, experiments };
  return { ...session, experiments, study: withStepsRenamed(study, 'experiment', old.name, next.name) };
}

/** Returns the other experiments whose formulas use a threshold of this one: of this condition, or else of any. */
export function thresholdUsers(session: Session, source: Experiment, condition?: Condition): Experiment[] {
  const isUse = (reference: ThresholdReference): boolean =>
    isNamed(source, reference.experiment) &&
    (!condition || reference.condition === null || isNamed(condition, reference.condition));
  return session.experiments.filter((each) => each !== source && thresholdsNamedIn(each).some(isUse));
}
