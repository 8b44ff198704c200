/** Returns milliseconds on a clock that never jumps, and that all processes of this PC share. */
export function monotonicMs(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

/** Converts a recent time from `monotonicMs` to milliseconds since 1970. */
export function toEpochMs(timeMs: number): number {
  // Date.now() rounds down, so on average it is half a millisecond behind.
  return Date.now() + 0.5 - (monotonicMs() - timeMs);
}
