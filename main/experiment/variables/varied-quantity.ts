// Describes what an experiment varies: its unit and, for a level in dB HL, its place on an audiogram.
import type { ConditionResult } from '../../../shared/api/results';
import { conditionsOf, isPlaylist, type TrialExperiment } from '../../../shared/model/experiments/experiment';
import { LEVEL_UNIT_LABELS, unitOf } from '../../../shared/model/stimuli/fields';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { levelGiverOf, partsOf, withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { isPooled, nominalBandHz } from '../../../shared/model/stimuli/stimulus-traits';
import { isSameAddress, type FieldAddress } from '../../../shared/model/experiments/variables';
import { stimuliFor } from '../trials/condition-stimuli';
import { valuesAtMiddle } from './draw-ends';
import type { FormulaInputs } from './evaluate';
import { Formulas } from './formulas';

/** Returns the fields that the procedure's value reaches in this condition. */
export function variedFields({
  experiment,
  condition,
}: Pick<FormulaInputs, 'experiment' | 'condition'>): FieldAddress[] {
  const { vary, set } = experiment;
  if (vary && 'stimulus' in vary) return [vary];
  const formulas = Formulas.of(experiment);
  const following = set.filter((_, i) => formulas.followsProcedure(formulas.set[i]));
  return following.filter((entry) => !condition.set.some((setting) => isSameAddress(setting, entry)));
}

/**
 * Returns the unit of the varied field or variable, or an empty string. If the conditions give a level different
 * units, it names them all. With no stimuli, a level's unit is just "dB".
 */
export function variedUnit(experiment: TrialExperiment, stimuli: Stimulus[] = []): string {
  const { vary, variables } = experiment;
  if (!vary) return '';
  if ('variable' in vary) return variables.find(({ name }) => name === vary.variable)?.unit ?? '';
  const stimulus = levelGiverOf(stimuli, vary.stimulus);
  const unitField = { ...vary, field: 'levelUnit' };
  const units = conditionsOf(experiment).map(({ set }) => {
    const levelUnit = set.findLast((setting) => isSameAddress(setting, unitField))?.value;
    const changed = stimulus && levelUnit ? ({ ...stimulus, levelUnit } as Stimulus) : stimulus;
    return unitOf(changed, vary.field);
  });
  return [...new Set(units)].join(' or ');
}

/** True if the varied quantity is in dB, or is a variable with no unit. */
export function mayBeInDb(experiment: TrialExperiment): boolean {
  const unit = variedUnit(experiment);
  return unit.startsWith('dB') || (unit === '' && experiment.vary !== null && 'variable' in experiment.vary);
}

/** Returns the frequency and the ear of a condition that varies one source's level in dB HL, and otherwise null. */
export function audiogramPlace(
  stimuli: Stimulus[],
  inputs: FormulaInputs,
): Omit<NonNullable<ConditionResult['audiogram']>, 'noResponseAtDb'> | null {
  const { experiment, condition } = inputs;
  const { vary } = experiment;
  if (isPlaylist(experiment)) return null;
  const target = condition.target ?? experiment.target;
  if (!vary || target === null || !variedUnit(experiment, stimuli).includes(LEVEL_UNIT_LABELS.hl)) {
    return null;
  }
  const played = withParts(stimuliFor(stimuli, inputs, valuesAtMiddle(inputs).set), [target]);
  const name = 'stimulus' in vary ? vary.stimulus : target;
  const source = played.find((stimulus) => stimulus.name === name);
  if (!source || isPooled(source) || source.kind === 'mix' || source.levelUnit !== 'hl') return null;
  const bandHz = nominalBandHz(source);
  const parts = played.flatMap(partsOf);
  const onePart = parts.find((part) => part.stimulus === name && part.ear !== 'both');
  return bandHz && { frequencyHz: Math.sqrt(bandHz[0] * bandHz[1]), ear: onePart?.ear ?? source.ear };
}
