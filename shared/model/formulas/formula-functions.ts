import { erbHz } from '../../util/erb';
import { roundOffFloatError } from '../../util/units';

/**
 * Returns a number from 0 to 1 for one draw. `ends` are the numbers that give the draw's extreme results, for a
 * caller that wants to try them all.
 */
export type DrawSource = (ends: readonly number[]) => number;

interface FormulaFunction {
  /** How it is written, for messages and for completion. */
  usage: string;
  argumentCounts: [least: number, most: number];
  isRandom?: boolean;
  /** Set if its result can jump between values that its arguments' ends do not show. */
  hasJumps?: boolean;
  apply(args: number[], draw: DrawSource): number;
}

function ofOne(usage: string, apply: (x: number) => number): FormulaFunction {
  return { usage, argumentCounts: [1, 1], apply: ([x]) => apply(x) };
}

function choose(options: number[], draw: DrawSource): number {
  const share = draw(options.map((_, i) => (i + 0.5) / options.length));
  return options[Math.min(options.length - 1, Math.floor(share * options.length))];
}

/** `condition` is 1 or 0, or NaN if one side of its comparison is. */
function chooseIf([condition, whenTrue, whenFalse]: number[]): number {
  if (Number.isNaN(condition)) return NaN;
  return condition === 1 ? whenTrue : whenFalse;
}

function lookUp([position, ...values]: number[]): number {
  // A position such as 0.3 / 0.1 misses its whole number by a rounding error.
  return values[roundOffFloatError(position) - 1] ?? NaN;
}

/** The functions that a formula can call, apart from `threshold`, `participant` and `trial`, which need an experiment. */
export const FUNCTIONS: Record<string, FormulaFunction> = {
  log10: ofOne('log10(x)', Math.log10),
  log2: ofOne('log2(x)', Math.log2),
  ln: ofOne('ln(x)', Math.log),
  exp: ofOne('exp(x)', Math.exp),
  sqrt: ofOne('sqrt(x)', Math.sqrt),
  abs: ofOne('abs(x)', Math.abs),
  // A half is rounded away from zero, as in MATLAB.
  round: ofOne('round(x)', (x) => Math.sign(x) * Math.round(Math.abs(x))),
  floor: ofOne('floor(x)', Math.floor),
  sin: ofOne('sin(radians)', Math.sin),
  cos: ofOne('cos(radians)', Math.cos),
  erb: ofOne('erb(hz)', erbHz),
  min: { usage: 'min(a, b, …)', argumentCounts: [1, 100], apply: (args) => Math.min(...args) },
  max: { usage: 'max(a, b, …)', argumentCounts: [1, 100], apply: (args) => Math.max(...args) },
  if: { usage: 'if(a < b, x, y)', argumentCounts: [3, 3], hasJumps: true, apply: chooseIf },
  lookup: { usage: 'lookup(i, x1, x2, …)', argumentCounts: [2, 500], hasJumps: true, apply: lookUp },
  uniform: {
    usage: 'uniform(a, b)',
    argumentCounts: [2, 2],
    isRandom: true,
    apply: ([a, b], draw) => a + (b - a) * draw([0, 1]),
  },
  choose: { usage: 'choose(a, b, …)', argumentCounts: [1, 100], isRandom: true, apply: choose },
};

/** Earlier files may have variables with these names. A bracket after the name tells the function from the variable. */
export const UNRESERVED_FUNCTIONS = ['if', 'lookup', 'trial', 'participant'];

/** Names that a variable cannot have. */
export const RESERVED_NAMES = [
  ...Object.keys(FUNCTIONS).filter((name) => !UNRESERVED_FUNCTIONS.includes(name)),
  ...['threshold', 'pi', 'true', 'false', 'null', 'this'],
];
