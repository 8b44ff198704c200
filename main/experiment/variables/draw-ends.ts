// Tries the formulas with every draw at its ends, for the check before a run and for the form.
import { greatest, range } from 'd3-array';
import { fieldInfo } from '../../../shared/model/stimuli/fields';
import type { DrawSource } from '../../../shared/model/formulas/formula-functions';
import { seededRandom } from '../../../shared/util/random';
import {
  evaluateSet,
  evaluateVariables,
  firstNonFinite,
  type FormulaInputs,
  type IntervalValues,
} from './evaluate';
import { Formulas } from './formulas';

/** If the ends have more combinations than this, a sample of them is tried. */
const MAX_COMBINATIONS = 1024;
/** If the combinations set the fields in more ways than this, only the extreme ones are made into sound. */
const MAX_SOUNDS = 17;
/** With `if` or `lookup`, an extreme result can lie between a draw's ends. No draw reaches its upper end. */
const SHARES_WITH_JUMPS = [...range(0, 1, 1 / 100), 1 - 1e-9];
/** The most results that are computed for all the trial numbers of one track together. */
const MAX_RESULTS = 20_000;

function evaluate(inputs: FormulaInputs, draw: DrawSource): IntervalValues {
  const variables = evaluateVariables(inputs, draw);
  return { variables, set: evaluateSet(inputs, variables, draw), numberInTrack: inputs.numberInTrack };
}

/** Returns the results with each draw in the middle of its range. */
export function valuesAtMiddle(inputs: FormulaInputs): IntervalValues {
  return evaluate(inputs, () => 0.5);
}

function combinationsOf(endsByDraw: (readonly number[])[], mostCombinations: number): number[][] {
  const count = endsByDraw.reduce((product, ends) => product * ends.length, 1);
  if (count <= mostCombinations) {
    return endsByDraw.reduce<number[][]>(
      (partial, ends) => partial.flatMap((earlier) => ends.map((end) => [...earlier, end])),
      [[]],
    );
  }
  const random = seededRandom(0);
  const sample = Array.from({ length: mostCombinations }, () =>
    endsByDraw.map((ends) => ends[Math.floor(random() * ends.length)]),
  );
  return [endsByDraw.map((ends) => ends[0]), endsByDraw.map((ends) => ends[ends.length - 1]), ...sample];
}

function valuesInOneTrial(inputs: FormulaInputs, mostCombinations: number): IntervalValues[] {
  const hasJumps = Formulas.of(inputs.experiment).any('hasJumps');
  const endsByDraw: (readonly number[])[] = [];
  const atMiddle = evaluate(inputs, (ends) => {
    const isContinuous = ends.at(-1) === 1;
    endsByDraw.push(hasJumps && isContinuous ? SHARES_WITH_JUMPS : ends);
    return 0.5;
  });
  if (endsByDraw.length === 0) return [atMiddle];
  const atEnds = combinationsOf(endsByDraw, mostCombinations).map((shares) => {
    const remaining = [...shares];
    return evaluate(inputs, () => Number(remaining.shift()));
  });
  return [atMiddle, ...atEnds];
}

/**
 * Returns the results with each draw in the middle, and then with each combination of the draws' ends. If the formulas
 * use `trial()`, it does so for each number up to `trialsInTrack`.
 */
export function valuesAtEnds(inputs: FormulaInputs, trialsInTrack: number): IntervalValues[] {
  if (!Formulas.of(inputs.experiment).any('usesTrialNumber')) {
    return valuesInOneTrial(inputs, MAX_COMBINATIONS);
  }
  const lastNumber = Math.min(trialsInTrack, MAX_RESULTS);
  const mostCombinations = Math.min(MAX_COMBINATIONS, Math.floor(MAX_RESULTS / lastNumber));
  const numbers = [...new Set([...range(1, lastNumber + 1), trialsInTrack])];
  return numbers.flatMap((numberInTrack) => valuesInOneTrial({ ...inputs, numberInTrack }, mostCombinations));
}

/**
 * Returns those results that give different stimuli, with the first one first. If there are many, it keeps
 * those in which a field is lowest or highest, and the one in which the levels together are highest.
 */
function valuesToHear({ experiment }: FormulaInputs, all: IntervalValues[]): IntervalValues[] {
  const distinct = [...new Map(all.map((values) => [values.set.join(), values])).values()];
  if (distinct.length <= MAX_SOUNDS) return distinct;
  const isLevel = experiment.set.map(({ field }) => fieldInfo(field)?.unit === 'dB');
  const sumOfLevels = ({ set }: IntervalValues): number =>
    set.reduce((total, value, i) => (isLevel[i] ? total + value : total), 0);
  const loudestFirst = distinct.toSorted((a, b) => sumOfLevels(b) - sumOfLevels(a));
  const extremes = experiment.set.flatMap((_, i) =>
    [-1, 1].flatMap((sign) => greatest(loudestFirst, ({ set }) => sign * set[i]) ?? []),
  );
  return [...new Set([distinct[0], loudestFirst[0], ...extremes])];
}

/** Returns the results that the check before a run makes into sound, or only the first that is not a finite number. */
export function valuesToTry(inputs: FormulaInputs, trialsInTrack: number): IntervalValues[] {
  const all = valuesAtEnds(inputs, trialsInTrack);
  const nonFinite = all.find((values) => firstNonFinite(inputs.experiment, values));
  return nonFinite ? [nonFinite] : valuesToHear(inputs, all);
}
