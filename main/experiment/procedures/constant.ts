import { deviation, mean, pairs } from 'd3-array';
import { seeksThreshold, type ConstantStimuli } from '../../../shared/model/experiments/experiment';
import { rangeOf } from '../../../shared/model/listener/responses';
import { cached, lazy } from '../../../shared/util/lazy';
import { shuffled, type Random } from '../../../shared/util/random';
import { plural } from '../../../shared/util/units';
import { fitMidpoint } from '../statistics/psychometric';
import type { Task } from '../tasks/task';
import { variedUnit } from '../variables/varied-quantity';
import { NO_ESTIMATE, type Estimate, type Procedure } from './procedure';
import { fitInputsOf } from './scores';
import { Track } from './track';

/** A run in progress is summarised several times a second, and a fit is slow. The keys are the last track and the number of tracks. */
const cachedEstimates = new WeakMap<Track, Map<number, Estimate>>();

class ConstantTrack extends Track {
  constructor(
    private readonly length: number,
    private readonly order: () => number[],
    private readonly stopAtAnswer: number | null,
  ) {
    super();
  }

  get value(): number | null {
    return this.order()[this.values.length] ?? null;
  }

  get progress(): number {
    return this.hasStopped ? 1 : this.values.length / this.length;
  }

  override get stoppedAt(): number | null | undefined {
    if (this.stopAtAnswer === null) return undefined;
    return this.hasStopped ? this.values[this.values.length - 1] : null;
  }

  private get hasStopped(): boolean {
    const latest = Number(this.answered.at(-1)?.response ?? -Infinity);
    return this.stopAtAnswer !== null && latest >= this.stopAtAnswer;
  }
}

/** True for values such as 5, 10, 20 and 40, which cover a wide range with about the same factor between them. */
function areSpacedByFactors(values: readonly number[]): boolean {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  if (sorted.length < 4 || sorted[0] <= 0 || sorted[sorted.length - 1] < 8 * sorted[0]) return false;
  const unevenness = (steps: number[]): number => Number(deviation(steps)) / Number(mean(steps));
  const ofFactors = unevenness(pairs(sorted, (a, b) => Math.log(b / a)));
  return ofFactors < 0.5 && ofFactors < unevenness(pairs(sorted, (a, b) => b - a));
}

/** The method of constant stimuli: each value equally often. */
export class ConstantProcedure implements Procedure {
  readonly hasFixedLength = true;
  readonly harder = 'lower';
  readonly isLogarithmic: boolean;
  readonly trialsPerTrack: number;
  readonly trialsPerValue: number;
  readonly targetScore: number;
  readonly valuesToCheck: number[];
  readonly thresholdRange: number[];

  constructor(
    private readonly experiment: ConstantStimuli,
    private readonly task: Task,
  ) {
    const { vary, values, trialsPerValue } = experiment;
    this.trialsPerTrack = trialsPerValue * (vary ? values.length : 1);
    this.isLogarithmic = vary !== null && experiment.fitAxis === 'log';
    this.trialsPerValue = trialsPerValue;
    this.targetScore = (1 + task.guessRate) / 2;
    this.valuesToCheck = values;
    this.thresholdRange = values.length > 0 ? values : [0];
  }

  describe(unit: string): string {
    const { vary, values, trialsPerValue, valueOrder, stopAtAnswer, repeats } = this.experiment;
    const scope = `in each condition${repeats > 1 ? ' and repeat' : ''}`;
    const besides = this.task.catchProportion > 0 ? ', besides the catch trials' : '';
    const order = valueOrder === 'fixed' ? 'this' : 'random';
    const sentences = [
      vary
        ? `The method of constant stimuli presented ${values.join(', ')}${unit}, ${trialsPerValue === 1 ? 'once' : `${trialsPerValue} times`} each ${scope}, in ${order} order${besides}.`
        : `The listener had ${plural(trialsPerValue, 'trial')} ${scope}${besides}.`,
    ];
    if (stopAtAnswer !== null) {
      sentences.push(`A block ended early after a rating of ${stopAtAnswer} or more.`);
    }
    if (seeksThreshold(this.experiment)) {
      const axis = this.isLogarithmic ? ' of the value’s logarithm' : '';
      sentences.push(
        `The threshold was the midpoint of a logistic function${axis}, fitted by maximum likelihood.`,
      );
    }
    return sentences.join(' ');
  }

  faults(): string[] {
    const { vary, values } = this.experiment;
    if (vary && values.length === 0) return ['Give the values that the variable takes.'];
    const hasLogarithms = values.every((value) => value > 0);
    return this.isLogarithmic && !hasLogarithms
      ? ['A fit over the logarithm needs values above 0.']
      : this.stopFaults();
  }

  warnings(): string[] {
    const { vary, values, trialsPerValue } = this.experiment;
    const { balancedKinds } = this.task;
    const warnings =
      !vary && values.length > 0 ? ['The values have no effect, since nothing is varied.'] : [];
    const isInDb = variedUnit(this.experiment).startsWith('dB');
    if (seeksThreshold(this.experiment) && !this.isLogarithmic && !isInDb && areSpacedByFactors(values)) {
      warnings.push(
        'The values are spaced by factors, but the function is fitted over the values themselves. Choose to fit over their logarithm (fitAxis).',
      );
    }
    if (trialsPerValue % balancedKinds !== 0) {
      warnings.push(
        `The ${balancedKinds} kinds of trial cannot come equally often in ${trialsPerValue} trials. Use a multiple of ${balancedKinds}.`,
      );
    }
    const directions = isInDb ? [1] : [1, -1];
    const isMonotonic = directions.some((sign) => pairs(values).every(([a, b]) => sign * (b - a) >= 0));
    const isOrdered = this.experiment.valueOrder === 'fixed' && isMonotonic;
    if (vary && this.experiment.stopAtAnswer !== null && !isOrdered) {
      warnings.push(
        'The values do not come in order, so the strongest can come before the rating that stops the track. List them from the weakest up, and present them as listed (valueOrder).',
      );
    }
    return warnings;
  }

  private stopFaults(): string[] {
    const { stopAtAnswer } = this.experiment;
    if (stopAtAnswer === null) return [];
    if (!this.task.definition.isOrdered) {
      return ['Only a rating can stop a track. Remove the stop (stopAtAnswer), or choose the task rating.'];
    }
    const [lowest, highest] = rangeOf(this.task.form);
    if (stopAtAnswer > highest) {
      return [`The scale ends at ${highest}, so a rating of ${stopAtAnswer} would never stop the track.`];
    }
    return stopAtAnswer <= lowest
      ? [`Every rating is ${stopAtAnswer} or more, so each track would stop after one trial.`]
      : [];
  }

  makeTrack(makeRandom: () => Random): Track {
    const { vary, values, trialsPerValue, valueOrder } = this.experiment;
    // Summarising a stored run never needs the order.
    const order = lazy(() => {
      const trials = vary ? values.flatMap((value) => Array<number>(trialsPerValue).fill(value)) : [];
      return valueOrder === 'fixed' ? trials : shuffled(trials, makeRandom());
    });
    return new ConstantTrack(this.trialsPerTrack, order, this.experiment.stopAtAnswer);
  }

  practiceValue(random: Random): number | null {
    const { vary, values, valueOrder } = this.experiment;
    // A list that rises on purpose must not begin with its loudest value.
    const index = valueOrder === 'fixed' ? 0 : Math.floor(random() * values.length);
    return vary ? values[index] : null;
  }

  estimate(tracks: Track[]): Estimate {
    const { task } = this;
    if (!task.fitLimits) return NO_ESTIMATE;
    if (!this.experiment.vary) return { ...NO_ESTIMATE, reason: 'Nothing was varied.' };
    const byCount = cached(cachedEstimates, tracks[tracks.length - 1], () => new Map<number, Estimate>());
    return cached(byCount, tracks.length, () => {
      const fit = fitMidpoint(...fitInputsOf(tracks, task, this));
      if (!fit) return { ...NO_ESTIMATE, reason: 'No psychometric function fits within the values.' };
      const reason =
        fit.between &&
        `The answers change too abruptly to give a slope, so they only place the midpoint between ${fit.between.join(' and ')}.`;
      return { ...NO_ESTIMATE, threshold: fit.midpoint, reason };
    });
  }
}
