import type { PsychometricFit } from '../../../shared/api/results';
import { bisect } from '../../../shared/util/bisect';

export interface Tally {
  value: number;
  trials: number;
  correct: number;
}

/** Fixed, so that one slip at an easy value does not flatten the fit (Wichmann and Hill 2001). */
const LAPSE = 0.02;
/** Half the 95 % point of χ² with one degree of freedom. */
const LIKELIHOOD_DROP = 1.920729;
/** The same for two: what a curve must gain over a flat line. */
const LEAST_GAIN = 2.995732;
const GRID_STEPS = 16;
const CURVE_POINTS = 60;

/** A logistic from chance up to 1 − lapse. `slope` is negative where higher values are harder. */
export function logistic(x: number, midpoint: number, slope: number, guess: number, lapse: number): number {
  return guess + (1 - guess - lapse) / (1 + Math.exp(-slope * (x - midpoint)));
}

/** The maximum of `score`: a coarse grid finds the hill, and golden sections climb it. */
function maximise(low: number, high: number, score: (x: number) => number): { x: number; score: number } {
  const step = (high - low) / GRID_STEPS;
  const scores = Array.from({ length: GRID_STEPS + 1 }, (_, i) => score(low + i * step));
  const centre = low + scores.indexOf(Math.max(...scores)) * step;
  const golden = (Math.sqrt(5) - 1) / 2;
  let [a, b] = [Math.max(low, centre - step), Math.min(high, centre + step)];
  let [c, d] = [b - golden * (b - a), a + golden * (b - a)];
  let [atC, atD] = [score(c), score(d)];
  for (let i = 0; i < 16; i++) {
    if (atC > atD) {
      [b, d, atD, c] = [d, c, atC, d - golden * (d - a)];
      atC = score(c);
    } else {
      [a, c, atC, d] = [c, d, atD, c + golden * (b - c)];
      atD = score(d);
    }
  }
  return { x: (a + b) / 2, score: Math.max(atC, atD) };
}

/**
 * The maximum-likelihood logistic, with a profile-likelihood interval for its midpoint. Null where the
 * answers do not depend on the value, or the midpoint lies outside the values presented.
 */
export function fitPsychometric(
  tallies: Tally[],
  intervals: number,
  logAxis: boolean,
): PsychometricFit | null {
  if (tallies.length < 2) return null;
  const [toAxis, fromAxis] = logAxis ? [Math.log, Math.exp] : [Number, Number];
  const xs = tallies.map((tally) => toAxis(tally.value));
  const [lowest, highest] = [xs.reduce((a, b) => Math.min(a, b)), xs.reduce((a, b) => Math.max(a, b))];
  const span = highest - lowest;
  const guess = 1 / intervals;
  const likelihood = (predict: (x: number) => number): number =>
    tallies.reduce((total, { trials, correct }, i) => {
      const p = predict(xs[i]);
      return total + correct * Math.log(p) + (trials - correct) * Math.log(1 - p);
    }, 0);
  const profile = (midpoint: number, sign: number): { x: number; score: number } =>
    maximise(Math.log(0.3 / span), Math.log(300 / span), (logSlope) => {
      const slope = sign * Math.exp(logSlope);
      return likelihood((x) => logistic(x, midpoint, slope, guess, LAPSE));
    });
  const [from, to] = [lowest - span / 2, highest + span / 2];
  const [rising, falling] = [1, -1].map((sign) => ({
    sign,
    ...maximise(from, to, (m) => profile(m, sign).score),
  }));
  const best = rising.score >= falling.score ? rising : falling;
  const flat = maximise(guess, 1 - LAPSE, (p) => likelihood(() => p));
  if (best.score - flat.score < LEAST_GAIN || best.x < lowest || best.x > highest) return null;

  const inside = (midpoint: number): boolean =>
    profile(midpoint, best.sign).score > best.score - LIKELIHOOD_DROP;
  const slope = best.sign * Math.exp(profile(best.x, best.sign).x);
  return {
    midpoint: fromAxis(best.x),
    low: inside(from) ? null : fromAxis(bisect(from, best.x, inside, 14)),
    high: inside(to) ? null : fromAxis(bisect(best.x, to, (midpoint) => !inside(midpoint), 14)),
    curve: Array.from({ length: CURVE_POINTS + 1 }, (_, i) => {
      const x = lowest + (span * i) / CURVE_POINTS;
      return { x: fromAxis(x), y: logistic(x, best.x, slope, guess, LAPSE) };
    }),
  };
}
