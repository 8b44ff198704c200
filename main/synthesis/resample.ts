import { lazy } from '../../shared/lazy';

const ZERO_CROSSINGS = 64;
const POINTS_PER_CROSSING = 1024;
const KAISER_BETA = 11;
/** With this kernel, the stop band starts at the lower Nyquist frequency and the pass band ends at 0.89 of it. */
const CUTOFF = 0.945;

function besselI0(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-17 * total; k++) {
    term *= (x / (2 * k)) ** 2;
    total += term;
  }
  return total;
}

/** Half of a Kaiser-windowed sinc, with a spare zero to interpolate towards. */
const kernel = lazy(() => {
  const peak = besselI0(KAISER_BETA);
  return new Float64Array(ZERO_CROSSINGS * POINTS_PER_CROSSING + 2).map((_, i) => {
    const x = i / POINTS_PER_CROSSING;
    if (x >= ZERO_CROSSINGS) return 0;
    const window = besselI0(KAISER_BETA * Math.sqrt(1 - (x / ZERO_CROSSINGS) ** 2)) / peak;
    return i === 0 ? 1 : (window * Math.sin(Math.PI * x)) / (Math.PI * x);
  });
});

/** Band-limited resampling to `ratio` times as many samples, with no delay. */
export function resample(input: Float64Array, ratio: number): Float64Array {
  const table = kernel();
  const bandwidth = CUTOFF * Math.min(1, ratio);
  const reach = ZERO_CROSSINGS / bandwidth;
  const out = new Float64Array(Math.max(1, Math.round(input.length * ratio)));
  for (let n = 0; n < out.length; n++) {
    const centre = n / ratio;
    const last = Math.min(input.length - 1, Math.floor(centre + reach));
    let total = 0;
    for (let k = Math.max(0, Math.ceil(centre - reach)); k <= last; k++) {
      const position = Math.abs(k - centre) * bandwidth * POINTS_PER_CROSSING;
      const index = position | 0;
      total += input[k] * (table[index] + (position - index) * (table[index + 1] - table[index]));
    }
    out[n] = total * bandwidth;
  }
  return out;
}
