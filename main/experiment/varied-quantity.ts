// Describes what an experiment varies: its unit and, for a level in dB HL, its place on an audiogram.
import type { ConditionResult } from '../../shared/api/results';
import type { TrialExperiment } from '../../shared/model/experiment';
import { LEVEL_UNIT_LABELS, unitOf } from '../../shared/model/fields';
import { withParts, type Stimulus } from '../../shared/model/stimulus';
import { nominalBandHz } from '../../shared/model/stimulus-traits';
import { stimuliFor } from './condition-stimuli';
import { valuesAtMiddle } from './variables/draw-ends';
import type { FormulaInputs } from './variables/evaluate';

/** Returns the unit of the varied field or variable, or an empty string. */
export function variedUnit({ vary, variables }: TrialExperiment, stimuli: Stimulus[]): string {
  if (!vary) return '';
  if ('variable' in vary) return variables.find(({ name }) => name === vary.variable)?.unit ?? '';
  return unitOf(
    stimuli.find(({ name }) => name === vary.stimulus),
    vary.field,
  );
}

/** Returns the frequency and the ear of a condition that varies one source's level in dB HL, and otherwise null. */
export function audiogramPlace(
  stimuli: Stimulus[],
  inputs: FormulaInputs,
): Omit<NonNullable<ConditionResult['audiogram']>, 'noResponseAtDb'> | null {
  const { experiment, condition } = inputs;
  const { vary } = experiment;
  const target = condition.target ?? experiment.target;
  if (!vary || target === null || variedUnit(experiment, stimuli) !== LEVEL_UNIT_LABELS.hl) return null;
  const played = withParts(stimuliFor(stimuli, inputs, valuesAtMiddle(inputs).set), [target]);
  const name = 'stimulus' in vary ? vary.stimulus : target;
  const source = played.find((stimulus) => stimulus.name === name);
  if (!source || source.kind === 'mix' || source.levelUnit !== 'hl') return null;
  const bandHz = nominalBandHz(source);
  const parts = played.flatMap((stimulus) => (stimulus.kind === 'mix' ? stimulus.parts : []));
  const onePart = parts.find((part) => part.stimulus === name && part.ear !== 'both');
  return bandHz && { frequencyHz: Math.sqrt(bandHz[0] * bandHz[1]), ear: onePart?.ear ?? source.ear };
}
