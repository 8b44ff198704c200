import type { TrialExperiment } from '../../shared/model/experiment';
import type { SimulatedListener } from '../../shared/model/run';
import { seeded } from '../dsp/random';
import { DRAW } from './draws';
import { logistic } from './statistics/psychometric';
import type { TrialPlan } from './trial-sequence';

export function wrongAnswer(plan: TrialPlan, intervals: number, random: number = 0): number {
  return 1 + ((plan.target + Math.floor(random * (intervals - 1))) % intervals);
}

/** The listener's values, with any that are left open taken from the experiment's range. */
export function completeListener(
  experiment: TrialExperiment,
  given: SimulatedListener,
): { midpoint: number; spread: number } {
  let ends: number[];
  if (experiment.procedure === 'constant') ends = experiment.values.length ? experiment.values : [0];
  else {
    const { start, harder, min, max } = experiment.staircase;
    ends = [start, harder === 'lower' ? min : max];
  }
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  return { midpoint: given.midpoint ?? (low + high) / 2, spread: given.spread ?? ((high - low) / 20 || 1) };
}

/** Answers right with probability guess + (1 − guess) / (1 + exp(−(value − midpoint) / spread)). */
export function simulatedAnswer(
  experiment: TrialExperiment,
  listener: SimulatedListener,
  plan: TrialPlan,
): number {
  const { midpoint, spread } = completeListener(experiment, listener);
  const sign = experiment.procedure === 'staircase' && experiment.staircase.harder === 'higher' ? -1 : 1;
  const pCorrect = logistic(plan.value ?? midpoint, midpoint, sign / spread, 1 / experiment.intervals, 0);
  const random = seeded(plan.seed, DRAW.listener);
  return random() < pCorrect ? plan.target : wrongAnswer(plan, experiment.intervals, random());
}
