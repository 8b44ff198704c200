import type { CallbackEntry } from './callback-log';

/** Allows for the time between PortAudio's reading of the queue and the addon's reading of the clock. */
const TOLERANCE_S = 0.0001;
const MOST_DRIFT_PPM = 500;
const DRIFT_SPACING_PPM = 10;
const DRIFTS = Array.from(
  { length: (2 * MOST_DRIFT_PPM) / DRIFT_SPACING_PPM + 1 },
  (_, i) => (i * DRIFT_SPACING_PPM - MOST_DRIFT_PPM) / 1e6,
);

/** The lowest and the highest offset so far, brought up to the present with one assumed drift of the card. */
interface OffsetRange {
  drift: number;
  lowestS: number;
  highestS: number;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/**
 * Tells a late poll from a loss, on a stream whose DAC time is the time of a poll plus the length of the queue.
 *
 * The queue falls in steps, and a poll comes up to one step after the latest of them. Its offset (see
 * `DacClock`) is too high by that delay. If polls and steps have nearly the same period, the delay stays high
 * for seconds, just as after a loss. But without a loss all offsets lie within one step of each other, once
 * the drift of the card's clock is taken out. That drift is not known, so every one that still fits is kept.
 */
export class PollDelay {
  private stepFrames = 0;
  private playedFrames: number | undefined;
  private ranges: OffsetRange[] = [];
  private rangesFrame = 0;

  constructor(private readonly sampleRateHz: number) {}

  /** Learns the size of the steps. It must get every entry in turn. */
  noteQueue({ streamFrame, leadS }: CallbackEntry): void {
    const playedFrames = streamFrame - Math.round(leadS * this.sampleRateHz);
    const fallFrames = Math.abs(playedFrames - (this.playedFrames ?? playedFrames));
    this.stepFrames = greatestCommonDivisor(fallFrames, this.stepFrames);
    this.playedFrames = playedFrames;
  }

  /** Takes the offset of a buffer before which nothing was lost. Buffers must come in their order. */
  noteOffset(frame: number, offsetS: number): void {
    if (frame <= this.rangesFrame) return;
    const elapsedS = (frame - this.rangesFrame) / this.sampleRateHz;
    // The true drift lies between two of the assumed ones, and changes with the temperature.
    const forgottenS = (elapsedS * DRIFT_SPACING_PPM) / 1e6;
    for (const range of this.ranges) {
      range.lowestS = Math.min(offsetS, range.lowestS + range.drift * elapsedS + forgottenS);
      range.highestS = Math.max(offsetS, range.highestS + range.drift * elapsedS - forgottenS);
    }
    this.rangesFrame = frame;
    this.ranges = this.ranges.filter(({ lowestS, highestS }) => highestS - lowestS <= this.longestS);
    if (this.ranges.length > 0) return;
    this.stepFrames = 0;
    this.restartAt(frame, offsetS);
  }

  /** Drops the offsets from before this buffer, which no longer hold after a loss. The drift still does. */
  restartAt(frame: number, offsetS: number): void {
    const drifts = this.ranges.length > 0 ? this.ranges.map(({ drift }) => drift) : DRIFTS;
    this.ranges = drifts.map((drift) => ({ drift, lowestS: offsetS, highestS: offsetS }));
    this.rangesFrame = frame;
  }

  /** Returns how late the poll with this offset must have been, at least, if nothing was lost. */
  leastS(frame: number, offsetS: number): number {
    const elapsedS = (frame - this.rangesFrame) / this.sampleRateHz;
    const last = this.ranges.at(-1);
    if (!last) return 0;
    // The ranges are in the order of their drifts, so the last has risen most.
    return offsetS - (last.lowestS + last.drift * elapsedS);
  }

  /** True if a late poll can give this offset. */
  explains(frame: number, offsetS: number): boolean {
    return this.ranges.length > 0 && this.leastS(frame, offsetS) <= this.longestS;
  }

  private get longestS(): number {
    return this.stepFrames / this.sampleRateHz + TOLERANCE_S;
  }
}
