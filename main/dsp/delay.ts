// Finds by how much one signal lags another.
import { TWO_PI } from '../../shared/util/units';
import { binPhaseRad, binPower, powerOfTwoAtLeast, realForward, realInverse } from './fft';
import { peak } from './signal';

/** Returns the FFT of the samples, with zeros after them up to `size`. */
export function paddedBins(samples: Float64Array, size: number): Float64Array {
  const padded = new Float64Array(size);
  padded.set(samples);
  return realForward(padded);
}

/** Returns the sum of each FFT times the conjugate of the one before it. Its inverse FFT peaks at their lag. */
export function crossSpectrum(ffts: readonly Float64Array[]): Float64Array {
  const cross = new Float64Array(ffts[0].length);
  for (let i = 1; i < ffts.length; i++) {
    const earlier = ffts[i - 1];
    const later = ffts[i];
    for (let re = 0; re < cross.length; re += 2) {
      cross[re] += later[re] * earlier[re] + later[re + 1] * earlier[re + 1];
      cross[re + 1] += later[re + 1] * earlier[re] - later[re] * earlier[re + 1];
    }
  }
  return cross;
}

/** Returns the angle into −π..π. */
export function wrappedRad(rad: number): number {
  return rad - TWO_PI * Math.round(rad / TWO_PI);
}

/**
 * Returns the lag in a cross spectrum, in frames: the weighted least-squares slope of its phase in these bins. The
 * guess must be within half a cycle of the highest of them.
 */
export function lagFromPhase(cross: Float64Array, binNumbers: Iterable<number>, guessFrames: number): number {
  let moment = 0;
  let weight = 0;
  for (const k of binNumbers) {
    const radPerFrame = (TWO_PI * k) / (cross.length - 2);
    const size = Math.sqrt(binPower(cross, k));
    moment += size * radPerFrame * wrappedRad(binPhaseRad(cross, k) + radPerFrame * guessFrames);
    weight += size * radPerFrame ** 2;
  }
  return weight > 0 ? guessFrames - moment / weight : guessFrames;
}

/** Returns the frame at which `pattern` fits best into the longer `samples`, in either polarity. */
export function bestFitFrame(samples: Float64Array, pattern: Float64Array): number {
  const size = powerOfTwoAtLeast(samples.length);
  const correlation = realInverse(crossSpectrum([pattern, samples].map((each) => paddedBins(each, size))));
  const sizes = correlation.subarray(0, samples.length - pattern.length + 1).map(Math.abs);
  return sizes.indexOf(peak(sizes));
}
