import { withFloat32Fft } from './float32-fft';

export interface Window {
  weights: Float64Array;
  fftSize: number;
  label: string;
}

/** Returns the power in the lowest `binCount` bins of each windowed segment, one segment after another. */
export function shortTimePower(
  samples: Float64Array,
  startFrames: readonly number[],
  { weights, fftSize }: Window,
  binCount: number,
): Promise<Float32Array> {
  return withFloat32Fft(fftSize, ({ samples: segment, bins, forward }) => {
    const powers = new Float32Array(startFrames.length * binCount);
    segment.fill(0);
    // Here and below, `| 0` and `<< 1` change no value. They let V8 compute the indices as integers.
    for (let column = 0; column < startFrames.length; column++) {
      applyWindow(segment, samples, startFrames[column] | 0, weights);
      forward();
      storePowers(powers, (column * binCount) | 0, bins, binCount);
    }
    return powers;
  });
}

function applyWindow(
  segment: Float32Array,
  samples: Float64Array,
  start: number,
  weights: Float64Array,
): void {
  // Four samples in each pass take about half the time.
  const wholePassesEnd = weights.length - (weights.length % 4);
  for (let i = 0; i < wholePassesEnd; i += 4) {
    const at = start + i;
    segment[i] = samples[at] * weights[i];
    segment[i + 1] = samples[at + 1] * weights[i + 1];
    segment[i + 2] = samples[at + 2] * weights[i + 2];
    segment[i + 3] = samples[at + 3] * weights[i + 3];
  }
  for (let i = wholePassesEnd; i < weights.length; i++) segment[i] = samples[start + i] * weights[i];
}

function storePowers(powers: Float32Array, start: number, bins: Float32Array, binCount: number): void {
  const half = bins.length >> 1;
  const end = Math.min(half, binCount) | 0;
  for (let k = 1; k < end; k++) {
    const re = bins[k << 1];
    const im = bins[(k << 1) + 1];
    powers[start + k] = re * re + im * im;
  }
  powers[start] = bins[0] * bins[0];
  if (binCount > half) powers[start + half] = bins[1] * bins[1];
}
