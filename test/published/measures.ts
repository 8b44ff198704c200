// Measurements of samples that are scaled as `Ears` are. They share no code with the product.
import { expect } from 'vitest';
import { component, db, levelDbFs, wrapDeg } from '../support/signal';

export const RATE_HZ = 48_000;
export const levelDbSpl = levelDbFs;
export const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
export const mean = (values: number[]) => sum(values) / values.length;
export const framesOf = (ms: number, rateHz = RATE_HZ) => Math.round((ms * rateHz) / 1000);
export const minus = (a: Float64Array, b: Float64Array) => a.map((x, n) => x - b[n]);

export const stretch = (samples: Float64Array, fromMs: number, toMs: number, rateHz = RATE_HZ) =>
  samples.subarray(framesOf(fromMs, rateHz), framesOf(toMs, rateHz));

export function steps(first: number, last: number, step: number) {
  return Array.from({ length: Math.round((last - first) / step) + 1 }, (_, i) => first + i * step);
}

export function expectNear(actual: number | null, expected: number, tolerance: number) {
  expect(Math.abs((actual ?? NaN) - expected), `${actual} is near ${expected}`).toBeLessThan(tolerance);
}

/** The level and the starting phase of a sine that has whole cycles in the samples. */
export function line(samples: Float64Array, frequencyHz: number, rateHz = RATE_HZ) {
  const { amplitude, phaseDeg } = component(samples, frequencyHz, rateHz);
  return { levelDb: db(amplitude), phaseDeg };
}

/**
 * Checks whole periods of a Schroeder complex: its harmonics are equally strong and make up all of it, and their phases
 * are ±π·n(n + 1)/N. The sweep rises if the sign is negative.
 */
export function expectSchroeder(
  periods: Float64Array,
  fundamentalHz: number,
  harmonics: number[],
  sign: number,
) {
  const count = harmonics.length;
  const eachDb = levelDbSpl(periods) - 10 * Math.log10(count);
  for (const n of harmonics) {
    const { levelDb, phaseDeg } = line(periods, n * fundamentalHz);
    expectNear(levelDb, eachDb, 0.01);
    expectNear(wrapDeg(phaseDeg - (sign * 180 * n * (n + 1)) / count), 0, 0.1);
  }
}

/** The radix-2 fast Fourier transform, as its real and imaginary parts. */
function transform(samples: Float64Array, size: number) {
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  for (let n = 0; n < samples.length; n++) {
    let reversed = 0;
    for (let bit = 1; bit < size; bit *= 2) reversed = 2 * reversed + (n & bit ? 1 : 0);
    re[reversed] = samples[n];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half);
      const sin = -Math.sin((Math.PI * k) / half);
      for (let a = k, b = k + half; a < size; a += 2 * half, b += 2 * half) {
        const turnedRe = cos * re[b] - sin * im[b];
        const turnedIm = cos * im[b] + sin * re[b];
        re[b] = re[a] - turnedRe;
        im[b] = im[a] - turnedIm;
        re[a] += turnedRe;
        im[a] += turnedIm;
      }
    }
  }
  return { re, im };
}

/** Returns a function that gives the level between two frequencies. The sound must begin and end smoothly. */
export function bandLevels(samples: Float64Array) {
  const size = 2 ** Math.ceil(Math.log2(samples.length));
  const { re, im } = transform(samples, size);
  return (lowHz: number, highHz: number) => {
    let power = 0;
    for (let k = Math.ceil((lowHz * size) / RATE_HZ); k < (highHz * size) / RATE_HZ; k++)
      power += re[k] ** 2 + im[k] ** 2;
    return 10 * Math.log10((4 * power) / size / samples.length);
  };
}

/** A Hann window that keeps the level. */
export const windowed = (samples: Float64Array) =>
  samples.map((x, n) => Math.sqrt(8 / 3) * x * Math.sin((Math.PI * n) / samples.length) ** 2);

/** The frequency of a tone, by the recurrence x[n − 1] + x[n + 1] = 2·cos(ω)·x[n]. */
export function frequencyHz(x: Float64Array, rateHz = RATE_HZ) {
  let [product, power] = [0, 0];
  for (let n = 1; n < x.length - 1; n++) {
    product += x[n] * (x[n - 1] + x[n + 1]);
    power += x[n] ** 2;
  }
  return (Math.acos(product / power / 2) * rateHz) / (2 * Math.PI);
}
