// The same filter as `convolved`, several times faster and in float32. It serves to measure, never to make a sound.
import { cached } from '../../shared/util/lazy';
import { loadFloat32Fft } from './float32-fft';
import type { Filter } from './frequency-domain';
import { readInto, scale, type Fill, type Signal } from './signal';
import { filterBins, filterTaps } from './spectral';

const inputsBySize = new Map<number, Float64Array>();

/** Multiplies PFFFT's bins by those of `realForward`, in place. PFFFT keeps the value at Nyquist in place 1. */
function multiplyBins(bins: Float32Array, factors: Float64Array): void {
  bins[0] *= factors[0];
  bins[1] *= factors[bins.length];
  for (let i = 2; i < bins.length; i += 2) {
    const re = bins[i];
    const im = bins[i + 1];
    bins[i] = re * factors[i] - im * factors[i + 1];
    bins[i + 1] = re * factors[i + 1] + im * factors[i];
  }
}

/** Returns a function that applies the filter to a signal by overlap-save, with no delay. That signal must not come from such a function too, since they share their memory. */
export async function loadFloat32Convolution(
  filter: Filter,
  sampleRateHz: number,
): Promise<(signal: Signal) => Fill> {
  const taps = filterTaps(sampleRateHz);
  const size = 2 * taps;
  const marginFrames = taps / 2;
  const getFft = await loadFloat32Fft(size);
  const factors = filterBins(filter, sampleRateHz);
  const input = cached(inputsBySize, size, () => new Float64Array(size));
  return (signal) => (out, start) => {
    for (let offset = 0; offset < out.length; offset += taps) {
      readInto(input, signal, start + offset - marginFrames);
      const { samples, bins, forward, inverse } = getFft();
      samples.set(input);
      forward();
      multiplyBins(bins, factors);
      inverse();
      const frames = Math.min(taps, out.length - offset);
      out.set(samples.subarray(marginFrames, marginFrames + frames), offset);
    }
    scale(out, 1 / size);
  };
}
