/** Lets the caller of a long task follow its progress, from 0 to 1, and cancel it. */
export interface Work {
  signal?: { throwIfAborted(): void };
  progress?: (fraction: number) => void;
}

const SLICE_MS = 15;

/**
 * Returns a function for a long loop to await. Every few milliseconds it reports the progress and lets other
 * events run, such as Stop. It rejects if the work is cancelled.
 */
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

/** Returns the `Work` for item `index` of `count`. Its progress is reported as a part of the whole. */
export function subtaskOf(work: Work, index: number, count: number): Work {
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

/** Runs a calculation, and lets other events run between its steps. Rejects if the work is cancelled. */
export async function runInterruptibly<T>(steps: Steps<T>, work: Work): Promise<T> {
  const checkpoint = makeCheckpoint(work);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await checkpoint(step.value);
  }
}

/**
 * Calls `act` for each item, with up to `count` calls under way at once. It rejects if one does or the work is
 * cancelled, and then only when no call is under way any more.
 */
export async function forEachAtOnce<T>(
  items: readonly T[],
  count: number,
  act: (item: T) => Promise<void>,
  work: Work = {},
): Promise<void> {
  const checkpoint = makeCheckpoint(work);
  let nextIndex = 0;
  const actInTurn = async (): Promise<void> => {
    try {
      while (nextIndex < items.length) {
        const index = nextIndex;
        nextIndex++;
        await checkpoint(index / items.length);
        await act(items[index]);
      }
    } finally {
      nextIndex = items.length;
    }
  };
  const outcomes = await Promise.allSettled(Array.from({ length: count }, actInTurn));
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) throw failure.reason;
}
