// The spectra of a design, of what arrived and of the noise, all through one window.
import { sum } from 'd3-array';
import { paddedBins } from '../../dsp/delay';
import { binPower, powerOfTwoAtLeast } from '../../dsp/fft';
import { kaiserWindow } from '../../dsp/kaiser';
import type { FrameRange } from '../../dsp/repetition';
import { sumOfSquares } from '../../dsp/signal';
import type { Traces } from './average';
import type { Sequence } from './sequence';

/** Its side lobes lie 106 dB below its peak. */
const KAISER_BETA = 14;
/** The design's spectrum has narrow dips, which are bridged over this many times the resolution to each side. */
const DESIGN_HALF_WIDTH = 2;
const NOISE_HALF_WIDTH = 40;
/**
 * Something counts as seen if it has this many times the power of the highest noise near it. Noise alone then passes in
 * under one measurement in a hundred.
 */
export const SEEN_RATIO = 5;

/** A design, what arrived of it and the noise, on one timeline. A sine of amplitude 1 is the ear's full scale. */
export interface Comparison extends Traces {
  designed: Float64Array;
  sequence: Sequence;
  /** Where in the traces the sound is steady, or null if it is mostly not. */
  steadyFrames: FrameRange | null;
}

export interface AnalysisWindow {
  firstFrame: number;
  weights: Float64Array;
  /** The sums of the weights and of their squares, over the frames that hold the sound. */
  sum: number;
  sumOfSquares: number;
}

/** Powers, in which a sine of amplitude 1 reads 1. */
export interface Spectra {
  stepHz: number;
  designed: Float64Array;
  arrived: Float64Array;
  noise: Float64Array;
  /** The highest power of the design near each bin. */
  designedNearby: Float64Array;
  /** The power from which something is seen above the noise. */
  floor: Float64Array;
  /** The power of all that arrived. */
  totalPower: number;
}

/** Returns a window that is flat over the sound, and fades in the outer half of each margin. */
export function wholeWindow({ sequence, designed }: Comparison): AnalysisWindow {
  const fadeFrames = sequence.marginFrames / 2;
  const weights = designed.map((_, i) => {
    const fromEnd = Math.min(i + 0.5, designed.length - i - 0.5);
    return Math.sin((Math.PI / 2) * Math.min(1, fromEnd / fadeFrames)) ** 2;
  });
  return { firstFrame: 0, weights, sum: sequence.soundFrames, sumOfSquares: sequence.soundFrames };
}

/** Returns a window over these frames. `shape` gives its weight at a place from −1 to 1. */
export function windowOver(
  [fromFrame, toFrame]: FrameRange,
  shape: (place: number) => number,
): AnalysisWindow {
  const frames = toFrame - fromFrame;
  const weights = new Float64Array(Math.round(frames)).map((_, i) =>
    shape(Math.min(1, (2 * i + 1) / frames - 1)),
  );
  return { firstFrame: fromFrame, weights, sum: sum(weights), sumOfSquares: sumOfSquares(weights) };
}

/** Returns the window that shows weak lines beside strong ones. */
export function steadyWindow(steadyFrames: FrameRange): AnalysisWindow {
  return windowOver(steadyFrames, kaiserWindow(KAISER_BETA));
}

export function windowed(trace: Float64Array, { firstFrame, weights }: AnalysisWindow): Float64Array {
  return weights.map((weight, i) => weight * trace[firstFrame + i]);
}

/** Returns for each value the largest that lies within `halfWidth` places of it. */
function nearbyMaxima(values: Float64Array, halfWidth: number): Float64Array {
  const maxima = values.slice();
  // Each pass doubles the reach, so a wide one takes few passes.
  for (let reach = 0; reach < halfWidth;) {
    const step = Math.min(reach + 1, halfWidth - reach);
    const before = maxima.slice();
    for (let i = 0; i < maxima.length; i++) {
      maxima[i] = Math.max(
        before[i],
        before[Math.max(0, i - step)],
        before[Math.min(maxima.length - 1, i + step)],
      );
    }
    reach += step;
  }
  return maxima;
}

export function spectraThrough(comparison: Comparison, window: AnalysisWindow): Spectra {
  const size = powerOfTwoAtLeast(2 * window.weights.length);
  const powersOf = (trace: Float64Array): Float64Array => {
    const bins = paddedBins(windowed(trace, window), size);
    return new Float64Array(size / 2 + 1).map((_, k) => (4 * binPower(bins, k)) / window.sum ** 2);
  };
  const resolutionBins = size / window.weights.length;
  const designed = powersOf(comparison.designed);
  const [during, between] = comparison.noises.map(powersOf);
  const higher = during.map((power, k) => Math.max(power, between[k]));
  const highestNoise = nearbyMaxima(higher, Math.ceil(NOISE_HALF_WIDTH * resolutionBins));
  return {
    stepHz: comparison.sequence.sampleRateHz / size,
    designed,
    arrived: powersOf(comparison.arrived),
    noise: during.map((power, k) => (power + between[k]) / 2),
    designedNearby: nearbyMaxima(designed, Math.ceil(DESIGN_HALF_WIDTH * resolutionBins)),
    floor: highestNoise.map((power) => SEEN_RATIO * power),
    totalPower: (2 * sumOfSquares(windowed(comparison.arrived, window))) / window.sumOfSquares,
  };
}
