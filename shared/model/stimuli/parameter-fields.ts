// A parameter of a `components` stimulus is a field such as `parameters.shiftHz`.
import { COMPONENT_KEYS } from './component-formulas';
import { namesInFormula } from '../formulas/formula-names';
import type { Components } from './stimulus';

const PREFIX = 'parameters.';
const UNITS_BY_SUFFIX = { Hz: 'Hz', Db: 'dB', Deg: '°', Ms: 'ms', Pct: '%' };

export function parameterField(name: string): string {
  return PREFIX + name;
}

/** Returns the name of the parameter that a field stands for, or undefined for any other field. */
export function parameterIn(field: string): string | undefined {
  return field.startsWith(PREFIX) ? field.slice(PREFIX.length) : undefined;
}

/** Returns the unit that the end of a name gives, as in shiftHz, or an empty text. */
export function parameterUnit(name: string): string {
  return Object.entries(UNITS_BY_SUFFIX).find(([suffix]) => name.endsWith(suffix))?.[1] ?? '';
}

/** Returns the parameters that the formulas name, in the order in which they first do. */
export function usedParameters({ formulas, parameters }: Components): string[] {
  const names = formulas ? COMPONENT_KEYS.flatMap((key) => namesInFormula(formulas[key])) : [];
  return [...new Set(names)].filter((name) => Object.hasOwn(parameters, name));
}
