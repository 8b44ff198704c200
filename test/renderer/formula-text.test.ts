import { expect, test } from 'vitest';
import { completed, typedBefore } from '../../renderer/experiments/formulas/formula-text';
import { renameInFormula } from '../../shared/model/formulas/formula-names';

test.each([
  ['f * (1 + f2) + floor(f)', 'f', 'g * (1 + f2) + floor(g)'],
  ['threshold("f", \'f\') + f', 'f', 'threshold("f", \'f\') + g'],
  ['1e3 * e3', 'e3', '1e3 * g'],
  ['Δf + (Δf *', 'Δf', 'g + (g *'],
])('a rename changes only the variable in %s', (formula, from, expected) => {
  expect(renameInFormula(formula, new Map([[from, 'g']]))).toBe(expected);
});

test.each([
  ['2 * ba', 'ba'],
  ['2 * ba ', ''],
  ['1 + threshold("In qu', 'threshold("In qu'],
  ['threshold("a (b)", "c', 'threshold("a (b)", "c'],
  ['threshold("a") + x', 'x'],
])('what is being typed at the end of %s', (formula, expected) => {
  expect(typedBefore(formula, formula.length)).toBe(expected);
});

test.each([
  ['2 * ba| + 1', 'baseHz', '2 * baseHz| + 1'],
  ['ba|zz + 1', 'baseHz', 'baseHz| + 1'],
  ['l|n(x)', 'log10(', 'log10(|x)'],
  ['2 * |x', 'abs(', '2 * abs(|x'],
  ['threshold("q|old") + 20', 'threshold("quiet")', 'threshold("quiet")| + 20'],
  ['max(threshold("q|, 3)', 'threshold("quiet")', 'max(threshold("quiet")|, 3)'],
])('completing %s with %s', (marked, text, expected) => {
  const { formula, caret } = completed(marked.replace('|', ''), marked.indexOf('|'), text);
  expect(`${formula.slice(0, caret)}|${formula.slice(caret)}`).toBe(expected);
});
