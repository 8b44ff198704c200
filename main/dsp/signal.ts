/** Overwrites `out` with the samples from `startFrame` on. */
export type Fill = (out: Float64Array, startFrame: number) => void;

/**
 * Samples computed on demand, so that a sound of any length is streamed and never held.
 * `fill` is only asked for frames inside 0..frames; `frames` is Infinity for a loop.
 */
export interface Signal {
  readonly frames: number;
  readonly fill: Fill;
}

export interface Placed<T> {
  content: T;
  onsetFrame: number;
  gain: number;
}

export const SILENCE: Signal = { frames: 0, fill: () => undefined };

/** Any stretch of a signal, with zeros outside it. */
export function read(signal: Signal, startFrame: number, frames: number): Float64Array {
  const out = new Float64Array(frames);
  const from = Math.max(0, startFrame);
  const to = Math.min(signal.frames, startFrame + frames);
  if (to > from) signal.fill(out.subarray(from - startFrame, to - startFrame), from);
  return out;
}

export function stored(samples: Float64Array | Float32Array): Signal {
  return {
    frames: samples.length,
    fill: (out, start) => out.set(samples.subarray(start, start + out.length)),
  };
}

export function scale(samples: Float64Array, gain: number): void {
  if (gain !== 1) for (let i = 0; i < samples.length; i++) samples[i] *= gain;
}

export function sumOfSquares(samples: Float64Array): number {
  let total = 0;
  for (let i = 0; i < samples.length; i++) total += samples[i] * samples[i];
  return total;
}

export function rms(samples: Float64Array): number {
  return Math.sqrt(sumOfSquares(samples) / samples.length);
}

export function peak(samples: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < samples.length; i++) {
    const size = Math.abs(samples[i]);
    if (size > largest) largest = size;
  }
  return largest;
}

export function addPlaced(out: Float64Array, startFrame: number, part: Placed<Signal>): void {
  const from = Math.max(startFrame, part.onsetFrame);
  const to = Math.min(startFrame + out.length, part.onsetFrame + part.content.frames);
  if (to <= from) return;
  const samples = read(part.content, from - part.onsetFrame, to - from);
  const offset = from - startFrame;
  for (let i = 0; i < samples.length; i++) out[offset + i] += part.gain * samples[i];
}

export function sum(parts: readonly Placed<Signal>[]): Signal {
  return {
    frames: Math.max(0, ...parts.map((part) => part.onsetFrame + part.content.frames)),
    fill(out, start) {
      out.fill(0);
      for (const part of parts) addPlaced(out, start, part);
    },
  };
}

/** Repeats a finite signal without end. */
export function repeat(period: Signal): Fill {
  return (out, start) => {
    for (let done = 0; done < out.length;) {
      const from = (start + done) % period.frames;
      const count = Math.min(out.length - done, period.frames - from);
      period.fill(out.subarray(done, done + count), from);
      done += count;
    }
  };
}

/** Cuts `frames` out of a carrier, with sin² ramps inside them that start `delayFrames` (under 1) late. */
export function gated(carrier: Fill, frames: number, rampFrames: number, gain = 1, delayFrames = 0): Signal {
  const ramp = (at: number): number =>
    at < 0 ? 0 : at >= rampFrames ? 1 : Math.sin((Math.PI * at) / (2 * rampFrames)) ** 2;
  return {
    frames,
    fill(out, start) {
      carrier(out, start);
      scale(out, gain);
      const end = start + out.length;
      for (let n = start; n < Math.min(end, rampFrames + 1); n++) out[n - start] *= ramp(n - delayFrames);
      for (let n = Math.max(start, frames - rampFrames); n < end; n++) {
        out[n - start] *= ramp(frames - 1 - n + delayFrames);
      }
    },
  };
}
