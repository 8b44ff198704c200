import type { ConstantStimuli } from '../../../shared/model/experiment';
import { cached, lazy } from '../../../shared/util/lazy';
import { shuffled, type Random } from '../../dsp/random';
import type { Task } from '../tasks/task';
import { NO_ESTIMATE, type Estimate, type Procedure } from './procedure';
import { fitTracks } from './scores';
import { Track } from './track';

/** A run in progress is summarised several times a second, and a fit is slow. The key is the last track. */
const cachedEstimates = new WeakMap<Track, Estimate>();

class ConstantTrack extends Track {
  constructor(
    private readonly length: number,
    private readonly order: () => number[],
  ) {
    super();
  }

  get value(): number | null {
    return this.order()[this.values.length] ?? null;
  }

  get progress(): number {
    return this.values.length / this.length;
  }
}

/** The method of constant stimuli: each value equally often, in random order. */
export class ConstantProcedure implements Procedure {
  readonly harder = 'lower';
  readonly isLogarithmic = false;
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
    this.trialsPerValue = trialsPerValue;
    this.targetScore = (1 + task.guessRate) / 2;
    this.valuesToCheck = values;
    this.thresholdRange = values.length > 0 ? values : [0];
  }

  describe(unit: string): string {
    const { vary, values, trialsPerValue } = this.experiment;
    if (!vary) return `Each block had ${trialsPerValue} trials, not counting any catch trials.`;
    return (
      `The method of constant stimuli presented ${values.join(', ')}${unit}, ${trialsPerValue} times each, in random order. ` +
      'The threshold was the midpoint of a logistic function, fitted by maximum likelihood.'
    );
  }

  faults(): string[] {
    const { vary, values } = this.experiment;
    return vary && values.length === 0 ? ['Give the values that the variable takes.'] : [];
  }

  warnings(): string[] {
    const { vary, values, trialsPerValue } = this.experiment;
    const { balancedKinds } = this.task;
    const warnings =
      !vary && values.length > 0 ? ['The values have no effect, since nothing is varied.'] : [];
    if (trialsPerValue % balancedKinds !== 0) {
      warnings.push(
        `The ${balancedKinds} kinds of trial cannot come equally often in ${trialsPerValue} trials. Use a multiple of ${balancedKinds}.`,
      );
    }
    return warnings;
  }

  makeTrack(makeRandom: () => Random): Track {
    const { vary, values, trialsPerValue } = this.experiment;
    // Summarising a stored run never needs the order.
    const order = lazy(() => {
      const trials = vary ? values.flatMap((value) => Array<number>(trialsPerValue).fill(value)) : [];
      return shuffled(trials, makeRandom());
    });
    return new ConstantTrack(this.trialsPerTrack, order);
  }

  practiceValue(random: Random): number | null {
    const { vary, values } = this.experiment;
    return vary ? values[Math.floor(random() * values.length)] : null;
  }

  estimate(tracks: Track[]): Estimate {
    if (!this.experiment.vary) return { ...NO_ESTIMATE, reason: 'Nothing was varied.' };
    return cached(cachedEstimates, tracks[tracks.length - 1], () => {
      const fit = fitTracks(tracks, this.task, this);
      if (fit) return { ...NO_ESTIMATE, threshold: fit.midpoint };
      return { ...NO_ESTIMATE, reason: 'No psychometric function fits within the values.' };
    });
  }
}
