// The constants of the non-uniform FFT (Dutt and Rokhlin, 1993). A frequency between the bins is a Gaussian over the
// nearest ones, which multiplies the signal by a Gaussian in time. If the signal fills at most the half of the FFT
// around its time zero, dividing that out leaves an error under 1e-10.
import { TWO_PI } from '../../shared/util/units';

const VARIANCE_BINS = 2.5;
export const HALF_WIDTH_BINS = 12;

export function binWeight(offsetBins: number): number {
  return Math.exp(-(offsetBins ** 2) / (2 * VARIANCE_BINS));
}

/** `time` is a share of the FFT's length, from −1/4 to 1/4. */
export function timeWeight(time: number): number {
  return Math.sqrt(TWO_PI * VARIANCE_BINS) * Math.exp(-2 * VARIANCE_BINS * (Math.PI * time) ** 2);
}
