// Parses the three formulas of a `components` stimulus.
import { cached } from '../../util/lazy';
import { closestName } from '../../util/validation';
import { FormulaError, parseFormula, type Formula } from '../formulas/formula';
import { parameterNameSchema, type Component, type Components } from './stimulus';

export type ComponentKey = keyof Component;
export const COMPONENT_KEYS: ComponentKey[] = ['frequencyHz', 'gainDb', 'phaseDeg'];
export const COMPONENT_WORDS: Record<ComponentKey, string> = {
  frequencyHz: 'frequency',
  gainDb: 'gain',
  phaseDeg: 'phase',
};

type Texts = NonNullable<Components['formulas']>;
type Parsed = Formula | FormulaError;

const parsedByTexts = new WeakMap<Texts, Map<ComponentKey, Parsed>>();

function parsedFormula(texts: Texts, key: ComponentKey): Parsed {
  const known = cached(parsedByTexts, texts, () => new Map<ComponentKey, Parsed>());
  return cached(known, key, () => {
    try {
      return parseFormula(texts[key]);
    } catch (error) {
      if (error instanceof FormulaError) return error;
      throw error;
    }
  });
}

function unknownNameError(name: string, position: number, known: string[]): FormulaError {
  if (name === 'f') return new FormulaError('Only the gain and the phase can use the frequency f.', position);
  const guess = closestName(name, known);
  const remedy = guess ? `Did you mean "${guess}"?` : 'Add it as a parameter.';
  return new FormulaError(`There is no parameter "${name}". ${remedy}`, position);
}

/** Returns one of the formulas, or its first mistake. */
export function componentFormula(texts: Texts, key: ComponentKey, parameterNames: string[]): Parsed {
  const formula = parsedFormula(texts, key);
  if (formula instanceof FormulaError) return formula;
  if (formula.usesTrialNumber || formula.usesForm || formula.thresholds.length > 0) {
    return new FormulaError(
      'Only an experiment knows trial(), participant() and threshold(). Use a parameter here, and set it in the experiment.',
      Math.max(0, texts[key].search(/\b(trial|participant|threshold)\s*\(/)),
    );
  }
  const known = [...parameterNames, 'n', ...(key === 'frequencyHz' ? [] : ['f'])];
  const unknown = formula.names.find(({ name }) => !known.includes(name));
  return unknown ? unknownNameError(unknown.name, unknown.position, known) : formula;
}

/** Returns the first name that the formulas use, and that could be a parameter but is none. */
export function missingParameter(texts: Texts, parameterNames: string[]): string | undefined {
  const formulas = COMPONENT_KEYS.map((key) => parsedFormula(texts, key));
  const names = formulas.flatMap((formula) => (formula instanceof FormulaError ? [] : formula.names));
  const isMissing = (name: string): boolean =>
    !parameterNames.includes(name) && parameterNameSchema.safeParse(name).success;
  return names.map(({ name }) => name).find(isMissing);
}

/** True if one of these formulas makes a random draw. */
export function hasDraws({ formulas }: Components, keys: ComponentKey[] = COMPONENT_KEYS): boolean {
  if (!formulas) return false;
  return keys.some((key) => {
    const formula = parsedFormula(formulas, key);
    return !(formula instanceof FormulaError) && formula.hasDraws;
  });
}
