import { conditionsOf, type Condition, type Experiment } from '../../../shared/model/experiments/experiment';
import { getField, setField, type FieldValue } from '../../../shared/model/stimuli/fields';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { byName } from '../../../shared/model/stimuli/stimulus-lookup';
import type { FieldAddress } from '../../../shared/model/experiments/variables';
import { Refusal } from '../../../shared/util/refusal';
import { Pools } from '../../synthesis/items/pools';
import type { RenderContext } from '../render-context';
import type { FormulaInputs } from '../variables/evaluate';

type FieldSetting = FieldAddress & { value: FieldValue };

/** Returns the stimuli with these fields set. Refuses an unknown name or field, and a value that a field cannot take. */
export function withSettings(stimuli: Stimulus[], settings: FieldSetting[]): Stimulus[] {
  const result = [...stimuli];
  for (const { stimulus: name, field, value } of settings) {
    const index = result.findIndex((stimulus) => stimulus.name === name);
    if (index < 0) throw new Refusal(`There is no stimulus called "${name}". Choose another.`);
    if (getField(result[index], field) !== value) result[index] = setField(result[index], field, value);
  }
  return result;
}

/** Returns those of a condition's settings that set a stimulus's field, and not a variable. */
function fieldSettingsOf(condition: Condition): FieldSetting[] {
  return condition.set.filter((setting) => 'stimulus' in setting);
}

/**
 * Returns the stimuli with the results of the experiment's `set` applied, then the condition's settings, and
 * then the procedure's value. Refuses a value that a field cannot take.
 */
export function stimuliFor(
  stimuli: Stimulus[],
  { experiment, condition, value }: FormulaInputs,
  setResults: readonly number[],
): Stimulus[] {
  const { vary, set } = experiment;
  const settings: FieldSetting[] = set.map((entry, i) => ({ ...entry, value: setResults[i] }));
  settings.push(...fieldSettingsOf(condition));
  if (vary && 'stimulus' in vary && value !== null) settings.push({ ...vary, value });
  return withSettings(stimuli, settings);
}

/** Returns the pools that the picks have in a condition. No formula and no procedure can change them. */
export function poolsOf(
  { stimuli, openSoundFile }: Pick<RenderContext, 'stimuli' | 'openSoundFile'>,
  condition: Condition,
): Pools {
  return new Pools(byName(withSettings(stimuli, fieldSettingsOf(condition))), openSoundFile);
}

/** Returns the unchanged stimuli, followed by each changed version that a condition makes. */
export function stimuliUsed(stimuli: Stimulus[], experiment: Experiment): Stimulus[] {
  const versions = conditionsOf(experiment).flatMap((condition) =>
    withSettings(stimuli, fieldSettingsOf(condition)),
  );
  return [...new Set([...stimuli, ...versions])];
}
