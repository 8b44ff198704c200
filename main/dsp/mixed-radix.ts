import { LRUCache } from 'lru-cache';
import { cached } from '../../shared/util/lazy';
import { TWO_PI } from '../../shared/util/units';

/**
 * A float64 inverse FFT for lengths made of 2, 3 and 5, as most periods are. fft.js takes only powers
 * of two, and the libraries that take other lengths work in float32.
 */
interface Plan {
  /** exp(2πi·k/size) for k below `size`, as re, im, re, im… */
  twiddles: Float64Array;
  work: [Float64Array, Float64Array];
}

const LARGEST_KEPT_PLAN = 2 ** 17;
const plans = new LRUCache<number, Plan>({ max: 8 });

export function isFastLength(size: number): boolean {
  let rest = size / 2;
  for (const factor of [2, 3, 5]) while (rest >= 1 && rest % factor === 0) rest /= factor;
  return rest === 1;
}

function planFor(size: number): Plan {
  const make = (): Plan => ({
    twiddles: new Float64Array(2 * size).map((_, i) =>
      (i % 2 ? Math.sin : Math.cos)((TWO_PI * (i >> 1)) / size),
    ),
    work: [new Float64Array(size), new Float64Array(size)],
  });
  return size > LARGEST_KEPT_PLAN ? make() : cached(plans, size, make);
}

// One Stockham pass for each radix. `run` is the length of a row in array elements, and `span` the
// distance between a butterfly's inputs. Row p's output k is turned by turns[2·k·p·run].

function pass2(x: Float64Array, y: Float64Array, twiddles: Float64Array, run: number, span: number): void {
  for (let row = 0; row < span; row += run) {
    const c = twiddles[2 * row];
    const s = twiddles[2 * row + 1];
    for (let i = row, o = 2 * row; i < row + run; i += 2, o += 2) {
      const re = x[i] - x[i + span];
      const im = x[i + 1] - x[i + span + 1];
      y[o] = x[i] + x[i + span];
      y[o + 1] = x[i + 1] + x[i + span + 1];
      y[o + run] = re * c - im * s;
      y[o + run + 1] = re * s + im * c;
    }
  }
}

function storeTwiddled(y: Float64Array, at: number, re: number, im: number, c: number, s: number): void {
  y[at] = re * c - im * s;
  y[at + 1] = re * s + im * c;
}

function pass3(x: Float64Array, y: Float64Array, twiddles: Float64Array, run: number, span: number): void {
  const sin60 = Math.sqrt(3) / 2;
  for (let row = 0; row < span; row += run) {
    const c1 = twiddles[2 * row];
    const s1 = twiddles[2 * row + 1];
    const c2 = twiddles[4 * row];
    const s2 = twiddles[4 * row + 1];
    for (let i = row, o = 3 * row; i < row + run; i += 2, o += 2) {
      const b = i + span;
      const c = b + span;
      const sumRe = x[b] + x[c];
      const sumIm = x[b + 1] + x[c + 1];
      const midRe = x[i] - sumRe / 2;
      const midIm = x[i + 1] - sumIm / 2;
      const difRe = sin60 * (x[b] - x[c]);
      const difIm = sin60 * (x[b + 1] - x[c + 1]);
      y[o] = x[i] + sumRe;
      y[o + 1] = x[i + 1] + sumIm;
      storeTwiddled(y, o + run, midRe - difIm, midIm + difRe, c1, s1);
      storeTwiddled(y, o + 2 * run, midRe + difIm, midIm - difRe, c2, s2);
    }
  }
}

function pass4(x: Float64Array, y: Float64Array, twiddles: Float64Array, run: number, span: number): void {
  for (let row = 0; row < span; row += run) {
    const c1 = twiddles[2 * row];
    const s1 = twiddles[2 * row + 1];
    const c2 = twiddles[4 * row];
    const s2 = twiddles[4 * row + 1];
    const c3 = twiddles[6 * row];
    const s3 = twiddles[6 * row + 1];
    for (let i = row, o = 4 * row; i < row + run; i += 2, o += 2) {
      const b = i + span;
      const c = b + span;
      const d = c + span;
      const evenRe = x[i] + x[c];
      const evenIm = x[i + 1] + x[c + 1];
      const acRe = x[i] - x[c];
      const acIm = x[i + 1] - x[c + 1];
      const oddRe = x[b] + x[d];
      const oddIm = x[b + 1] + x[d + 1];
      const bdRe = x[b] - x[d];
      const bdIm = x[b + 1] - x[d + 1];
      y[o] = evenRe + oddRe;
      y[o + 1] = evenIm + oddIm;
      storeTwiddled(y, o + run, acRe - bdIm, acIm + bdRe, c1, s1);
      storeTwiddled(y, o + 2 * run, evenRe - oddRe, evenIm - oddIm, c2, s2);
      storeTwiddled(y, o + 3 * run, acRe + bdIm, acIm - bdRe, c3, s3);
    }
  }
}

function pass5(x: Float64Array, y: Float64Array, twiddles: Float64Array, run: number, span: number): void {
  const cos72 = Math.cos(TWO_PI / 5);
  const sin72 = Math.sin(TWO_PI / 5);
  const cos144 = Math.cos((2 * TWO_PI) / 5);
  const sin144 = Math.sin((2 * TWO_PI) / 5);
  for (let row = 0; row < span; row += run) {
    const c1 = twiddles[2 * row];
    const s1 = twiddles[2 * row + 1];
    const c2 = twiddles[4 * row];
    const s2 = twiddles[4 * row + 1];
    const c3 = twiddles[6 * row];
    const s3 = twiddles[6 * row + 1];
    const c4 = twiddles[8 * row];
    const s4 = twiddles[8 * row + 1];
    for (let i = row, o = 5 * row; i < row + run; i += 2, o += 2) {
      const b = i + span;
      const c = b + span;
      const d = c + span;
      const e = d + span;
      const outRe = x[b] + x[e];
      const outIm = x[b + 1] + x[e + 1];
      const beRe = x[b] - x[e];
      const beIm = x[b + 1] - x[e + 1];
      const inRe = x[c] + x[d];
      const inIm = x[c + 1] + x[d + 1];
      const cdRe = x[c] - x[d];
      const cdIm = x[c + 1] - x[d + 1];
      const pRe = x[i] + cos72 * outRe + cos144 * inRe;
      const pIm = x[i + 1] + cos72 * outIm + cos144 * inIm;
      const qRe = x[i] + cos144 * outRe + cos72 * inRe;
      const qIm = x[i + 1] + cos144 * outIm + cos72 * inIm;
      const uRe = sin72 * beRe + sin144 * cdRe;
      const uIm = sin72 * beIm + sin144 * cdIm;
      const vRe = sin144 * beRe - sin72 * cdRe;
      const vIm = sin144 * beIm - sin72 * cdIm;
      y[o] = x[i] + outRe + inRe;
      y[o + 1] = x[i + 1] + outIm + inIm;
      storeTwiddled(y, o + run, pRe - uIm, pIm + uRe, c1, s1);
      storeTwiddled(y, o + 2 * run, qRe - vIm, qIm + vRe, c2, s2);
      storeTwiddled(y, o + 3 * run, qRe + vIm, qIm - vRe, c3, s3);
      storeTwiddled(y, o + 4 * run, pRe + uIm, pIm - uRe, c4, s4);
    }
  }
}

const PASSES = [
  [4, pass4],
  [2, pass2],
  [3, pass3],
  [5, pass5],
] as const;

/** Fills `out` with Σ amplitudes[i] · sin(2π (first + i) n / N + phasesRad[i]). N must be a fast length. */
export function sumOfSines(
  out: Float64Array,
  first: number,
  amplitudes: Float64Array,
  phasesRad: Float64Array,
): void {
  const size = out.length;
  const { twiddles, work } = planFor(size);
  let [x, y] = work;
  x.fill(0);
  // Even samples go in the real part of a transform of half the length, and odd ones in the imaginary part.
  for (let i = 0; i < amplitudes.length; i++) {
    const k = 2 * (first + i);
    const reducedRad = phasesRad[i] - TWO_PI * Math.round(phasesRad[i] / TWO_PI);
    const re = (amplitudes[i] * Math.sin(reducedRad)) / 2;
    const im = (-amplitudes[i] * Math.cos(reducedRad)) / 2;
    const oddRe = re * twiddles[k] - im * twiddles[k + 1];
    const oddIm = re * twiddles[k + 1] + im * twiddles[k];
    x[k] += re - oddIm;
    x[k + 1] += im + oddRe;
    x[size - k] += re + oddIm;
    x[size - k + 1] += oddRe - im;
  }
  let run = 2;
  for (const [radix, pass] of PASSES) {
    for (; (size / run) % radix === 0; run *= radix) {
      pass(x, run * radix === size ? out : y, twiddles, run, size / radix);
      [x, y] = [y, x];
    }
  }
}
