/** Runs steps one after another, whether or not the earlier ones succeed. */
export class Queue {
  private last: Promise<unknown> = Promise.resolve();

  add<T>(step: () => Promise<T>): Promise<T> {
    const result = this.last.then(step);
    this.last = result.catch(() => undefined);
    return result;
  }

  async drained(): Promise<void> {
    await this.last;
  }
}
