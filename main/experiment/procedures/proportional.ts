// The adaptive rule of Brand and Kollmeier (2002), which matrix sentence tests use. docs/procedures.md states it.
import type { Proportional } from '../../../shared/model/experiments/experiment';
import type { ProportionalRules } from '../../../shared/model/experiments/procedure-rules';
import type { Score } from '../../../shared/model/listener/responses';
import { lazy } from '../../../shared/util/lazy';
import { formatNumber, plural, roundOffFloatError } from '../../../shared/util/units';
import { LogisticLikelihood } from '../statistics/logistic-likelihood';
import { countWhere } from '../statistics/statistics';
import { mayBeInDb } from '../variables/varied-quantity';
import { meanOfTracks, NO_ESTIMATE, rangeFaults, type Estimate, type Procedure } from './procedure';
import { scoresOf } from './scores';
import { Track } from './track';

const FIRST_FACTOR = 1.5;
const FACTOR_PER_REVERSAL = 1.41;
const LEAST_FACTOR = 0.1;
/** A share this close to the target is the target, but for rounding. */
const FLOAT_ERROR = 1e-12;

class ProportionalTrack extends Track {
  private current: number;
  /** 1 after a move towards harder, −1 after one towards easier, and 0 before the first. */
  private lastDirection = 0;
  private readonly getFit = lazy(() => this.fit());

  constructor(private readonly rules: ProportionalRules) {
    super();
    this.current = rules.start;
  }

  get value(): number {
    return this.current;
  }

  get progress(): number {
    return this.values.length / this.rules.trials;
  }

  override get estimate(): { threshold: number; sd: null } | null {
    const threshold = this.finished ? this.getFit().threshold : null;
    return threshold === null ? null : { threshold, sd: null };
  }

  override get doubts(): string[] {
    const { min, max, start } = this.rules;
    const doubts = [max, min].flatMap((limit) => {
      const count = countWhere(this.values, (value) => value === limit) - Number(start === limit);
      return count > 1 ? `The track stayed at its limit of ${limit} for ${count} trials.` : [];
    });
    const ofFit = this.finished ? this.getFit().doubt : null;
    return ofFit === null ? doubts : [ofFit, ...doubts];
  }

  override record(value: number | null, correct: boolean, share?: Score): void {
    super.record(value, correct, share);
    const { min, max, targetProportion, slope, harder } = this.rules;
    const { right, of } = this.scores[this.scores.length - 1];
    const excess = right / of - targetProportion;
    if (Math.abs(excess) < FLOAT_ERROR) return;
    const direction = Math.sign(excess);
    if (direction === -this.lastDirection) this.reversals.push(this.values.length - 1);
    this.lastDirection = direction;
    const factor = Math.max(LEAST_FACTOR, FIRST_FACTOR * FACTOR_PER_REVERSAL ** -this.reversals.length);
    const towardsHarder = (factor * excess) / slope;
    const next = this.current + (harder === 'lower' ? -towardsHarder : towardsHarder);
    this.current = Math.min(max, Math.max(min, Number(next.toFixed(10)) + 0));
  }

  private fit(): { threshold: number | null; doubt: string | null } {
    const { min, max, targetProportion, harder } = this.rules;
    const tallies = scoresOf([this]).map((tally) => ({ ...tally, value: Number(tally.value) }));
    const noThreshold = (doubt: string): { threshold: null; doubt: string } => ({ threshold: null, doubt });
    // Every trial had just the wanted share.
    if (tallies.length === 1 && this.lastDirection === 0) return { threshold: this.current, doubt: null };
    if (tallies.length === 1) return noThreshold('The track never left its limit.');
    const likelihood = new LogisticLikelihood(tallies, { guess: 0, lapse: 0 });
    const { midpoint, slope, between } = likelihood.best();
    const threshold = roundOffFloatError(
      midpoint + Math.log(targetProportion / (1 - targetProportion)) / slope,
    );
    const isWithin = threshold >= likelihood.lowest && threshold <= likelihood.highest;
    // A step that lies beyond the values could lie anywhere there.
    if (between && !isWithin) return noThreshold('The track has not reached the threshold.');
    if (slope > 0 !== (harder === 'lower')) {
      return noThreshold('The score did not fall as the task got harder.');
    }
    if (!(threshold >= min && threshold <= max)) {
      return noThreshold(`The fitted function reaches the target beyond the limits, ${min} and ${max}.`);
    }
    return {
      threshold,
      doubt: isWithin ? null : 'The threshold lies outside the values that were presented.',
    };
  }
}

/** Each step is in proportion to how far the share of right words lies from the target. */
export class ProportionalProcedure implements Procedure {
  readonly harder: Procedure['harder'];
  readonly isLogarithmic = false;
  readonly hasFixedLength = true;
  readonly trialsPerTrack: number;
  readonly trialsPerValue = null;
  readonly targetScore: number;
  readonly valuesToCheck: number[];
  readonly thresholdRange: number[];
  private readonly rules: ProportionalRules;

  constructor(private readonly experiment: Proportional) {
    const rules = experiment.proportional;
    this.rules = rules;
    this.harder = rules.harder;
    this.trialsPerTrack = rules.trials;
    this.targetScore = rules.targetProportion;
    this.valuesToCheck = [rules.start, rules.min, rules.max];
    this.thresholdRange = [rules.start, rules.harder === 'lower' ? rules.min : rules.max];
  }

  describe(unit: string): string {
    const { start, min, max, trials, targetProportion, slope } = this.rules;
    return (
      `The rule of Brand and Kollmeier (2002) ran for ${plural(trials, 'trial')}. ` +
      `It started at ${start}${unit}, and stayed between ${min} and ${max}${unit}. ` +
      `After a trial with the score p, the value moved towards harder by f·(p − ${targetProportion})/${slope}, ` +
      `with f = max(${LEAST_FACTOR}, ${FIRST_FACTOR}·${FACTOR_PER_REVERSAL}^−i) at the i-th reversal. ` +
      `The threshold was the ${formatNumber(100 * targetProportion)} % point of a logistic function, fitted to all the answers by maximum likelihood.`
    );
  }

  faults(): string[] {
    return rangeFaults(this.rules);
  }

  warnings(): string[] {
    const { slope, min, max, targetProportion } = this.rules;
    const largestStep = (FIRST_FACTOR * Math.max(targetProportion, 1 - targetProportion)) / slope;
    if (slope >= 1 && mayBeInDb(this.experiment)) {
      return [
        `A slope of ${slope} makes the steps very small. It is a share for each unit, so 15 % per dB is 0.15.`,
      ];
    }
    return largestStep > (max - min) / 2
      ? [
          `A first step of up to ${formatNumber(largestStep, 2)} spans most of the range from ${min} to ${max}. Raise the slope, or widen the limits.`,
        ]
      : [];
  }

  makeTrack(): Track {
    return new ProportionalTrack(this.rules);
  }

  practiceValue(): number {
    return this.rules.start;
  }

  estimate(tracks: Track[]): Estimate {
    return tracks.some((track) => track.estimate) ? meanOfTracks(tracks) : NO_ESTIMATE;
  }
}
