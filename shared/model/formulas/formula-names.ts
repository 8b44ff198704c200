// Works on the names in the text of a formula, which may be half typed and so cannot be parsed.
import { mapAddresses } from '../experiments/addresses';
import type { Experiment } from '../experiments/experiment';
import { UNRESERVED_FUNCTIONS } from './formula-functions';
import type { Address } from '../experiments/variables';

/** A text in quotes, a number or a name. The first two are matched so that nothing in them counts as a name. */
export const TOKEN = /["“](?:\\.|[^"”\\])*["”]?|'[^']*'?|\d+\.?\d*(?:e[+-]?\d+)?|\p{L}[\p{L}\d_]*/giu;

function isCall(token: string, offset: number, formula: string): boolean {
  return UNRESERVED_FUNCTIONS.includes(token) && /^\s*\(/.test(formula.slice(offset + token.length));
}

/** Returns the words, numbers and quoted texts of a formula. The names of its variables are among them. */
export function namesInFormula(formula: string): string[] {
  const matches = [...formula.matchAll(TOKEN)];
  return matches.flatMap(({ 0: token, index }) => (isCall(token, index, formula) ? [] : token));
}

/** Returns the formula with new names for its variables. `renames` has each new name by the old one. */
export function renameInFormula(formula: string, renames: ReadonlyMap<string, string>): string {
  return formula.replace(TOKEN, (token, offset: number) =>
    isCall(token, offset, formula) ? token : (renames.get(token) ?? token),
  );
}

/** Renames variables, also in what varies, in the conditions and in the formulas. */
export function withVariablesRenamed<E extends Experiment>(old: E, renames: ReadonlyMap<string, string>): E {
  const rename = (name: string): string => renames.get(name) ?? name;
  const inAddress = <T extends Address>(address: T): T =>
    'variable' in address ? { ...address, variable: rename(address.variable) } : address;
  const inFormula = <T extends { formula: string }>(entry: T): T => ({
    ...entry,
    formula: renameInFormula(entry.formula, renames),
  });
  const variables = old.variables.map((variable) => inFormula({ ...variable, name: rename(variable.name) }));
  return mapAddresses({ ...old, variables, set: old.set.map(inFormula) }, inAddress);
}

/** Returns the formula without its spaces, and with `rename` applied to the names of these variables. */
export function mapFormulaNames(
  formula: string,
  variables: readonly { name: string }[],
  rename: (name: string) => string,
): string {
  const tokenOrSpace = new RegExp(`${TOKEN.source}|\\s+`, TOKEN.flags);
  return formula.replace(tokenOrSpace, (token, offset: number) => {
    const isVariable = variables.some(({ name }) => name === token) && !isCall(token, offset, formula);
    return isVariable ? rename(token) : token.trim();
  });
}
