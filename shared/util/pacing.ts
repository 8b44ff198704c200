/** How long work is watched and cancelled. */
export interface Work {
  signal?: { throwIfAborted(): void };
  progress?: (fraction: number) => void;
}

const SLICE_MS = 15;

/** Returns a checkpoint for a long loop. It lets other events in, Stop above all, every few milliseconds. */
export function makeCheckpoint(work: Work = {}): (fraction: number) => Promise<void> {
  let sliceStartMs = performance.now();
  return async (fraction) => {
    if (performance.now() - sliceStartMs > SLICE_MS) {
      work.progress?.(fraction);
      await new Promise((resolve) => setTimeout(resolve, 0));
      sliceStartMs = performance.now();
    }
    work.signal?.throwIfAborted();
  };
}

/** The share of `work` that belongs to item `index` of `count`. */
export function partOf(work: Work, index: number, count: number): Work {
  return { signal: work.signal, progress: (fraction) => work.progress?.((index + fraction) / count) };
}

/** A long calculation that yields its progress, from 0 to 1, wherever it may be interrupted. */
export type Steps<T> = Generator<number, T>;

/** Runs a calculation without a break. */
export function runAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Runs a calculation, and lets other events in on the way. Rejects if the work is cancelled. */
export async function runInterruptibly<T>(steps: Steps<T>, work: Work): Promise<T> {
  const checkpoint = makeCheckpoint(work);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await checkpoint(step.value);
  }
}
