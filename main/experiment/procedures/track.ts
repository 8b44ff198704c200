/** The scored trials of one condition in one repeat. A procedure adds the rule for the next value and the end. */
export abstract class Track {
  readonly values: (number | null)[] = [];
  readonly correct: boolean[] = [];
  /** The indices in `values` at which the track reversed. */
  readonly reversals: number[] = [];
  abortReason: string | null = null;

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

  /** The threshold of this track alone, and the SD of its reversals. Null if it has none, or none yet. */
  get estimate(): { threshold: number; sd: number | null } | null {
    return null;
  }

  /** A sentence for each reason to distrust the track's result. */
  get doubts(): string[] {
    return [];
  }

  /** Records an answer. `value` is the one that was presented. */
  record(value: number | null, correct: boolean): void {
    this.values.push(value);
    this.correct.push(correct);
  }
}
