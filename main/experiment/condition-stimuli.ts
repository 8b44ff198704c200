import {
  conditionsOf,
  type Condition,
  type Experiment,
  type TrialExperiment,
  type Variable,
} from '../../shared/model/experiment';
import { getField, setField, type FieldValue } from '../../shared/model/fields';
import type { Stimulus } from '../../shared/model/stimulus';
import { Refusal } from '../../shared/util/refusal';

type Setting = Variable & { value: FieldValue };

function withSettings(stimuli: Stimulus[], settings: Setting[]): Stimulus[] {
  const result = [...stimuli];
  for (const { stimulus: name, field, value } of settings) {
    const index = result.findIndex((stimulus) => stimulus.name === name);
    if (index < 0) throw new Refusal(`There is no stimulus called "${name}". Choose another.`);
    if (getField(result[index], field) !== value) result[index] = setField(result[index], field, value);
  }
  return result;
}

/**
 * Returns the stimuli with a condition’s settings applied, and then the variable’s value. Refuses a value
 * that a field cannot take.
 */
export function stimuliFor(
  stimuli: Stimulus[],
  { vary }: TrialExperiment,
  condition: Condition,
  value: number | null,
): Stimulus[] {
  const settings: Setting[] = [...condition.set];
  if (vary && value !== null) settings.push({ ...vary, value });
  return withSettings(stimuli, settings);
}

/** Returns the unchanged stimuli, followed by each changed version that a condition makes. */
export function stimuliUsed(stimuli: Stimulus[], experiment: Experiment): Stimulus[] {
  const versions = conditionsOf(experiment).flatMap((condition) => withSettings(stimuli, condition.set));
  return [...new Set([...stimuli, ...versions])];
}
