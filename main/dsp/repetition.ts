// What is known about a signal without computing it. It lets a long periodic sound be measured in a moment.
import { greatestCommonDivisor } from '../../shared/util/divisor';

/** Frames from the first number up to, but not including, the second. */
export type FrameRange = [number, number];

/** What is known about an endless waveform. */
export interface WaveformFacts {
  /** The samples repeat after this many frames, apart from rounding. Infinity if that is not known. */
  periodFrames: number;
  /** Returns a value that no sample exceeds in size. Infinity if that is not known. */
  peakBound(): number;
}

/** What is known about a signal. Its period holds only between two changes. */
export interface SignalFacts extends WaveformFacts {
  /** Where it does something new: its ramps, its start and its end. */
  changes: FrameRange[];
}

export const NO_FACTS: WaveformFacts = { periodFrames: Infinity, peakBound: () => Infinity };

/** Returns the shortest time, in frames, after which all these periods repeat together. It may be Infinity. */
export function commonPeriodFrames(periodsFrames: number[]): number {
  let common = 1;
  for (const frames of periodsFrames) {
    if (frames === Infinity) return Infinity;
    common *= frames / greatestCommonDivisor(common, frames);
    if (!Number.isSafeInteger(common)) return Infinity;
  }
  return common;
}

/** Returns the period in frames, or undefined if that is not a whole number. */
export function wholePeriodFrames(rateHz: number, sampleRateHz: number): number | undefined {
  const frames = sampleRateHz / rateHz;
  return Math.abs(frames - Math.round(frames)) < 1e-13 * frames ? Math.round(frames) : undefined;
}

/**
 * Returns the fewest frames that hold a whole number of cycles of this rate: 441 for 1000 Hz at 44.1 kHz.
 * Returns Infinity if the period is not whole and the rate has more than three decimals.
 */
export function repeatFrames(rateHz: number, sampleRateHz: number): number {
  const wholeFrames = wholePeriodFrames(rateHz, sampleRateHz);
  if (wholeFrames !== undefined) return wholeFrames;
  const rateMilliHz = Math.round(1000 * rateHz);
  if (rateMilliHz / 1000 !== rateHz) return Infinity;
  return (1000 * sampleRateHz) / greatestCommonDivisor(1000 * sampleRateHz, rateMilliHz);
}

/**
 * Returns the parts of a signal that between them hold every stretch of `windowFrames` that it has. They are
 * sorted and do not overlap. Each change comes with a window before it, and with a period and a window after it.
 */
export function distinctRanges(facts: SignalFacts, frames: number, windowFrames: number): FrameRange[] {
  const ranges: FrameRange[] = [];
  for (const change of facts.changes.toSorted((a, b) => a[0] - b[0])) {
    const from = Math.max(0, change[0] - windowFrames);
    const to = Math.min(frames, change[1] + facts.periodFrames + windowFrames);
    const previous = ranges.at(-1);
    if (previous && from <= previous[1]) previous[1] = Math.max(previous[1], to);
    else if (from < to) ranges.push([from, to]);
  }
  return ranges;
}
