import type { Score } from '../../../shared/model/listener/responses';
import type { AnsweredTrial } from '../tasks/task';

const RIGHT: Score = { right: 1, of: 1 };
const WRONG: Score = { right: 0, of: 1 };

/** The scored trials of one condition in one repeat. A procedure adds the rule for the next value and the end. */
export abstract class Track {
  /** Every answered trial but practice. The other lists leave out catch trials. */
  readonly answered: AnsweredTrial[] = [];
  readonly values: (number | null)[] = [];
  readonly correct: boolean[] = [];
  /** What each trial counts as: right or wrong as a whole, or the share of its parts. */
  readonly scores: Score[] = [];
  /** The indices in `values` at which the track reversed. */
  readonly reversals: number[] = [];
  abortReason: string | null = null;
  private readonly countByValue = new Map<number | null, number>();

  /** The value to present next, or null if nothing is varied. */
  abstract get value(): number | null;
  /** From 0 to 1, which is finished. */
  abstract get progress(): number;

  /** True while it takes more trials. */
  get open(): boolean {
    return this.abortReason === null && this.progress < 1;
  }

  get finished(): boolean {
    return this.abortReason === null && this.progress >= 1;
  }

  /** The threshold of this track alone, and its SD. Null if it has none, or none yet. */
  get estimate(): { threshold: number; sd: number | null } | null {
    return null;
  }

  /** The highest value that was presented, if the track ended because even that got no response. */
  get noResponseAt(): number | null {
    return null;
  }

  /** The value whose rating ended the track, or null if none has. Undefined if no rating can end it. */
  get stoppedAt(): number | null | undefined {
    return undefined;
  }

  /** A sentence for each reason to distrust the track's result. */
  get doubts(): string[] {
    return [];
  }

  /** Returns how often this value has been answered. */
  countAt(value: number | null): number {
    return this.countByValue.get(value) ?? 0;
  }

  /** Records an answered trial. A catch trial never moves the track. */
  respond(trial: AnsweredTrial): void {
    this.answered.push(trial);
    if (!trial.catch) this.record(trial.value, trial.correct === true, trial.share);
  }

  /** Moves the track after an answer. `value` is the one that was presented. */
  record(value: number | null, correct: boolean, share?: Score): void {
    this.countByValue.set(value, this.countAt(value) + 1);
    this.values.push(value);
    this.correct.push(correct);
    this.scores.push(share ?? (correct ? RIGHT : WRONG));
  }
}
