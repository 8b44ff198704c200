import type { SimulatedListener } from '../../shared/model/run';
import { seededRandom } from '../dsp/random';
import { SEED_KEYS } from './seed-keys';
import { logistic } from './statistics/psychometric';
import type { TrialPlan, TrialSequence } from './trial-sequence';

/** Returns the answer to a trial in place of a person, or null if it has no more answers. */
export type Answerer = (plan: TrialPlan, sequence: TrialSequence) => number | null;

/**
 * Returns a listener who is right with probability guess + (1 − guess) / (1 + exp(−(value − midpoint) / spread)).
 * A midpoint or spread of null is taken from the procedure's range. The same trial always gets the same answer.
 */
export function simulatedListener(listener: SimulatedListener): Answerer {
  return (plan, { task, procedure }) => {
    const low = Math.min(...procedure.thresholdRange);
    const high = Math.max(...procedure.thresholdRange);
    const midpoint = listener.midpoint ?? (low + high) / 2;
    const spread = listener.spread ?? ((high - low) / 20 || 1);
    const slope = (procedure.harder === 'higher' ? -1 : 1) / spread;
    const pCorrect = logistic(plan.value ?? midpoint, midpoint, slope, 1 / task.answerCount, 0);
    const random = seededRandom(plan.seed, SEED_KEYS.listener);
    const isRight = random() < pCorrect;
    return task.exampleAnswer(plan, isRight, random());
  };
}

/**
 * Returns a listener who is right or wrong as the list says, starting at trial `firstIndex`. A trial that
 * is repeated after a dropout gets the same entry again.
 */
export function scriptedListener(areRight: readonly boolean[], firstIndex: number): Answerer {
  return (plan, { task }) => {
    const isRight = areRight[plan.index - firstIndex];
    return isRight === undefined ? null : task.exampleAnswer(plan, isRight, 0);
  };
}
