import { describe, expect, it } from 'vitest';
import { FormulaError, parseFormula } from '../../shared/model/formulas/formula';

const valueOf = (text: string, share = 0.25) =>
  parseFormula(text).evaluate({
    valueOf: (name) => ({ x: 3, Δf: 5 })[name],
    draw: () => share,
    thresholdOf: () => 12,
  });

function mistakeIn(text: string) {
  try {
    parseFormula(text);
  } catch (error) {
    if (error instanceof FormulaError) return error;
    throw error;
  }
  throw new Error(`"${text}" was accepted.`);
}

describe('a formula', () => {
  it.each([
    ['1 + 2 * 3 - 8 / 4', 5],
    ['(1 + 2) * 3', 9],
    ['10 - 4 - 3', 3],
    ['-2^2', -4],
    ['(-2)^2', 4],
    ['2^3^2', 512],
    ['2^-1', 0.5],
    ['2 ^ -x ^ 2 * 1024', 2],
    ['2 * x^2 + 1', 19],
    ['1 - -x', 4],
    ['10^(-20/20)', 0.1],
    ['log10(1000) + log2(8) + ln(exp(2))', 8],
    ['sqrt(16)^2 + abs(-1)', 17],
    ['round(2.5) + round(-2.5) + floor(-0.5)', -1],
    ['min(4, x, 9) * max(1, 2)', 6],
    ['sin(pi / 6) + cos(0)', 1.5],
    ['erb(1000)', 132.639],
    ['uniform(900, 1100)', 950],
    ['choose(7, 8, 9, 10)', 8],
    ['threshold("quiet", "1 kHz − left") + 1e1 + .5', 22.5],
    ['−2 × Δf', -10],
  ])('gives %s = %d', (text, value) => {
    expect(valueOf(text)).toBeCloseTo(value, 9);
  });

  it.each([
    ['', 0, /empty/],
    ['1 +', 3, /Expected/],
    ['2 * (x + 1', 10, /Unclosed/],
    ['x ^', 3, /after \^/],
    ['1 + log(2)', 4, /no function "log"/],
    ['1 + uniform(2)', 4, /uniform\(a, b\)/],
    ['1,5', 2, /decimal/],
    ['x % 2', 0, /no operator %/],
    ['threshold(quiet)', 0, /"experiment"/],
    ['1 + x.constructor', 4, /only numbers/],
    ['constructor("return 1")', 0, /no function/],
    ['"text"', 0, /only numbers/],
    ['x > 1 ? 2 : 3', 0, /only numbers/],
  ])('refuses %j at character %d', (text, position, message) => {
    const mistake = mistakeIn(text);
    expect([mistake.position, mistake.message]).toEqual([position, expect.stringMatching(message)]);
    expect(valueOf('-2^2')).toBe(-4);
  });
});
