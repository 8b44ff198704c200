import { median, sum } from 'd3-array';
import type { StaircaseRules } from '../../../shared/model/experiments/procedure-rules';
import { formatPrecisely, roundOffFloatError } from '../../../shared/util/units';
import { geometricMean, mean, sampleSd } from '../statistics/statistics';
import { Track } from './track';

type Move = 'harder' | 'easier';

/** Additive steps that should reach 0 can miss it by this much, through rounding. */
const FLOAT_ERROR = 1e-12;

/** Returns the number of reversals in all the stages together. */
export function totalReversals({ reversals }: StaircaseRules): number {
  return sum(reversals);
}

/** Returns how many times larger an easier step is than a harder one. */
export function easierStepWeight({ targetProportion, upFactor }: StaircaseRules): number {
  return targetProportion === null ? upFactor : targetProportion / (1 - targetProportion);
}

/** Returns the mean of values on the track's scale, which is the geometric mean if its steps multiply. */
export function meanOnScale(values: number[], { stepType }: StaircaseRules): number {
  return roundOffFloatError(stepType === 'add' ? mean(values) : geometricMean(values));
}

/** On a scale of factors, the median of an even number of values is the geometric mean of the middle two. */
function medianOnScale(values: number[], { stepType }: StaircaseRules): number {
  return roundOffFloatError(
    stepType === 'add' ? Number(median(values)) : Math.exp(Number(median(values, Math.log))),
  );
}

/** An up-down track. docs/procedures.md states the rules. */
export class StaircaseTrack extends Track {
  private current: number;
  private rightInARow = 0;
  private wrongInARow = 0;
  private lastMove: Move | undefined;
  /** How many moves in a row a limit has blocked. */
  private blockedMoves = 0;
  private readonly reversalsWanted: number;

  constructor(private readonly rules: StaircaseRules) {
    super();
    this.current = rules.start;
    this.reversalsWanted = totalReversals(rules);
  }

  get value(): number {
    return this.current;
  }

  get progress(): number {
    const { trials } = this.rules;
    return trials === null ? this.reversals.length / this.reversalsWanted : this.values.length / trials;
  }

  /** The threshold by the rule `estimate`, and the SD of the last stage's reversals, once the track has finished. */
  override get estimate(): { threshold: number; sd: number | null } | null {
    const values = this.progress < 1 ? [] : this.estimatedValues;
    if (values.length === 0) return null;
    const { includeNext, statistic } = this.rules.estimate;
    const average = statistic === 'mean' ? meanOnScale : medianOnScale;
    return {
      threshold: average(includeNext ? [...values, this.current] : values, this.rules),
      sd: sampleSd(this.lastStageReversals),
    };
  }

  override get doubts(): string[] {
    const { min, max, maxReversalSd, steps, estimate } = this.rules;
    const values = this.estimatedValues;
    const stage = steps.length > 1 && estimate.of === 'reversals' ? ' in the last stage' : '';
    const doubts: string[] = [];
    if (this.finished && values.length === 0) {
      doubts.push(`The track ended with too few reversals${stage} to give a threshold.`);
    } else if (this.finished && this.reversals.length === 0) {
      doubts.push('The track never reversed, so it may not have reached the threshold.');
    }
    for (const limit of [max, min]) {
      const count = values.filter((value) => value === limit).length;
      if (count === 0) continue;
      const verb = count === 1 ? 'lies' : 'lie';
      doubts.push(
        `${count} of the ${values.length} ${estimate.of}${stage} ${verb} on the limit of ${limit}, so the true threshold may be beyond it.`,
      );
    }
    const sd = this.estimate?.sd ?? 0;
    if (maxReversalSd !== null && sd > maxReversalSd) {
      doubts.push(
        `The reversals spread with an SD of ${formatPrecisely(sd)}, more than the limit of ${maxReversalSd}.`,
      );
    }
    return doubts;
  }

  override record(value: number | null, correct: boolean): void {
    super.record(value, correct);
    const { targetProportion, down, up, maxTrials } = this.rules;
    this.rightInARow = correct ? this.rightInARow + 1 : 0;
    this.wrongInARow = correct ? 0 : this.wrongInARow + 1;
    const isWeighted = targetProportion !== null;
    if (isWeighted || this.rightInARow === down || this.wrongInARow === up) {
      this.move(correct ? 'harder' : 'easier');
    }
    if (this.open && this.values.length >= maxTrials) {
      this.abortReason = `The track had not ended after ${maxTrials} trials.`;
    }
  }

  private get lastStageReversals(): number[] {
    const { reversals, steps } = this.rules;
    const earlierCount = sum(reversals.slice(0, steps.length - 1));
    return this.reversals.slice(earlierCount).map((index) => Number(this.values[index]));
  }

  /** The presented values that the threshold is computed from. */
  private get estimatedValues(): number[] {
    const { of, skip } = this.rules.estimate;
    return (of === 'reversals' ? this.lastStageReversals : this.values.map(Number)).slice(skip);
  }

  /** The step of the stage that the track has reached. */
  private get step(): number {
    let stage = 0;
    let reversalsSoFar = this.rules.reversals[0];
    while (stage < this.rules.steps.length - 1 && this.reversals.length >= reversalsSoFar) {
      stage++;
      reversalsSoFar += this.rules.reversals[stage];
    }
    return this.rules.steps[stage];
  }

  private move(move: Move): void {
    const { rules } = this;
    this.rightInARow = 0;
    this.wrongInARow = 0;
    if (this.lastMove && move !== this.lastMove) this.reversals.push(this.values.length - 1);
    this.lastMove = move;

    const goesUp = (move === 'harder') === (rules.harder === 'higher');
    const weight = move === 'easier' ? easierStepWeight(rules) : 1;
    const next = this.valueAfter(goesUp ? weight : -weight);
    this.blockedMoves = next === this.current ? this.blockedMoves + 1 : 0;
    this.current = next;
    if (this.open && this.blockedMoves >= rules.maxPushes) {
      this.abortReason = `The track kept pushing at its ${goesUp ? 'upper' : 'lower'} limit of ${next}.`;
    }
  }

  /** Returns the value this many steps above the present one, held within the limits. */
  private valueAfter(stepCount: number): number {
    const { stepType, min, max } = this.rules;
    const exact =
      stepType === 'add' ? this.current + stepCount * this.step : this.current * this.step ** stepCount;
    const rounded = Math.abs(exact) < FLOAT_ERROR ? 0 : roundOffFloatError(exact);
    return Math.min(max, Math.max(min, rounded));
  }
}
