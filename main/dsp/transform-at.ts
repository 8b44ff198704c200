import { powerOfTwoAtLeast, realForward } from './fft';
import { binWeight, HALF_WIDTH_BINS, timeWeight } from './gaussian-gridding';

/**
 * Returns the unscaled Fourier transform of the samples at these frequencies, as re, im, re, im… The frequencies are in
 * cycles per frame, from 0 to 0.5. Time zero is the middle sample, at the index `length >> 1`.
 */
export function transformAt(samples: Float64Array, cyclesPerFrame: readonly number[]): Float64Array {
  const size = powerOfTwoAtLeast(Math.max(2 * samples.length, 4 * HALF_WIDTH_BINS));
  const centred = new Float64Array(size);
  for (let i = 0; i < samples.length; i++) {
    const frame = i - (samples.length >> 1);
    centred[frame & (size - 1)] = samples[i] / timeWeight(frame / size);
  }
  const bins = realForward(centred);
  const values = new Float64Array(2 * cyclesPerFrame.length);
  for (const [i, cycles] of cyclesPerFrame.entries()) {
    const position = cycles * size;
    const nearest = Math.round(position);
    for (let k = nearest - HALF_WIDTH_BINS; k <= nearest + HALF_WIDTH_BINS; k++) {
      // A bin below 0 Hz or past the Nyquist frequency is its mirror image's conjugate.
      const stored = Math.min(Math.abs(k), size - k);
      const weight = binWeight(k - position);
      values[2 * i] += weight * bins[2 * stored];
      values[2 * i + 1] += (stored === k ? weight : -weight) * bins[2 * stored + 1];
    }
  }
  return values;
}
