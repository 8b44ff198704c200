/** How long work is watched and cancelled. */
export interface Work {
  signal?: { throwIfAborted(): void };
  progress?: (fraction: number) => void;
}

const SLICE_MS = 15;

/** Returns a checkpoint for a long loop. It lets other events in, Stop above all, every few milliseconds. */
export function pacer(work: Work = {}): (fraction: number) => Promise<void> {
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
