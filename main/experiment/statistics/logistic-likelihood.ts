// Finds the logistic function under which a set of answers is most likely, whatever the range of its values.
import { greatest, pairs, range, sum } from 'd3-array';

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

export interface Logistic {
  midpoint: number;
  /** Negative if higher values are harder. */
  slope: number;
}

export interface BestLogistic extends Logistic {
  logLikelihood: number;
  /** Set if no slope is too steep for the answers. They then only place the midpoint between these two values. */
  between: [number, number] | null;
}

/** A function that reaches 0 or 1 would make the logarithm infinite. */
const LEAST_PROBABILITY = 1e-12;
/** With slope times distance this large, a logistic is at its end to within rounding. */
const SATURATED = 40;
/** A step is given a slope this many times the steepest that is tried, so that its midpoint lies on its value. */
const STEP_STEEPNESS = 1e4;
const MOST_KNOTS = 16;
const MIDPOINTS_PER_GAP = 2;
const WIDE_GAP_RATIO = 3;
const SLOPE_FACTOR = 2.5;
const MOST_STEPS = 300;
/** A step is preferred to a finite slope that is not more likely by this much. */
const TOLERANCE = 1e-7;

/** Returns the proportion correct, from `guess` up to 1 − lapse. */
export function logistic(x: number, midpoint: number, slope: number, guess: number, lapse: number): number {
  return guess + (1 - guess - lapse) / (1 + Math.exp(-slope * (x - midpoint)));
}

function logBinomial({ trials, correct }: Omit<Tally, 'value'>, proportion: number): number {
  const p = Math.min(1 - LEAST_PROBABILITY, Math.max(LEAST_PROBABILITY, proportion));
  return correct * Math.log(p) + (trials - correct) * Math.log(1 - p);
}

/** A gap that is much wider than its neighbour gets a knot near that end, where a steep function may have its midpoint. */
function withNearKnots(knots: number[]): number[] {
  const gaps = pairs(knots, (a, b) => b - a);
  const near = gaps.flatMap((gap, i) => [
    ...(gap > WIDE_GAP_RATIO * gaps[i - 1] ? [knots[i] + gaps[i - 1]] : []),
    ...(gap > WIDE_GAP_RATIO * gaps[i + 1] ? [knots[i + 1] - gaps[i + 1]] : []),
  ]);
  return [...knots, ...near].sort((a, b) => a - b);
}

/** The likelihood of two or more tallies, which must be in rising order of their values. */
export class LogisticLikelihood {
  readonly lowest: number;
  readonly highest: number;
  /** The slopes worth trying lie between these. */
  readonly slopeRange: [number, number];

  constructor(
    private readonly tallies: readonly Tally[],
    private readonly limits: FitLimits,
  ) {
    this.lowest = tallies[0].value;
    this.highest = tallies[tallies.length - 1].value;
    const smallestGap = pairs(tallies, (a, b) => b.value - a.value).reduce((a, b) => Math.min(a, b));
    this.slopeRange = [0.3 / (this.highest - this.lowest), (2 * SATURATED) / smallestGap];
  }

  /** Returns the binomial log-likelihood, without its constant term. */
  of({ midpoint, slope }: Logistic): number {
    const { guess, lapse } = this.limits;
    let total = 0;
    for (const tally of this.tallies) {
      total += logBinomial(tally, logistic(tally.value, midpoint, slope, guess, lapse));
    }
    return total;
  }

  /** Returns the log-likelihood of the best score that does not depend on the value. */
  ofFlatLine(): number {
    const all = {
      trials: sum(this.tallies, (each) => each.trials),
      correct: sum(this.tallies, (each) => each.correct),
    };
    return logBinomial(all, this.withinLimits(all));
  }

  best(): BestLogistic {
    const smooth = greatest(
      this.startingPoints().map((start) => this.climb(start)),
      (each) => each.logLikelihood,
    );
    const step = greatest(
      [...this.steps(1), ...this.steps(-1)],
      (each) => each.logLikelihood,
    ) as BestLogistic;
    return smooth && smooth.logLikelihood > step.logLikelihood + TOLERANCE ? smooth : step;
  }

  private withinLimits({ trials, correct }: Omit<Tally, 'value'>): number {
    return Math.min(1 - this.limits.lapse, Math.max(this.limits.guess, correct / trials));
  }

  /**
   * The likelihood can have several maxima, so this returns the best slope at each of many midpoints that is better
   * than its neighbours. The midpoints follow the values, and so lie as close together as those do.
   */
  private startingPoints(): Logistic[] {
    const { tallies, lowest, highest, slopeRange } = this;
    const stride = Math.ceil(tallies.length / MOST_KNOTS);
    const inner = tallies
      .filter((_, i) => i % stride === 0 || i === tallies.length - 1)
      .map(({ value }) => value);
    const knots = withNearKnots([2 * lowest - highest, ...inner, 2 * highest - lowest]);
    const midpoints = pairs(knots).flatMap(([a, b]) =>
      range(MIDPOINTS_PER_GAP).map((i) => a + ((b - a) * i) / MIDPOINTS_PER_GAP),
    );
    const steepestWorthClimbing = slopeRange[1] / 10;
    const slopeCount = Math.ceil(Math.log(steepestWorthClimbing / slopeRange[0]) / Math.log(SLOPE_FACTOR));
    return [1, -1].flatMap((sign) => {
      const curveAt = (row: number, column: number): Logistic => ({
        midpoint: midpoints[row],
        slope: sign * slopeRange[0] * SLOPE_FACTOR ** column,
      });
      const grid = midpoints.map((_, row) =>
        range(slopeCount + 1).map((column) => this.of(curveAt(row, column))),
      );
      // The best midpoint at each slope, and the best slope at each midpoint, lead to every ridge of the grid.
      const bySlope = range(slopeCount + 1).map((column) =>
        curveAt(Number(greatest(grid.keys(), (row) => grid[row][column])), column),
      );
      const byMidpoint = grid.map((scores, row) =>
        curveAt(row, Number(greatest(scores.keys(), (column) => scores[column]))),
      );
      return [bySlope, byMidpoint].flatMap((curves) => this.localMaxima(curves));
    });
  }

  private localMaxima(curves: Logistic[]): Logistic[] {
    const scores = curves.map((curve) => this.of(curve));
    return curves.filter(
      (_, i) => scores[i] > (scores[i - 1] ?? -Infinity) && scores[i] >= (scores[i + 1] ?? -Infinity),
    );
  }

  /** Goes uphill by Fisher's method of scoring, and halves a step that would go down. */
  private climb(start: Logistic): BestLogistic {
    let best = { ...start, logLikelihood: this.of(start), between: null };
    for (let count = 0; count < MOST_STEPS; count++) {
      const { offsetChange, slopeChange } = this.scoringStep(best);
      const previous = best;
      for (let share = 1; share > 1e-4 && best === previous; share /= 2) {
        const slope = previous.slope + share * slopeChange;
        const next = { midpoint: previous.midpoint - (share * offsetChange) / slope, slope };
        const logLikelihood = this.of(next);
        if (logLikelihood > previous.logLikelihood) best = { ...next, logLikelihood, between: null };
      }
      if (best.logLikelihood - previous.logLikelihood < 1e-11) break;
    }
    return best;
  }

  /** Returns the change of a and b in the exponent a + b·(x − midpoint), where a is now 0 and b the slope. */
  private scoringStep({ midpoint, slope }: Logistic): { offsetChange: number; slopeChange: number } {
    const { guess, lapse } = this.limits;
    const gradient = { a: 0, b: 0 };
    const information = { aa: 0, ab: 0, bb: 0 };
    for (const { value, trials, correct } of this.tallies) {
      const distance = value - midpoint;
      const share = logistic(value, midpoint, slope, 0, 0);
      const p = guess + (1 - guess - lapse) * share;
      const rise = (1 - guess - lapse) * share * (1 - share);
      const variance = Math.max(LEAST_PROBABILITY, p * (1 - p));
      const residual = ((correct - trials * p) * rise) / variance;
      const weight = (trials * rise * rise) / variance;
      gradient.a += residual;
      gradient.b += residual * distance;
      information.aa += weight;
      information.ab += weight * distance;
      information.bb += weight * distance * distance;
    }
    const determinant = information.aa * information.bb - information.ab ** 2;
    return {
      offsetChange: (information.bb * gradient.a - information.ab * gradient.b) / determinant,
      slopeChange: (information.aa * gradient.b - information.ab * gradient.a) / determinant,
    };
  }

  /** Returns the functions that jump from one end to the other at each value, which may have any score itself. */
  private steps(sign: 1 | -1): BestLogistic[] {
    const { guess, lapse } = this.limits;
    const ordered = sign > 0 ? this.tallies : this.tallies.toReversed();
    const slope = sign * STEP_STEEPNESS * this.slopeRange[1];
    let before = 0;
    let after = sum(ordered, (tally) => logBinomial(tally, 1 - lapse));
    return ordered.map((tally, i) => {
      after -= logBinomial(tally, 1 - lapse);
      const own = this.withinLimits(tally);
      const logLikelihood = before + logBinomial(tally, own) + after;
      before += logBinomial(tally, guess);
      // Beyond the first and the last value, the midpoint is put as far away as the values reach.
      const beyond = sign * (this.highest - this.lowest);
      const from = own <= guess ? tally.value : (ordered[i - 1]?.value ?? tally.value - beyond);
      const to = own >= 1 - lapse ? tally.value : (ordered[i + 1]?.value ?? tally.value + beyond);
      const isAtAnEnd = own <= guess || own >= 1 - lapse;
      const midpoint = isAtAnEnd
        ? (from + to) / 2
        : tally.value - Math.log((own - guess) / (1 - lapse - own)) / slope;
      return { midpoint, slope, logLikelihood, between: [Math.min(from, to), Math.max(from, to)] };
    });
  }
}
