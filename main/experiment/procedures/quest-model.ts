// The mathematics of QUEST+ (Watson 2017), for a Weibull function of a value in dB.
import type { Grid, QuestRules } from '../../../shared/model/experiments/procedure-rules';
import { cached } from '../../../shared/util/lazy';
import { roundOffFloatError } from '../../../shared/util/units';

/** Values whose expected entropies differ by less than this count as equal, so that rounding cannot decide. */
const TIE_BITS = 1e-12;

/** What each candidate listener does at one value. */
interface Likelihoods {
  pWrong: Float64Array;
  /** The entropy of each candidate's answer. */
  answerBits: Float64Array;
}

/** Returns the number of steps from one end of a grid to the other. It is whole if the grid is valid. */
export function stepCount({ from, to, step }: Grid): number {
  return roundOffFloatError((to - from) / step);
}

/** Returns point number `index` of a grid, counted from 0. */
export function gridPoint({ from, step }: Grid, index: number): number {
  const point = from + index * step;
  return Math.abs(point) < step * 1e-9 ? 0 : roundOffFloatError(point);
}

function pointsOf(grid: Grid): number[] {
  return Array.from({ length: stepCount(grid) + 1 }, (_, i) => gridPoint(grid, i));
}

function answerEntropyBits(p: number): number {
  if (p <= 0 || p >= 1) return 0;
  return -p * Math.log2(p) - (1 - p) * Math.log2(1 - p);
}

/**
 * The candidate listeners and the values that may be presented. It keeps no state: the weights of the candidates
 * belong to a track. Candidates are ordered by threshold, then by slope, and then by lapse rate.
 */
export class QuestModel {
  private readonly values: number[];
  private readonly thresholds: number[];
  private readonly candidatesPerThreshold: number;
  private readonly likelihoods = new Map<number, Likelihoods>();

  constructor(
    private readonly rules: QuestRules,
    private readonly guessRate: number,
  ) {
    this.values = pointsOf(rules.values);
    this.thresholds = pointsOf(rules.thresholds);
    this.candidatesPerThreshold = rules.slopes.length * rules.lapses.length;
  }

  /** Returns equal weights for all the candidates. */
  prior(): Float64Array {
    const count = this.thresholds.length * this.candidatesPerThreshold;
    return new Float64Array(count).fill(1 / count);
  }

  /** Returns the value after whose answer the expected entropy of the weights is least. In a tie, it is the lowest. */
  bestValue(weights: Float64Array): number {
    const gainsBits = this.values.map((value) => this.expectedGainBits(weights, value));
    const mostBits = gainsBits.reduce((a, b) => Math.max(a, b));
    return this.values[gainsBits.findIndex((bits) => bits >= mostBits - TIE_BITS)];
  }

  /** Returns the weights after an answer, or null if no candidate could have given it. */
  posterior(weights: Float64Array, value: number, correct: boolean): Float64Array | null {
    const { pWrong } = this.likelihoodsAt(value);
    const result = new Float64Array(weights.length);
    let total = 0;
    for (let i = 0; i < weights.length; i++) {
      result[i] = weights[i] * (correct ? 1 - pWrong[i] : pWrong[i]);
      total += result[i];
    }
    if (total === 0) return null;
    for (let i = 0; i < result.length; i++) result[i] /= total;
    return result;
  }

  /** Returns each threshold with the weight of all its candidates, from the lowest up. */
  thresholdWeights(weights: Float64Array): { threshold: number; weight: number }[] {
    const count = this.candidatesPerThreshold;
    return this.thresholds.map((threshold, i) => {
      const weight = weights.subarray(i * count, (i + 1) * count).reduce((a, b) => a + b);
      return { threshold, weight };
    });
  }

  /**
   * The expected loss of entropy equals the entropy of the answer, less its mean entropy for a known candidate.
   * That needs no logarithm for each candidate on each trial.
   */
  private expectedGainBits(weights: Float64Array, value: number): number {
    const { pWrong, answerBits } = this.likelihoodsAt(value);
    let meanPWrong = 0;
    let meanAnswerBits = 0;
    for (let i = 0; i < weights.length; i++) {
      meanPWrong += weights[i] * pWrong[i];
      meanAnswerBits += weights[i] * answerBits[i];
    }
    return answerEntropyBits(meanPWrong) - meanAnswerBits;
  }

  private likelihoodsAt(value: number): Likelihoods {
    return cached(this.likelihoods, value, () => {
      const { slopes, lapses, harder } = this.rules;
      const pWrong = new Float64Array(this.thresholds.length * this.candidatesPerThreshold);
      let index = 0;
      for (const threshold of this.thresholds) {
        const easierByDb = harder === 'lower' ? value - threshold : threshold - value;
        for (const slope of slopes) {
          const pUnheard = Math.exp(-(10 ** ((slope * easierByDb) / 20)));
          for (const lapse of lapses) {
            pWrong[index] = lapse + (1 - this.guessRate - lapse) * pUnheard;
            index += 1;
          }
        }
      }
      return { pWrong, answerBits: pWrong.map(answerEntropyBits) };
    });
  }
}
