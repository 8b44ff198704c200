import { TWO_PI } from '../../shared/util/units';
import { powerOfTwoAtLeast, realForward } from './fft';

/** Returns the order beyond which every Bessel function of `x` is smaller than 1e-10. */
export function highestBesselOrder(x: number): number {
  return Math.ceil(x + 8 * Math.cbrt(x) + 4);
}

/**
 * Returns the Bessel functions J₀(x), J₁(x), … up to `highestBesselOrder(x)`. By the Jacobi–Anger expansion,
 * the even ones are the cosine series of cos(x·sin θ) and the odd ones the sine series of sin(x·sin θ), so one
 * FFT gives them all.
 */
export function besselFunctions(x: number): Float64Array {
  const count = highestBesselOrder(x) + 1;
  const size = powerOfTwoAtLeast(2 * count + 2);
  const samples = new Float64Array(size).map((_, i) => {
    const angleRad = x * Math.sin((TWO_PI * i) / size);
    return Math.cos(angleRad) + Math.sin(angleRad);
  });
  const bins = realForward(samples);
  return new Float64Array(count).map((_, order) => {
    const coefficient = order % 2 === 0 ? bins[2 * order] : -bins[2 * order + 1];
    return coefficient / size;
  });
}
