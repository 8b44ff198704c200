import type { Experiment } from './experiment';
import { isSameAddress, type Address } from './variables';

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

/** True if the experiment gives this field a value in every trial, so that the stimulus's own does not count there. */
export function alwaysSets(experiment: Experiment, address: Address): boolean {
  const isAmong = (addresses: Address[]): boolean => addresses.some((each) => isSameAddress(each, address));
  if (isAmong(experiment.vary ? [experiment.vary, ...experiment.set] : experiment.set)) return true;
  const { conditions } = experiment;
  return conditions.length > 0 && conditions.every(({ set }) => isAmong(set));
}
