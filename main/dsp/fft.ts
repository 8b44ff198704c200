import FFT from 'fft.js';
import { cached } from '../../shared/util/lazy';

const LARGEST_CACHED_PLAN = 2 ** 19;
const plans = new Map<number, FFT>();
const sharedBins = new Map<number, Float64Array>();

/** Returns an FFT of `size` points, which must be a power of two. All but very large ones are cached. */
export function fftPlan(size: number): FFT {
  return size > LARGEST_CACHED_PLAN ? new FFT(size) : cached(plans, size, () => new FFT(size));
}

/** Returns the smallest power of two that is at least `count`, and at least 4. */
export function powerOfTwoAtLeast(count: number): number {
  return 2 ** Math.max(2, Math.ceil(Math.log2(count)));
}

/** Like `realForward`, but the next FFT of this size overwrites the result. Large arrays are slow to allocate. */
export function borrowedForward(samples: Float64Array): Float64Array {
  const size = samples.length;
  const allocate = (): Float64Array => new Float64Array(2 * size);
  const bins = size > LARGEST_CACHED_PLAN ? allocate() : cached(sharedBins, size, allocate);
  fftPlan(size).realTransform(bins, samples);
  return bins.subarray(0, size + 2);
}

/** Returns bins 0..N/2 of the unscaled FFT of N real samples, as re, im, re, im… N is a power of two. */
export function realForward(samples: Float64Array): Float64Array {
  return borrowedForward(samples).slice();
}

/** The inverse of `realForward`. It uses the Hartley transform, which needs only a real FFT. */
export function realInverse(bins: Float64Array): Float64Array {
  const size = bins.length - 2;
  const out = new Float64Array(size);
  toHartley(out, bins, 1 / size);
  toHartley(out, borrowedForward(out), 1);
  return out;
}

/** Writes the Hartley transform, H(k) = Re X(k) − Im X(k), of the Fourier bins X, times `scale`. */
function toHartley(out: Float64Array, bins: Float64Array, scale: number): void {
  const size = out.length;
  out[0] = bins[0] * scale;
  out[size / 2] = bins[size] * scale;
  for (let k = 1; k < size / 2; k++) {
    out[k] = (bins[2 * k] - bins[2 * k + 1]) * scale;
    out[size - k] = (bins[2 * k] + bins[2 * k + 1]) * scale;
  }
}

/** Multiplies bin `k` by gain·exp(i·phase), in place. */
export function rotateBin(bins: Float64Array, k: number, gain: number, phaseRad: number): void {
  multiplyBin(bins, k, gain * Math.cos(phaseRad), gain * Math.sin(phaseRad));
}

/** Multiplies bin `k` by the complex number re + i·im, in place. */
export function multiplyBin(bins: Float64Array, k: number, re: number, im: number): void {
  const oldRe = bins[2 * k];
  bins[2 * k] = oldRe * re - bins[2 * k + 1] * im;
  bins[2 * k + 1] = oldRe * im + bins[2 * k + 1] * re;
}

export function binPower(bins: Float64Array, k: number): number {
  return bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
}

export function binPhaseRad(bins: Float64Array, k: number): number {
  return Math.atan2(bins[2 * k + 1], bins[2 * k]);
}
