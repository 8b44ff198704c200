import { TWO_PI } from '../../shared/util/units';
import {
  commonPeriodFrames,
  NO_FACTS,
  type FrameRange,
  type SignalFacts,
  type WaveformFacts,
} from './repetition';

/** Overwrites `out` with the samples from `startFrame` on. */
export interface Fill {
  (out: Float64Array, startFrame: number): void;
  /** A function that wraps this one has no facts until it states its own, so they cannot go stale. */
  readonly facts?: WaveformFacts;
}

/**
 * Samples that are computed on demand, so that a long sound is never in memory whole. `fill` must only be
 * asked for frames inside 0..frames. `frames` is Infinity for a loop.
 */
export interface Signal {
  readonly frames: number;
  readonly fill: Fill;
  readonly facts?: SignalFacts;
}

/** Something with a start time and a linear gain. */
export interface Placed<T> {
  content: T;
  onsetFrame: number;
  gain: number;
}

export const SILENCE: Signal = { frames: 0, fill: () => undefined };

/** Attaches facts to a new fill, and returns it. The safety check relies on them. */
export function withFacts(fill: Fill, facts: WaveformFacts): Fill {
  return Object.assign(fill, { facts });
}

export function factsOfFill(fill: Fill): WaveformFacts {
  return fill.facts ?? NO_FACTS;
}

/** Returns a signal's facts. If it has none, all of it counts as one change. */
export function factsOfSignal({ facts, frames }: Signal): SignalFacts {
  return facts ?? { changes: [[0, frames]], periodFrames: 1, peakBound: () => (frames > 0 ? Infinity : 0) };
}

/** Returns the facts of the sum of these parts. */
export function factsOfSum(parts: readonly Placed<Signal>[]): SignalFacts {
  const facts = parts.map((part) => factsOfSignal(part.content));
  const changes = parts.flatMap(({ onsetFrame }, i) =>
    facts[i].changes.map(([from, to]): FrameRange => [onsetFrame + from, onsetFrame + to]),
  );
  return {
    changes,
    periodFrames: commonPeriodFrames(facts.map(({ periodFrames }) => periodFrames)),
    peakBound: () => parts.reduce((total, { gain }, i) => total + Math.abs(gain) * facts[i].peakBound(), 0),
  };
}

/** Returns `frames` samples from `startFrame` on. Frames before or after the signal are zero. */
export function read(signal: Signal, startFrame: number, frames: number): Float64Array {
  const out = new Float64Array(frames);
  readInto(out, signal, startFrame);
  return out;
}

/** Like `read`, into an array that is used again and again. Large arrays are slow to allocate. */
export function readInto(out: Float64Array, signal: Signal, startFrame: number): void {
  const from = Math.min(out.length, Math.max(0, -startFrame));
  const to = Math.max(from, Math.min(out.length, signal.frames - startFrame));
  out.fill(0, 0, from);
  out.fill(0, to);
  if (to > from) signal.fill(out.subarray(from, to), startFrame + from);
}

/** Wraps samples that are in memory as a signal. They are not copied. */
export function signalFromSamples(samples: Float64Array | Float32Array): Signal {
  return {
    frames: samples.length,
    fill: (out, start) => out.set(samples.subarray(start, start + out.length)),
  };
}

/** Multiplies the samples by `gain`, in place. */
export function scale(samples: Float64Array, gain: number): void {
  if (gain === 1) return;
  // Four samples in each pass take about half the time, and every sound goes through this loop.
  const wholePassesEnd = samples.length - (samples.length % 4);
  for (let i = 0; i < wholePassesEnd; i += 4) {
    samples[i] *= gain;
    samples[i + 1] *= gain;
    samples[i + 2] *= gain;
    samples[i + 3] *= gain;
  }
  for (let i = wholePassesEnd; i < samples.length; i++) samples[i] *= gain;
}

export function sumOfSquares(samples: Float64Array): number {
  let total = 0;
  for (let i = 0; i < samples.length; i++) total += samples[i] * samples[i];
  return total;
}

export function rms(samples: Float64Array): number {
  return Math.sqrt(sumOfSquares(samples) / samples.length);
}

/** Returns the largest absolute value, or 0 if there are no samples. */
export function peak(samples: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < samples.length; i++) {
    const size = Math.abs(samples[i]);
    if (size > largest) largest = size;
  }
  return largest;
}

/** Returns the highest sample less the lowest. The silence around the samples counts as 0. */
export function peakToPeak(samples: Float64Array): number {
  let lowest = 0;
  let highest = 0;
  for (let i = 0; i < samples.length; i++) {
    lowest = Math.min(lowest, samples[i]);
    highest = Math.max(highest, samples[i]);
  }
  return highest - lowest;
}

/** Adds `part` to `out`, which holds the frames from `startFrame` on. */
export function addPlaced(out: Float64Array, startFrame: number, part: Placed<Signal>): void {
  const from = Math.max(startFrame, part.onsetFrame);
  const to = Math.min(startFrame + out.length, part.onsetFrame + part.content.frames);
  if (to <= from) return;
  const samples = read(part.content, from - part.onsetFrame, to - from);
  const offset = from - startFrame;
  for (let i = 0; i < samples.length; i++) out[offset + i] += part.gain * samples[i];
}

/** Returns the sum of the parts. It lasts until the last of them ends. */
export function sum(parts: readonly Placed<Signal>[]): Signal {
  return {
    frames: Math.max(0, ...parts.map((part) => part.onsetFrame + part.content.frames)),
    facts: factsOfSum(parts),
    fill(out, start) {
      out.fill(0);
      for (const part of parts) addPlaced(out, start, part);
    },
  };
}

/** Returns the frames of a signal from `fromFrame` up to `toFrame`, which may be Infinity. */
export function excerpt(signal: Signal, fromFrame: number, toFrame: number): Signal {
  const facts = factsOfSum([{ content: signal, onsetFrame: -fromFrame, gain: 1 }]);
  return { frames: toFrame - fromFrame, facts, fill: (out, start) => signal.fill(out, fromFrame + start) };
}

/** Returns the signal with another length. Frames past its own end are zero. */
export function withLength(signal: Signal, frames: number): Signal {
  return frames === signal.frames ? signal : { frames, fill: (out, start) => readInto(out, signal, start) };
}

/** Repeats a finite signal without end. */
export function repeat(period: Signal): Fill {
  const fill: Fill = (out, start) => {
    for (let filledFrames = 0; filledFrames < out.length;) {
      const from = (start + filledFrames) % period.frames;
      const count = Math.min(out.length - filledFrames, period.frames - from);
      period.fill(out.subarray(filledFrames, filledFrames + count), from);
      filledFrames += count;
    }
  };
  return withFacts(fill, { ...NO_FACTS, periodFrames: period.frames });
}

/**
 * Returns the first `frames` of a carrier, times `gain`, with sin² onset and offset ramps inside that length.
 * The ramps are delayed by `delayFrames`, which must be less than 1.
 */
export function gated(carrier: Fill, frames: number, rampFrames: number, gain = 1, delayFrames = 0): Signal {
  const ramp = (frame: number): number => {
    if (frame < 0) return 0;
    if (frame >= rampFrames) return 1;
    return Math.sin((Math.PI * frame) / (2 * rampFrames)) ** 2;
  };
  const { periodFrames, peakBound } = factsOfFill(carrier);
  const ramps: FrameRange[] = [
    [0, rampFrames + 1],
    [frames - rampFrames - 1, frames],
  ];
  return {
    frames,
    facts: { changes: ramps, periodFrames, peakBound: () => Math.abs(gain) * peakBound() },
    fill(out, start) {
      carrier(out, start);
      scale(out, gain);
      const end = start + out.length;
      const onsetEnd = Math.min(end, rampFrames + 1);
      const offsetStart = Math.max(start, frames - rampFrames);
      for (let n = start; n < onsetEnd; n++) out[n - start] *= ramp(n - delayFrames);
      for (let n = offsetStart; n < end; n++) {
        out[n - start] *= ramp(frames - 1 - n + delayFrames);
      }
    },
  };
}

/** Returns the phase at a frame of a sine that starts at phase 0. It stays exact however long the sound is. */
export function phaseAtFrameRad(frame: number, cyclesPerFrame: number): number {
  const cycles = frame * cyclesPerFrame;
  return TWO_PI * (cycles - Math.floor(cycles));
}

/** Returns `frames` samples of a fill from `startFrame` on. */
export function samplesOf(fill: Fill, startFrame: number, frames: number): Float64Array {
  const samples = new Float64Array(frames);
  fill(samples, startFrame);
  return samples;
}
