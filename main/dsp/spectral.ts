import { LRUCache } from 'lru-cache';
import { cached } from '../../shared/util/lazy';
import type { Steps } from '../../shared/util/pacing';
import { TWO_PI } from '../../shared/util/units';
import {
  binPower,
  borrowedForward,
  multiplyBin,
  powerOfTwoAtLeast,
  realForward,
  realInverse,
  rotateBin,
} from './fft';
import type { Filter, PowerSpectrum } from './frequency-domain';
import { keepingRecentBlocks } from './recent-blocks';
import { factsOfSignal, read, readInto, type Fill, type Signal } from './signal';

/** Keyed by the filter, and then by the sample rate. */
const binsByFilter = new WeakMap<Filter, Map<number, Float64Array>>();
const hannWindows = new LRUCache<number, Float64Array>({ max: 4 });

/**
 * Computes the mean power spectrum of Hann-windowed segments of `size` frames. A sine of amplitude 1 reads 1.
 */
export function* meanSpectrum(
  signal: Signal,
  sampleRateHz: number,
  size: number,
  startFrames: number[],
): Steps<PowerSpectrum> {
  const window = cached(hannWindows, size, () =>
    new Float64Array(size).map((_, i) => ((1 - Math.cos((TWO_PI * i) / size)) * 2) / size),
  );
  const segment = new Float64Array(size);
  const powers = new Float64Array(size / 2 + 1);
  for (const [index, start] of startFrames.entries()) {
    yield index / startFrames.length;
    readInto(segment, signal, start);
    for (let i = 0; i < size; i++) segment[i] *= window[i];
    const bins = borrowedForward(segment);
    for (let k = 0; k < powers.length; k++) powers[k] += binPower(bins, k) / startFrames.length;
  }
  return { firstHz: 0, stepHz: sampleRateHz / size, powers };
}

/** Returns the filter's impulse response over `taps` frames. Negative lags are at the end. */
function impulseResponse(filter: Filter, taps: number, sampleRateHz: number): Float64Array {
  const bins = new Float64Array(taps + 2);
  for (let k = 0; k <= taps / 2; k++) {
    const { gain, phaseRad } = filter((k * sampleRateHz) / taps);
    bins[2 * k] = 1;
    rotateBin(bins, k, gain, phaseRad);
  }
  return realInverse(bins);
}

/** Fades the ends of an impulse response with a Tukey window, and pads it with zeros to `size` frames. */
function taperAndPad(impulse: Float64Array, size: number): Float64Array {
  const taps = impulse.length;
  const padded = new Float64Array(size);
  for (let lag = -taps / 2; lag < taps / 2; lag++) {
    const taper = Math.sin((Math.PI / 2) * Math.min(1, 2 - (4 * Math.abs(lag)) / taps)) ** 2;
    padded[(lag + size) % size] = taper * impulse[(lag + taps) % taps];
  }
  return padded;
}

/** Returns the length of the impulse response that `convolved` uses. Half of it lies before time 0. */
export function filterTaps(sampleRateHz: number): number {
  return powerOfTwoAtLeast(sampleRateHz / 4);
}

/** Returns the FFT of the filter's impulse response, at twice `filterTaps`. It is computed once for each filter. */
export function filterBins(filter: Filter, sampleRateHz: number): Float64Array {
  const byRate = cached(binsByFilter, filter, () => new Map<number, Float64Array>());
  return cached(byRate, sampleRateHz, () => {
    const taps = filterTaps(sampleRateHz);
    const impulse = impulseResponse(filter, taps, sampleRateHz);
    return realForward(taperAndPad(impulse, 2 * taps));
  });
}

/** Applies a filter by overlap-save, with an impulse response of at least ±125 ms and no delay. */
export function convolved(signal: Signal, filter: Filter, sampleRateHz: number): Fill {
  const taps = filterTaps(sampleRateHz);
  const size = 2 * taps;
  const response = filterBins(filter, sampleRateHz);
  const marginFrames = taps / 2;
  return (out, start) => {
    for (let offset = 0; offset < out.length; offset += taps) {
      const bins = borrowedForward(read(signal, start + offset - marginFrames, size));
      for (let k = 0; k <= size / 2; k++) multiplyBin(bins, k, response[2 * k], response[2 * k + 1]);
      const filtered = realInverse(bins);
      const frames = Math.min(taps, out.length - offset);
      out.set(filtered.subarray(marginFrames, marginFrames + frames), offset);
    }
  };
}

/**
 * Returns a filtered signal together with the filter's ringing before it and after it, each half of `filterTaps`
 * long. `filtered` is the result of `convolved`, or of a function that does the same.
 */
export function withRinging(signal: Signal, filtered: Fill, sampleRateHz: number): Signal {
  const taps = filterTaps(sampleRateHz);
  const { changes, periodFrames } = factsOfSignal(signal);
  const whole: Signal = {
    frames: signal.frames + taps,
    facts: {
      changes: changes.map(([from, to]) => [from, to + taps]),
      periodFrames,
      peakBound: () => Infinity,
    },
    fill: (out, start) => filtered(out, start - taps / 2),
  };
  // One FFT gives this many frames, however few are asked for.
  return keepingRecentBlocks(whole, taps, 3);
}
