import type { Experiment } from './experiment';
import type { Address } from './variables';

/** Returns a copy with `change` applied to each field or variable that is varied, set by a formula or set by a condition. */
export function mapAddresses<E extends Experiment>(
  experiment: E,
  change: <T extends Address>(address: T) => T,
): E {
  const next = {
    ...experiment,
    set: experiment.set.map(change),
    conditions: experiment.conditions.map((condition) => ({ ...condition, set: condition.set.map(change) })),
  };
  return next.vary ? { ...next, vary: change(next.vary) } : next;
}
