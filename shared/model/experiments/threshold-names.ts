// A formula names an earlier result as threshold("experiment", "condition"). These names follow a rename.
import { closestName } from '../../util/validation';
import { conditionsOf, type Condition, type Experiment } from './experiment';
import { FormulaError, parseFormula, type ThresholdReference } from '../formulas/formula';
import type { Identified } from '../identity';

const QUOTED = String.raw`(?:["“”](?:\\.|[^"“”\\])*["“”]|'(?:\\.|[^'\\])*')`;
/** The rest of the formula may be half typed, so the calls are found in its text. */
const CALL = new RegExp(
  String.raw`threshold\s*\(\s*${QUOTED}\s*(?:,\s*${QUOTED}\s*)?(?:,[-+\d.eE\s]+)?\)`,
  'gu',
);

/** A formula takes curly quotation marks for straight ones, also within a name. */
function asInFormula(name: string): string {
  return name.replace(/[“”]/g, '"');
}

function referenceIn(call: string): ThresholdReference | undefined {
  try {
    return parseFormula(call).thresholds[0];
  } catch {
    return undefined;
  }
}

/** Returns the call that stands for this result in a formula. */
export function thresholdCall({ experiment, condition, fallback }: ThresholdReference): string {
  const names = condition === null ? [experiment] : [experiment, condition];
  const quoted = names.map((name) => JSON.stringify(asInFormula(name)));
  return `threshold(${[...quoted, ...(fallback === undefined ? [] : [fallback])].join(', ')})`;
}

/** Returns the formula with each call of threshold replaced by what `replace` returns. Undefined keeps a call. */
export function replaceThresholds(
  formula: string,
  replace: (reference: ThresholdReference) => string | undefined,
): string {
  return formula.replace(CALL, (call) => {
    const reference = referenceIn(call);
    return (reference && replace(reference)) ?? call;
  });
}

/** True if a formula means this item by this name. */
export function isNamed(item: Identified, name: string | null): boolean {
  return asInFormula(item.name) === name;
}

function findNamed<T extends Identified>(items: readonly T[], name: string, missing: string): T {
  const item = items.find((each) => isNamed(each, name));
  if (item) return item;
  const guess = closestName(
    name,
    items.map((each) => each.name),
  );
  throw new FormulaError(`${missing} "${name}".${guess ? ` Did you mean "${guess}"?` : ''}`, 0);
}

/** Returns what a reference names. Throws a FormulaError if there is no such thing, or it has no threshold. */
export function sourceOf(
  reference: ThresholdReference,
  experiments: readonly Experiment[],
): { experiment: Experiment; condition: Condition } {
  const experiment = findNamed(experiments, reference.experiment, 'There is no experiment');
  const { name } = experiment;
  if (!experiment.vary) {
    throw new FormulaError(`"${name}" varies nothing, so it gives no threshold.`, 0);
  }
  const conditions = conditionsOf(experiment);
  if (reference.condition !== null) {
    return {
      experiment,
      condition: findNamed(conditions, reference.condition, `"${name}" has no condition`),
    };
  }
  if (conditions.length === 1) return { experiment, condition: conditions[0] };
  const example = thresholdCall({ experiment: name, condition: conditions[0].name });
  throw new FormulaError(`"${name}" has several conditions. Name one, as in ${example}.`, 0);
}

/** Returns the first call of threshold in a formula that names nothing, with its place. Null if there is none. */
export function unknownThresholdIn(
  formula: string,
  experiments: readonly Experiment[],
): { message: string; position: number } | null {
  for (const { 0: call, index } of formula.matchAll(CALL)) {
    const reference = referenceIn(call);
    try {
      if (reference) sourceOf(reference, experiments);
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      return { message: error.message, position: index };
    }
  }
  return null;
}

/** Returns the results that an experiment's formulas name, even those in a formula with a mistake. */
export function thresholdsNamedIn(experiment: Experiment): ThresholdReference[] {
  const formulas = [...experiment.variables, ...experiment.set].map(({ formula }) => formula);
  const calls = formulas.flatMap((formula) => formula.match(CALL) ?? []);
  return calls.flatMap((call) => referenceIn(call) ?? []);
}
