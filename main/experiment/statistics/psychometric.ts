import type { PsychometricFit } from '../../../shared/api/results';
import { bisect } from '../../../shared/util/bisect';

interface Maximum {
  x: number;
  score: number;
}

/** The answers at one value of the variable. */
export interface Tally {
  value: number;
  trials: number;
  correct: number;
}

/** A psychometric function runs from `guess` up to 1 − `lapse`. */
export interface FitLimits {
  guess: number;
  lapse: number;
}

/** Fixed, so that one lapse at an easy value does not flatten the fit (Wichmann and Hill 2001). */
export const LAPSE_RATE = 0.02;
/** A function that reaches 0 or 1 would make the logarithm infinite. */
const LEAST_PROBABILITY = 1e-12;
/** The log-likelihood is this far below its maximum at the ends of a 95 % interval: half of χ²(1) at 95 %. */
const LIKELIHOOD_DROP = 1.920729;
/** A curve must gain this much log-likelihood over a flat line: half of χ²(2) at 95 %. */
const MIN_LIKELIHOOD_GAIN = 2.995732;
const GRID_STEPS = 16;
const GOLDEN_SECTION_STEPS = 16;
const BISECTION_STEPS = 14;
const CURVE_POINTS = 60;

/**
 * Returns the proportion correct, from `guess` up to 1 − lapse. `slope` is negative if higher values are
 * harder.
 */
export function logistic(x: number, midpoint: number, slope: number, guess: number, lapse: number): number {
  return guess + (1 - guess - lapse) / (1 + Math.exp(-slope * (x - midpoint)));
}

/** Narrows down the one maximum between `low` and `high` by golden-section search. */
function goldenSectionSearch(low: number, high: number, score: (x: number) => number): Maximum {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let left = high - ratio * (high - low);
  let right = low + ratio * (high - low);
  let leftScore = score(left);
  let rightScore = score(right);
  for (let i = 0; i < GOLDEN_SECTION_STEPS; i++) {
    if (leftScore > rightScore) {
      high = right;
      right = left;
      rightScore = leftScore;
      left = high - ratio * (high - low);
      leftScore = score(left);
    } else {
      low = left;
      left = right;
      leftScore = rightScore;
      right = low + ratio * (high - low);
      rightScore = score(right);
    }
  }
  return { x: (low + high) / 2, score: Math.max(leftScore, rightScore) };
}

/** Returns the maximum of `score`. A coarse grid comes first, because there may be several local maxima. */
function maximise(low: number, high: number, score: (x: number) => number): Maximum {
  const step = (high - low) / GRID_STEPS;
  const scores = Array.from({ length: GRID_STEPS + 1 }, (_, i) => score(low + i * step));
  const centre = low + scores.indexOf(Math.max(...scores)) * step;
  return goldenSectionSearch(Math.max(low, centre - step), Math.min(high, centre + step), score);
}

/**
 * Returns the maximum-likelihood logistic, with a 95 % profile-likelihood interval for its midpoint. Returns
 * null if the answers do not depend on the value, or if the midpoint lies outside the values presented.
 */
export function fitPsychometric(
  tallies: Tally[],
  { guess, lapse }: FitLimits,
  logAxis: boolean,
): PsychometricFit | null {
  if (tallies.length < 2) return null;
  const toAxis = (value: number): number => (logAxis ? Math.log(value) : value);
  const fromAxis = (x: number): number => (logAxis ? Math.exp(x) : x);
  const xs = tallies.map((tally) => toAxis(tally.value));
  const lowest = xs.reduce((a, b) => Math.min(a, b));
  const highest = xs.reduce((a, b) => Math.max(a, b));
  const span = highest - lowest;

  /** The binomial log-likelihood of all the answers, without its constant term. */
  const logLikelihood = (predict: (x: number) => number): number =>
    tallies.reduce((total, { trials, correct }, i) => {
      const p = Math.min(1 - LEAST_PROBABILITY, Math.max(LEAST_PROBABILITY, predict(xs[i])));
      return total + correct * Math.log(p) + (trials - correct) * Math.log(1 - p);
    }, 0);
  const bestLogSlope = (midpoint: number, sign: number): Maximum =>
    maximise(Math.log(0.3 / span), Math.log(300 / span), (logSlope) => {
      const slope = sign * Math.exp(logSlope);
      return logLikelihood((x) => logistic(x, midpoint, slope, guess, lapse));
    });
  const searchFrom = lowest - span / 2;
  const searchTo = highest + span / 2;
  const bestMidpoint = (sign: number): Maximum =>
    maximise(searchFrom, searchTo, (midpoint) => bestLogSlope(midpoint, sign).score);

  const rising = bestMidpoint(1);
  const falling = bestMidpoint(-1);
  const isRising = rising.score >= falling.score;
  const sign = isRising ? 1 : -1;
  const { x: midpoint, score } = isRising ? rising : falling;
  const flat = maximise(guess, 1 - lapse, (p) => logLikelihood(() => p));
  if (score - flat.score < MIN_LIKELIHOOD_GAIN || midpoint < lowest || midpoint > highest) return null;

  const isInside = (x: number): boolean => bestLogSlope(x, sign).score > score - LIKELIHOOD_DROP;
  const isOutside = (x: number): boolean => !isInside(x);
  const slope = sign * Math.exp(bestLogSlope(midpoint, sign).x);
  return {
    midpoint: fromAxis(midpoint),
    low: isInside(searchFrom) ? null : fromAxis(bisect(searchFrom, midpoint, isInside, BISECTION_STEPS)),
    high: isInside(searchTo) ? null : fromAxis(bisect(midpoint, searchTo, isOutside, BISECTION_STEPS)),
    curve: Array.from({ length: CURVE_POINTS + 1 }, (_, i) => {
      const x = lowest + (span * i) / CURVE_POINTS;
      return { x: fromAxis(x), y: logistic(x, midpoint, slope, guess, lapse) };
    }),
  };
}
