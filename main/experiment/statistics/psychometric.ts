import type { PsychometricFit } from '../../../shared/api/results';
import { bisect } from '../../../shared/util/bisect';
import { roundOffFloatError } from '../../../shared/util/units';
import {
  logistic,
  LogisticLikelihood,
  type BestLogistic,
  type FitLimits,
  type Tally,
} from './logistic-likelihood';

interface Maximum {
  x: number;
  score: number;
}

/** A fitted midpoint, and the two values between which it lies if that is all that the answers say. */
export type Midpoint = Pick<BestLogistic, 'midpoint' | 'between'>;

/** Fixed, so that one lapse at an easy value does not flatten the fit (Wichmann and Hill 2001). */
export const LAPSE_RATE = 0.02;
/** The log-likelihood is this far below its maximum at the ends of a 95 % interval: half of χ²(1) at 95 %. */
const LIKELIHOOD_DROP = 1.920729;
/** A curve must gain this much log-likelihood over a flat line: half of χ²(2) at 95 %. */
const MIN_LIKELIHOOD_GAIN = 2.995732;
const GRID_STEPS = 24;
const GOLDEN_SECTION_STEPS = 16;
const BISECTION_STEPS = 26;
const CURVE_POINTS = 60;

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

/** The best function on the axis of the fit. Null if the answers do not depend on the value, or its midpoint lies outside the values. */
function fitOnAxis(
  tallies: Tally[],
  limits: FitLimits,
  logAxis: boolean,
): { likelihood: LogisticLikelihood; best: BestLogistic } | null {
  if (tallies.length < 2) return null;
  const onAxis = tallies.map((tally) => (logAxis ? { ...tally, value: Math.log(tally.value) } : tally));
  const likelihood = new LogisticLikelihood(
    onAxis.toSorted((a, b) => a.value - b.value),
    limits,
  );
  const best = likelihood.best();
  const isWithin = best.midpoint >= likelihood.lowest && best.midpoint <= likelihood.highest;
  return isWithin && best.logLikelihood - likelihood.ofFlatLine() >= MIN_LIKELIHOOD_GAIN
    ? { likelihood, best }
    : null;
}

function fromAxis(x: number, logAxis: boolean): number {
  return roundOffFloatError(logAxis ? Math.exp(x) : x);
}

/**
 * Returns the midpoint of the maximum-likelihood logistic. Returns null if the answers do not depend on the value, or if
 * the midpoint lies outside the values presented.
 */
export function fitMidpoint(tallies: Tally[], limits: FitLimits, logAxis: boolean): Midpoint | null {
  const best = fitOnAxis(tallies, limits, logAxis)?.best;
  if (!best) return null;
  const { midpoint, between } = best;
  return {
    midpoint: fromAxis(midpoint, logAxis),
    between: between && [fromAxis(between[0], logAxis), fromAxis(between[1], logAxis)],
  };
}

/** Like `fitMidpoint`, with the curve, and with a 95 % profile-likelihood interval for the midpoint. */
export function fitPsychometric(
  tallies: Tally[],
  limits: FitLimits,
  logAxis: boolean,
): PsychometricFit | null {
  const fit = fitOnAxis(tallies, limits, logAxis);
  if (!fit) return null;
  const { lowest, highest, slopeRange } = fit.likelihood;
  const { midpoint, slope, logLikelihood } = fit.best;
  const span = highest - lowest;

  const isInside = (x: number): boolean => {
    const scoreOf = (logSlope: number): number =>
      fit.likelihood.of({ midpoint: x, slope: Math.sign(slope) * Math.exp(logSlope) });
    return (
      maximise(Math.log(slopeRange[0]), Math.log(slopeRange[1]), scoreOf).score >
      logLikelihood - LIKELIHOOD_DROP
    );
  };
  const isOutside = (x: number): boolean => !isInside(x);
  const searchFrom = lowest - span / 2;
  const searchTo = highest + span / 2;
  // With one value far from the others, even steps alone would miss the whole rise.
  const evenXs = Array.from({ length: CURVE_POINTS + 1 }, (_, i) => lowest + (span * i) / CURVE_POINTS);
  const isCoarse = Math.abs(slope) * (span / CURVE_POINTS) > 1;
  const riseXs = isCoarse ? [-6, -3, -2, -1, 0, 1, 2, 3, 6].map((units) => midpoint + units / slope) : [];
  const xs = [...evenXs, ...riseXs.filter((x) => x > lowest && x < highest)].sort((a, b) => a - b);
  return {
    midpoint: fromAxis(midpoint, logAxis),
    low: isInside(searchFrom)
      ? null
      : fromAxis(bisect(searchFrom, midpoint, isInside, BISECTION_STEPS), logAxis),
    high: isInside(searchTo)
      ? null
      : fromAxis(bisect(midpoint, searchTo, isOutside, BISECTION_STEPS), logAxis),
    curve: xs.map((x) => ({
      x: fromAxis(x, logAxis),
      y: logistic(x, midpoint, slope, limits.guess, limits.lapse),
    })),
  };
}
