// Computes an experiment's variables, and the fields that its formulas set, for one trial.
import type { Condition, Experiment } from '../../../shared/model/experiments/experiment';
import {
  lookupHint,
  type FormulaScope,
  type ThresholdReference,
} from '../../../shared/model/formulas/formula';
import type { DrawSource } from '../../../shared/model/formulas/formula-functions';
import type { ParticipantValues } from '../../../shared/model/run';
import type { VariableValues } from '../../../shared/model/experiments/variables';
import { Refusal } from '../../../shared/util/refusal';
import { Formulas, type ParsedFormula } from './formulas';

/** All that the formulas of a trial depend on, apart from their draws. */
export interface FormulaInputs extends ParticipantValues {
  experiment: Experiment;
  condition: Condition;
  /** The procedure's value, or null if nothing is varied. */
  value: number | null;
  /** What `trial()` gives. Without it, the trial is the first of its track. */
  numberInTrack?: number;
}

/** The results of the experiment's `variables` and of its `set` in one interval, each in order. */
export interface IntervalValues {
  variables: number[];
  set: number[];
  /** Set if the formulas use it. */
  numberInTrack?: number;
}

function thresholdOf(
  { experiment, condition, fallback }: ThresholdReference,
  { thresholds = [] }: FormulaInputs,
): number {
  const found = thresholds.find(
    (each) => each.experiment === experiment && each.condition === condition && each.fallback === fallback,
  );
  if (!found) throw new Refusal(`There is no threshold from "${experiment}".`);
  return found.value;
}

function answerTo(field: string, { formValues = [] }: FormulaInputs): number {
  const found = formValues.find((each) => each.field === field);
  if (!found) throw new Refusal(`There is no answer to "${field}".`);
  return found.value;
}

function scopeOf(inputs: FormulaInputs, variables: readonly number[], draw: DrawSource): FormulaScope {
  return {
    draw,
    valueOf: (name) => variables[inputs.experiment.variables.findIndex((variable) => variable.name === name)],
    thresholdOf: (reference) => thresholdOf(reference, inputs),
    answerTo: (field) => answerTo(field, inputs),
    trialNumber: () => inputs.numberInTrack ?? 1,
  };
}

/** Returns the value that the procedure or the condition gives a variable in place of its formula, if either does. */
function givenValue(name: string, { experiment, condition, value }: FormulaInputs): number | undefined {
  if (Formulas.of(experiment).variedName === name) return value ?? NaN;
  const settings = condition.set.filter((setting) => 'variable' in setting);
  return settings.findLast((setting) => setting.variable === name)?.value;
}

/**
 * Returns the variables of one interval, in order. Those that are computed once a trial are taken from
 * `firstInterval`, if it is given. A formula with a mistake gives NaN.
 */
export function evaluateVariables(
  inputs: FormulaInputs,
  draw: DrawSource,
  firstInterval?: readonly number[],
): number[] {
  const parsed = Formulas.of(inputs.experiment).variables;
  const values: number[] = [];
  const scope = scopeOf(inputs, values, draw);
  for (const [i, { name, per }] of inputs.experiment.variables.entries()) {
    const known = per === 'trial' ? firstInterval?.[i] : undefined;
    values.push(known ?? givenValue(name, inputs) ?? parsed[i].formula?.evaluate(scope) ?? NaN);
  }
  return values;
}

/** Returns the result of each entry of the experiment's `set`. A formula with a mistake gives NaN. */
export function evaluateSet(inputs: FormulaInputs, variables: readonly number[], draw: DrawSource): number[] {
  const scope = scopeOf(inputs, variables, draw);
  return Formulas.of(inputs.experiment).set.map(({ formula }) => formula?.evaluate(scope) ?? NaN);
}

/** Returns the first formula whose result is not a finite number, with a sentence that says so. Null if there is none. */
export function firstNonFinite(
  experiment: Experiment,
  values: IntervalValues,
): { formula: ParsedFormula; message: string } | null {
  const results = [...values.variables, ...values.set];
  const index = results.findIndex((result) => !Number.isFinite(result));
  if (index < 0) return null;
  const { variables, set } = Formulas.of(experiment);
  const formula = [...variables, ...set][index];
  const uses = experiment.variables.flatMap(({ name }, i) =>
    formula.inputs.has(name) ? `${name} = ${Number(values.variables[i].toPrecision(6))}` : [],
  );
  if (values.numberInTrack !== undefined) uses.push(`trial() = ${values.numberInTrack}`);
  const when = uses.length > 0 ? ` with ${uses.join(' and ')}` : '';
  return { formula, message: `"${formula.text}" gives no finite number${when}.${lookupHint(formula.text)}` };
}

/** Throws a Refusal that names the first formula whose result is not a finite number. */
export function requireFinite(experiment: Experiment, values: IntervalValues): void {
  const found = firstNonFinite(experiment, values);
  if (found) throw new Refusal(`${found.formula.label}: ${found.message}`);
}

/** Returns the variables of a trial's intervals as they are logged. */
export function toLogged({ variables }: Experiment, byInterval: readonly number[][]): VariableValues {
  const entries = variables.map(({ name, per }, i) => {
    const values = byInterval.map((interval) => interval[i]);
    return [name, per === 'trial' ? values[0] : values] as const;
  });
  return Object.fromEntries(entries);
}

/** Returns the logged variables of one interval, counted from 0, in order. A missing one gives NaN. */
export function fromLogged({ variables }: Experiment, logged: VariableValues, interval: number): number[] {
  return variables.map(({ name }) => {
    const value = logged[name];
    return Number(Array.isArray(value) ? value[interval] : value);
  });
}
