import { cached } from '../../../shared/util/lazy';
import { seededRandom, shuffled, type Random } from '../../../shared/util/random';
import type { Procedure } from '../procedures/procedure';
import type { Track } from '../procedures/track';
import { SEED_KEYS } from '../seed-keys';
import type { Chooser } from '../tasks/task';

/** In an adaptive track, each kind of trial comes this often in one round. A shorter round could be predicted. */
const ADAPTIVE_ROUND = 4;

/** Returns the number of catch trials that make up this share when they are added to the signal trials. */
export function catchTrialCount(signalTrials: number, proportion: number): number {
  return Math.round((signalTrials * proportion) / (1 - proportion));
}

/** Returns a chooser whose choices are all independent, as for practice. */
export function independentChooser(random: Random): Chooser {
  return {
    random,
    balanced: (count) => Math.floor(random() * count),
    isCatch: (proportion) => random() < proportion,
  };
}

/** Makes the choices that must add up over a track. They follow from the seed and from the track's answered trials. */
export class TrackChooser {
  private readonly orders = new Map<string, number[]>();
  private catchOrder: boolean[] | undefined;

  constructor(
    private readonly track: Track,
    private readonly procedure: Procedure,
    private readonly seed: number,
  ) {}

  /** Returns the chooser for the track's next trial. */
  forTrial(random: Random): Chooser {
    return {
      random,
      balanced: (count) => this.balanced(count),
      isCatch: (proportion) =>
        this.procedure.trialsPerValue === null ? random() < proportion : this.isCatch(proportion),
    };
  }

  /** Returns the value for a catch trial. With constant stimuli, each value comes equally often. */
  catchValue(): number | null {
    const { value, answered, values } = this.track;
    const { trialsPerValue, valuesToCheck } = this.procedure;
    if (trialsPerValue === null || value === null) return value;
    const position = answered.length - values.length;
    const round = Math.floor(position / valuesToCheck.length);
    const order = shuffled(valuesToCheck, seededRandom(this.seed, SEED_KEYS.catchTrials, round));
    return order[position % order.length];
  }

  /** With constant stimuli, the kinds of trial are balanced at each value. */
  private balanced(count: number): number {
    const { track } = this;
    const { trialsPerValue, valuesToCheck } = this.procedure;
    const length = trialsPerValue ?? ADAPTIVE_ROUND * count;
    const position = trialsPerValue === null ? track.values.length : track.countAt(track.value);
    const valueIndex = trialsPerValue === null ? 0 : valuesToCheck.indexOf(Number(track.value));
    const round = Math.floor(position / length);
    const order = cached(this.orders, `${valueIndex} ${round}`, () => {
      const random = seededRandom(this.seed, SEED_KEYS.balance, valueIndex, round);
      // If the kinds cannot come equally often, this decides which of them come once more.
      const kinds = shuffled([...Array(count).keys()], random);
      return shuffled(
        Array.from({ length }, (_, i) => kinds[i % count]),
        random,
      );
    });
    return order[position % length];
  }

  /** The last trial is a signal trial, since that is what ends the track. */
  private isCatch(proportion: number): boolean {
    if (!this.catchOrder) {
      const signalCount = this.procedure.trialsPerTrack;
      const catchCount = catchTrialCount(signalCount, proportion);
      const trials = Array.from({ length: catchCount + signalCount - 1 }, (_, i) => i < catchCount);
      this.catchOrder = shuffled(trials, seededRandom(this.seed, SEED_KEYS.catchTrials));
    }
    return this.catchOrder[this.track.answered.length] ?? false;
  }
}
