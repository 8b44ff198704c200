import { sum } from 'd3-array';
import type { Quest } from '../../../shared/model/experiments/experiment';
import type { Grid, QuestRules } from '../../../shared/model/experiments/procedure-rules';
import { lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { plural, formatNumber } from '../../../shared/util/units';
import { mean } from '../statistics/statistics';
import type { Task } from '../tasks/task';
import { mayBeInDb } from '../variables/varied-quantity';
import { meanOfTracks, type Estimate, type Procedure } from './procedure';
import { gridPoint, QuestModel, stepCount } from './quest-model';
import { Track } from './track';

/** A result is flagged if either end of the thresholds' grid ends with more weight than this. */
const MOST_PERCENT_AT_END = 10;
const END_WIDTH_DB = 1;
const MOST_PERCENT_BEYOND = 25;
/** Over this many dB, divided by its slope, the Weibull function rises from 27 % to 96 % of its range. */
const RISE_DB = 20;
const MAX_CHECKED_STEPS = 100;

class QuestTrack extends Track {
  /** Unset until the first answer, so that a track that has not begun takes no memory. */
  private weights: Float64Array | undefined;
  private nextValue: number | undefined;
  private readonly length: number;

  constructor(
    private readonly model: () => QuestModel,
    private readonly rules: QuestRules,
  ) {
    super();
    this.length = rules.trials;
  }

  get value(): number {
    this.nextValue ??= this.model().bestValue(this.weights ?? this.model().prior());
    return this.nextValue;
  }

  get progress(): number {
    return this.values.length / this.length;
  }

  /** The mean and the SD of the posterior distribution of the threshold, once the track has finished. */
  override get estimate(): { threshold: number; sd: number } | null {
    if (!this.finished || !this.weights) return null;
    const weights = this.model().thresholdWeights(this.weights);
    const centre = weights.reduce((total, { threshold, weight }) => total + weight * threshold, 0);
    const variance = weights.reduce(
      (total, { threshold, weight }) => total + weight * (threshold - centre) ** 2,
      0,
    );
    return { threshold: centre, sd: Math.sqrt(variance) };
  }

  override get doubts(): string[] {
    if (!this.finished || !this.weights) return [];
    const weights = this.model().thresholdWeights(this.weights);
    const percentWhere = (test: (threshold: number) => boolean): number =>
      100 * sum(weights, ({ threshold, weight }) => (test(threshold) ? weight : 0));
    const { thresholds, values } = this.rules;
    // A finer grid spreads the same weight over more points.
    const endWidth = Math.max(
      thresholds.step,
      Math.min(END_WIDTH_DB, (thresholds.to - thresholds.from) / 20),
    );
    const doubts: string[] = [];
    for (const end of [thresholds.from, thresholds.to]) {
      const percent = percentWhere((threshold) => Math.abs(threshold - end) < 0.999 * endWidth);
      if (percent <= MOST_PERCENT_AT_END) continue;
      doubts.push(
        `The end of the thresholds’ grid, ${end}, has ${formatNumber(percent, 0)} % of the weight, so the true threshold may be beyond it.`,
      );
    }
    const percentBeyond = percentWhere((threshold) => threshold < values.from || threshold > values.to);
    if (percentBeyond > MOST_PERCENT_BEYOND) {
      doubts.push(
        `Thresholds outside the values that could be played, ${values.from} to ${values.to}, have ${formatNumber(percentBeyond, 0)} % of the weight, so the answers cannot place it.`,
      );
    }
    if (this.length > 1 && new Set(this.values).size === 1) {
      doubts.push(
        `Every trial had the value ${this.values[0]}, so the threshold rests on the assumed slope alone.`,
      );
    }
    return doubts;
  }

  override record(value: number | null, correct: boolean): void {
    super.record(value, correct);
    const posterior = this.model().posterior(this.weights ?? this.model().prior(), Number(value), correct);
    if (posterior) this.weights = posterior;
    else {
      this.abortReason = `No psychometric function in the grid allows that answer at ${value}. Allow a lapse rate above 0.`;
    }
    this.nextValue = undefined;
  }
}

function gridFaults(name: string, grid: Grid): string[] {
  const { from, to, step } = grid;
  if (from >= to) return [`The ${name} must run from a lower number to a higher one.`];
  return Number.isInteger(stepCount(grid))
    ? []
    : [`Steps of ${step} do not take the ${name} from ${from} to ${to}.`];
}

/** QUEST+: each trial presents the value that should say most about the listener. */
export class QuestProcedure implements Procedure {
  readonly hasFixedLength = true;
  readonly harder: Procedure['harder'];
  readonly isLogarithmic = false;
  readonly trialsPerTrack: number;
  readonly trialsPerValue = null;
  readonly targetScore: number;
  readonly thresholdRange: number[];
  private readonly rules: QuestRules;
  readonly sdLabel = 'Posterior SD';
  private readonly guessRate: number;
  private readonly model = lazy(() => new QuestModel(this.rules, this.guessRate));

  constructor(
    private readonly experiment: Quest,
    { guessRate }: Task,
  ) {
    const rules = experiment.quest;
    this.rules = rules;
    this.guessRate = guessRate;
    this.harder = rules.harder;
    this.trialsPerTrack = rules.trials;
    const lapse = mean(rules.lapses);
    this.targetScore = 1 - lapse - (1 - guessRate - lapse) / Math.E;
    this.thresholdRange = [rules.thresholds.from, rules.thresholds.to];
  }

  /** A level is loudest at an end of the grid, but anything else may be loudest in between. */
  get valuesToCheck(): number[] {
    const { values } = this.rules;
    const isLevel = 'field' in this.experiment.vary && mayBeInDb(this.experiment);
    const count = isLevel ? 1 : Math.max(1, Math.min(MAX_CHECKED_STEPS, Math.floor(stepCount(values))));
    const indices = Array.from({ length: count + 1 }, (_, i) => Math.round((i * stepCount(values)) / count));
    return indices.map((index) => gridPoint(values, index));
  }

  describe(unit: string): string {
    const { values, thresholds, slopes, lapses, trials } = this.rules;
    const gridText = ({ from, to, step }: Grid): string => `from ${from} to ${to}${unit} in steps of ${step}`;
    return (
      `QUEST+ (Watson 2017) chose the value of each trial, in tracks of ${plural(trials, 'trial')}, ${gridText(values)}. It assumed a Weibull function with a guess ` +
      `rate of ${formatNumber(this.guessRate, 3)}, and a uniform prior over thresholds ${gridText(thresholds)}, slopes of ` +
      `${slopes.join(', ')} and lapse rates of ${lapses.join(', ')}. The threshold was the posterior mean, which is the ` +
      `${formatNumber(100 * this.targetScore, 1)} % point.`
    );
  }

  faults(): string[] {
    const { values, thresholds, slopes, lapses } = this.rules;
    const faults = [...gridFaults('values', values), ...gridFaults('thresholds', thresholds)];
    if (faults.length > 0) return faults;
    const valueCount = stepCount(values) + 1;
    const candidateCount = (stepCount(thresholds) + 1) * slopes.length * lapses.length;
    if (valueCount * candidateCount > LIMITS.questCells) {
      faults.push(
        `The grid is too large: ${valueCount} values times ${candidateCount} candidates is more than the limit of ` +
          `${LIMITS.questCells}. Use larger steps, or fewer slopes and lapse rates.`,
      );
    }
    if (Math.max(...lapses) + this.guessRate >= 1) {
      faults.push('A lapse rate must leave the best score above chance.');
    }
    return faults;
  }

  warnings(): string[] {
    const { values, thresholds, slopes } = this.rules;
    const overlaps = values.from < thresholds.to && thresholds.from < values.to;
    const warnings = overlaps
      ? []
      : [
          'None of the values lies among the thresholds, so the answers will give little information. Make the two ranges overlap.',
        ];
    if (!mayBeInDb(this.experiment)) {
      warnings.push(
        'The slopes of QUEST+ are for values in dB. Vary a variable in dB, and set this quantity from it.',
      );
    } else if ((values.to - values.from) * Math.max(...slopes) < RISE_DB) {
      warnings.push(
        `QUEST+ takes the values as dB, and its function hardly rises between ${values.from} and ${values.to} dB. Vary a variable in dB, and set this quantity from it.`,
      );
    }
    return warnings;
  }

  makeTrack(): Track {
    return new QuestTrack(this.model, this.rules);
  }

  /** Returns the value a quarter of the way from the easiest to the hardest. */
  practiceValue(): number {
    const { values, harder } = this.rules;
    const share = harder === 'lower' ? 0.75 : 0.25;
    return gridPoint(values, Math.round(share * stepCount(values)));
  }

  estimate(tracks: Track[]): Estimate {
    return meanOfTracks(tracks);
  }
}
