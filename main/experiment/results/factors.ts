// Finds what differs between an experiment's conditions, so that thresholds can be plotted against it.
import type { Factor } from '../../../shared/api/results';
import { rulesOf } from '../../../shared/model/experiments/condition-rules';
import {
  conditionsOf,
  type Condition,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import { activeFields, getField, unitOf } from '../../../shared/model/stimuli/fields';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { byName, namesWithParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { describeAddress, isSameAddress, type Address } from '../../../shared/model/experiments/variables';
import { roundOffFloatError } from '../../../shared/util/units';
import { valuesAtMiddle } from '../variables/draw-ends';
import type { FormulaInputs } from '../variables/evaluate';
import { Formulas } from '../variables/formulas';

/** One condition's values. A key is the same in every condition, and a name need not be. */
type Values = Map<string, Factor>;

function toValue(value: unknown): Factor['value'] {
  return typeof value === 'number' || typeof value === 'string' ? value : JSON.stringify(value ?? null);
}

function settingOf(condition: Condition, address: Address): unknown {
  return condition.set.findLast((setting) => isSameAddress(setting, address))?.value;
}

/** Adds the fields of the stimuli in one role. They are matched across conditions by their place in its mixes. */
function addStimulusValues(
  values: Values,
  role: string,
  stimuli: Stimulus[],
  experiment: TrialExperiment,
  condition: Condition,
): void {
  const { vary, set } = experiment;
  for (const [place, stimulus] of stimuli.entries()) {
    for (const field of activeFields(stimulus)) {
      const address = { stimulus: stimulus.name, field };
      const setting = settingOf(condition, address);
      const isComputed = setting === undefined && set.some((entry) => isSameAddress(entry, address));
      if (isComputed || field === 'seed' || (vary && isSameAddress(vary, address))) continue;
      const value = toValue(setting ?? getField(stimulus, field));
      values.set(`${role} ${field} ${place}`, {
        name: `${stimulus.name} ${field}`,
        unit: unitOf(stimulus, field),
        value,
      });
    }
  }
}

function valuesOf(
  experiment: TrialExperiment,
  condition: Condition,
  stimuliByName: ReadonlyMap<string, Stimulus>,
): Values {
  const values: Values = new Map();
  for (const { name, unit, formula } of experiment.variables) {
    const ownValue = Number.isFinite(Number(formula)) ? Number(formula) : formula;
    values.set(`variable ${name}`, {
      name,
      unit,
      value: toValue(settingOf(condition, { variable: name }) ?? ownValue),
    });
  }
  const roles = {
    target: condition.target ?? experiment.target,
    reference: condition.reference ?? experiment.reference,
    background: experiment.background,
    ...Object.fromEntries(experiment.choices.map(({ stimulus }, i) => [`choice ${i + 1}`, stimulus])),
  };
  for (const [role, name] of Object.entries(roles)) {
    const stimuli = [...namesWithParts(stimuliByName, name === null ? [] : [name])].flatMap(
      (each) => stimuliByName.get(each) ?? [],
    );
    addStimulusValues(values, role, stimuli, experiment, condition);
  }
  for (const [role, name] of Object.entries(roles)) {
    values.set(role, { name: role, unit: '', value: name ?? 'silence' });
  }
  for (const [key, value] of Object.entries({ ...rulesOf(experiment), ...condition.rules })) {
    values.set(`rules ${key}`, { name: `rules ${key}`, unit: '', value: toValue(value) });
  }
  return values;
}

/**
 * Returns the factors of each condition: the variables, stimulus fields and rules that differ between conditions.
 * Of several that have the same values in every condition, it gives the first.
 */
export function factorsOf(experiment: TrialExperiment, stimuli: Stimulus[]): Factor[][] {
  const conditions = conditionsOf(experiment);
  const factors = conditions.map((): Factor[] => []);
  if (conditions.length < 2) return factors;
  const stimuliByName = byName(stimuli);
  const byCondition = conditions.map((condition) => valuesOf(experiment, condition, stimuliByName));
  const seenValues = new Set<string>();
  for (const key of byCondition[0].keys()) {
    const column = byCondition.flatMap((values) => values.get(key) ?? []);
    const values = column.map(({ value }) => value);
    const text = JSON.stringify(values);
    if (column.length < conditions.length || new Set(values).size < 2 || seenValues.has(text)) continue;
    seenValues.add(text);
    const hasOneName = column.every(({ name }) => name === column[0].name);
    let name = hasOneName ? column[0].name : key.replace(/ \d+$/, '');
    if (factors[0].some((other) => other.name === name)) name = key;
    for (const [i, factor] of column.entries()) factors[i].push({ ...factor, name });
  }
  return factors;
}

/** Returns the fields that a condition gets from earlier thresholds, apart from those that follow the procedure. */
export function fieldsFromThresholds(inputs: FormulaInputs, stimuli: Stimulus[]): Factor[] {
  const { experiment, condition, thresholds = [] } = inputs;
  if (thresholds.length === 0) return [];
  const formulas = Formulas.of(experiment);
  const values = valuesAtMiddle(inputs).set;
  return experiment.set.flatMap((entry, i) => {
    const formula = formulas.set[i];
    const isFixed = !formulas.followsProcedure(formula) && Number.isFinite(values[i]);
    const isUsed = formulas.thresholdsIn(formula).length > 0 && settingOf(condition, entry) === undefined;
    if (!isFixed || !isUsed) return [];
    const unit = unitOf(byName(stimuli).get(entry.stimulus), entry.field);
    return { name: describeAddress(entry), unit, value: roundOffFloatError(values[i]) };
  });
}
