/** Runs steps one after another, whether or not the earlier ones succeed. */
export class Queue {
  private last: Promise<unknown> = Promise.resolve();
  private unfinishedCount = 0;

  get isEmpty(): boolean {
    return this.unfinishedCount === 0;
  }

  /** Runs `step` after all the earlier steps have ended, and returns its result. */
  add<T>(step: () => Promise<T>): Promise<T> {
    this.unfinishedCount += 1;
    const result = this.last.then(step).finally(() => (this.unfinishedCount -= 1));
    this.last = result.catch(() => undefined);
    return result;
  }

  /** Resolves when all the steps added so far have ended. It never rejects. */
  async drained(): Promise<void> {
    await this.last;
  }
}
