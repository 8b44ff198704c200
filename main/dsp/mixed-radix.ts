// A float64 inverse FFT for lengths whose prime factors are 2, 3 and 5, as those of most periods are.
// fft.js takes only powers of two, and the libraries that take other lengths work in float32.
import { LRUCache } from 'lru-cache';
import { cached } from '../../shared/util/lazy';
import { TWO_PI } from '../../shared/util/units';

interface Plan {
  /** exp(2πi·k/size) for k below `size`, as re, im, re, im… */
  twiddles: Float64Array;
  work: [Float64Array, Float64Array];
}

const LARGEST_CACHED_PLAN = 2 ** 17;
const plans = new LRUCache<number, Plan>({ max: 8 });

/** True if `sumOfSines` can fill this length: it is even, and has no prime factor above 5. */
export function isFastLength(size: number): boolean {
  let rest = size / 2;
  for (const factor of [2, 3, 5]) {
    while (rest >= 1 && rest % factor === 0) rest /= factor;
  }
  return rest === 1;
}

function makePlan(size: number): Plan {
  const twiddles = new Float64Array(2 * size);
  for (let k = 0; k < size; k++) {
    const angleRad = (TWO_PI * k) / size;
    twiddles[2 * k] = Math.cos(angleRad);
    twiddles[2 * k + 1] = Math.sin(angleRad);
  }
  return { twiddles, work: [new Float64Array(size), new Float64Array(size)] };
}

function planFor(size: number): Plan {
  return size > LARGEST_CACHED_PLAN ? makePlan(size) : cached(plans, size, () => makePlan(size));
}

// Each function below is one pass of Stockham's FFT, from `x` to `y`. `rowLength` is the length of a row,
// and `span` is the distance between a butterfly's inputs, both in array elements. Output k of row p is
// multiplied by the twiddle factor at twiddles[2·k·p·rowLength]. The butterflies are written out for speed.

function pass2(
  x: Float64Array,
  y: Float64Array,
  twiddles: Float64Array,
  rowLength: number,
  span: number,
): void {
  for (let row = 0; row < span; row += rowLength) {
    const c = twiddles[2 * row];
    const s = twiddles[2 * row + 1];
    for (let i = row; i < row + rowLength; i += 2) {
      const o = i + row;
      const re = x[i] - x[i + span];
      const im = x[i + 1] - x[i + span + 1];
      y[o] = x[i] + x[i + span];
      y[o + 1] = x[i + 1] + x[i + span + 1];
      y[o + rowLength] = re * c - im * s;
      y[o + rowLength + 1] = re * s + im * c;
    }
  }
}

function storeTwiddled(y: Float64Array, at: number, re: number, im: number, c: number, s: number): void {
  y[at] = re * c - im * s;
  y[at + 1] = re * s + im * c;
}

function pass3(
  x: Float64Array,
  y: Float64Array,
  twiddles: Float64Array,
  rowLength: number,
  span: number,
): void {
  const sin60 = Math.sqrt(3) / 2;
  for (let row = 0; row < span; row += rowLength) {
    const c1 = twiddles[2 * row];
    const s1 = twiddles[2 * row + 1];
    const c2 = twiddles[4 * row];
    const s2 = twiddles[4 * row + 1];
    const outputShift = 2 * row;
    for (let i = row; i < row + rowLength; i += 2) {
      const o = i + outputShift;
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
      storeTwiddled(y, o + rowLength, midRe - difIm, midIm + difRe, c1, s1);
      storeTwiddled(y, o + 2 * rowLength, midRe + difIm, midIm - difRe, c2, s2);
    }
  }
}

function pass4(
  x: Float64Array,
  y: Float64Array,
  twiddles: Float64Array,
  rowLength: number,
  span: number,
): void {
  for (let row = 0; row < span; row += rowLength) {
    const c1 = twiddles[2 * row];
    const s1 = twiddles[2 * row + 1];
    const c2 = twiddles[4 * row];
    const s2 = twiddles[4 * row + 1];
    const c3 = twiddles[6 * row];
    const s3 = twiddles[6 * row + 1];
    const outputShift = 3 * row;
    for (let i = row; i < row + rowLength; i += 2) {
      const o = i + outputShift;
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
      storeTwiddled(y, o + rowLength, acRe - bdIm, acIm + bdRe, c1, s1);
      storeTwiddled(y, o + 2 * rowLength, evenRe - oddRe, evenIm - oddIm, c2, s2);
      storeTwiddled(y, o + 3 * rowLength, acRe + bdIm, acIm - bdRe, c3, s3);
    }
  }
}

function pass5(
  x: Float64Array,
  y: Float64Array,
  twiddles: Float64Array,
  rowLength: number,
  span: number,
): void {
  const cos72 = Math.cos(TWO_PI / 5);
  const sin72 = Math.sin(TWO_PI / 5);
  const cos144 = Math.cos((2 * TWO_PI) / 5);
  const sin144 = Math.sin((2 * TWO_PI) / 5);
  for (let row = 0; row < span; row += rowLength) {
    const c1 = twiddles[2 * row];
    const s1 = twiddles[2 * row + 1];
    const c2 = twiddles[4 * row];
    const s2 = twiddles[4 * row + 1];
    const c3 = twiddles[6 * row];
    const s3 = twiddles[6 * row + 1];
    const c4 = twiddles[8 * row];
    const s4 = twiddles[8 * row + 1];
    const outputShift = 4 * row;
    for (let i = row; i < row + rowLength; i += 2) {
      const o = i + outputShift;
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
      storeTwiddled(y, o + rowLength, pRe - uIm, pIm + uRe, c1, s1);
      storeTwiddled(y, o + 2 * rowLength, qRe - vIm, qIm + vRe, c2, s2);
      storeTwiddled(y, o + 3 * rowLength, qRe + vIm, qIm - vRe, c3, s3);
      storeTwiddled(y, o + 4 * rowLength, pRe + uIm, pIm - uRe, c4, s4);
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
  let rowLength = 2;
  for (const [radix, pass] of PASSES) {
    for (; (size / rowLength) % radix === 0; rowLength *= radix) {
      const isLastPass = rowLength * radix === size;
      pass(x, isLastPass ? out : y, twiddles, rowLength, size / radix);
      const previousInput = x;
      x = y;
      y = previousInput;
    }
  }
}
