import type { ListenerResponse, ResponseForm } from '../../../shared/model/listener/responses';
import type { SimulatedListener } from '../../../shared/model/run';
import { seededRandom } from '../../../shared/util/random';
import type { Procedure } from '../procedures/procedure';
import { SEED_KEYS } from '../seed-keys';
import type { ChoiceTask } from '../tasks/choice-task';
import { Items } from '../tasks/items';
import type { TrialPlan, TrialSequence } from '../trials/trial-sequence';

/** Returns the answer to a trial in place of a person, or null if it has no more answers. */
export type Answerer = (
  plan: TrialPlan,
  sequence: TrialSequence,
  form?: ResponseForm,
) => ListenerResponse | null;

/** A logistic function of the value. Its slope is negative if higher values are harder. */
interface Curve {
  midpoint: number;
  slope: number;
}

/**
 * Returns the simulated listener's psychometric function. A midpoint or spread of null is taken from the range of
 * all the conditions, so that the same listener is in each.
 */
export function curveOf(listener: SimulatedListener, procedures: Procedure[], procedure: Procedure): Curve {
  const range = [...new Set(procedures)].flatMap(({ thresholdRange }) => thresholdRange);
  const low = range.reduce((a, b) => Math.min(a, b));
  const high = range.reduce((a, b) => Math.max(a, b));
  const spread = listener.spread ?? ((high - low) / 20 || 1);
  return {
    midpoint: listener.midpoint ?? (low + high) / 2,
    slope: (procedure.harder === 'higher' ? -1 : 1) / spread,
  };
}

/** Returns the value at which the curve has risen by this share, from 0 to 1. */
export function valueAtShare({ midpoint, slope }: Curve, share: number): number {
  return midpoint + Math.log(share / (1 - share)) / slope;
}

/**
 * Returns a listener whose responses follow (value − midpoint) / spread, in the way that the task says.
 * In an adjustment, it draws each track's match from that logistic distribution. The same trial always gets the
 * same answer.
 */
export function simulatedListener(listener: SimulatedListener): Answerer {
  return (plan, sequence, form = sequence.task.form) => {
    const { task, procedures } = sequence;
    const procedure = sequence.procedureOf(plan.track);
    const curve = curveOf(listener, procedures, procedure);
    const value = plan.value ?? curve.midpoint;
    if (procedure.answerTowards) {
      const trackRandom = seededRandom(sequence.seed, SEED_KEYS.listener, plan.track);
      return procedure.answerTowards(value, valueAtShare(curve, trackRandom()));
    }
    const strength = curve.slope * (value - curve.midpoint);
    return task.simulatedResponse(plan, strength, seededRandom(plan.seed, SEED_KEYS.listener), form);
  };
}

/**
 * Returns a listener who is right or wrong as the list says, starting at trial `firstIndex`. A trial that
 * is repeated after a dropout gets the same entry again.
 */
export function scriptedListener(
  task: ChoiceTask,
  areRight: readonly boolean[],
  firstIndex: number,
): Answerer {
  return (plan) => {
    const isRight = areRight[plan.index - firstIndex];
    return isRight === undefined ? null : task.exampleAnswer(plan, isRight, 0);
  };
}

/** Like `scriptedListener`, for answers in several parts. Each entry says how many are right, with true for all. */
export function partsListener(
  task: Items,
  counts: readonly (number | boolean)[],
  firstIndex: number,
): Answerer {
  return (plan, _, form = task.form) => {
    const count = counts[plan.index - firstIndex];
    if (count === undefined) return null;
    return task.responseWith(plan, form, count === true ? task.partCountOf(plan) : Number(count));
  };
}
