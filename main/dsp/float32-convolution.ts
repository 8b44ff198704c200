// The same filter as `convolved`, several times faster and in float32. It serves to measure, never to make a sound.
import { loadFloat32Fft } from './float32-fft';
import type { Filter } from './frequency-domain';
import { read, type Fill, type Signal } from './signal';
import { filterBins, filterTaps } from './spectral';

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

/** Returns a function that applies the filter to a signal by overlap-save, with no delay. */
export async function loadFloat32Convolution(
  filter: Filter,
  sampleRateHz: number,
): Promise<(signal: Signal) => Fill> {
  const taps = filterTaps(sampleRateHz);
  const size = 2 * taps;
  const marginFrames = taps / 2;
  const getFft = await loadFloat32Fft(size);
  const factors = filterBins(filter, sampleRateHz);
  return (signal) => (out, start) => {
    for (let offset = 0; offset < out.length; offset += taps) {
      const input = read(signal, start + offset - marginFrames, size);
      const { samples, bins, forward, inverse } = getFft();
      samples.set(input);
      forward();
      multiplyBins(bins, factors);
      inverse();
      const frames = Math.min(taps, out.length - offset);
      for (let i = 0; i < frames; i++) out[offset + i] = samples[marginFrames + i] / size;
    }
  };
}
