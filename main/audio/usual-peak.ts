/** Buffers of 512 frames at 48 kHz meet a mixer's 10 ms period in the same way again within this time. */
export const JITTER_CYCLE_S = 0.17;
const WINDOWS_KEPT = 15;

/**
 * Learns how high a jittering value usually goes: the median of its peaks over the last few seconds.
 * A single stall does not move that, and a driver with coarse timing does.
 */
export class UsualPeak {
  /** Infinity until the first window is complete. */
  value = Infinity;
  private readonly peaks: number[] = [];
  private windowPeak = -Infinity;
  private windowS = 0;

  /** Takes the value for a buffer of this duration. */
  add(value: number, durationS: number): void {
    this.windowPeak = Math.max(this.windowPeak, value);
    this.windowS += durationS;
    if (this.windowS < JITTER_CYCLE_S) return;
    this.peaks.push(this.windowPeak);
    if (this.peaks.length > WINDOWS_KEPT) this.peaks.shift();
    const sorted = this.peaks.toSorted((a, b) => a - b);
    this.value = sorted[Math.floor(sorted.length / 2)];
    this.windowPeak = -Infinity;
    this.windowS = 0;
  }
}
