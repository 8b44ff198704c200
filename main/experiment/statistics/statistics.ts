import erfc from '@stdlib/math-base-special-erfc';
import { bisect } from '../../../shared/util/bisect';
import { cached } from '../../../shared/util/lazy';

const Z_95 = 1.959964;

/** Returns how many items pass the test. Unlike `filter`, it makes no list of them. */
export function countWhere<T>(items: readonly T[], test: (item: T) => boolean): number {
  return items.reduce((count, item) => (test(item) ? count + 1 : count), 0);
}

export function mean(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

/** Returns the standard deviation with n − 1 in the denominator, or null for fewer than two values. */
export function sampleSd(values: readonly number[]): number | null {
  if (values.length < 2) return null;
  const centre = mean(values);
  const squaredDeviations = values.reduce((total, value) => total + (value - centre) ** 2, 0);
  return Math.sqrt(squaredDeviations / (values.length - 1));
}

/** Wilson's 95 % score interval for a proportion. */
export function wilsonInterval(correct: number, trials: number): { low: number; high: number } {
  const z2 = Z_95 ** 2;
  const centre = (correct + z2 / 2) / (trials + z2);
  const halfWidth = (Z_95 / (trials + z2)) * Math.sqrt((correct * (trials - correct)) / trials + z2 / 4);
  return { low: Math.max(0, centre - halfWidth), high: Math.min(1, centre + halfWidth) };
}

/** An unbiased observer picks the largest of m draws: P = ∫ φ(x − d′) Φ(x)^(m−1) dx (Green and Swets 1966). */
function proportionCorrect(dPrime: number, intervals: number): number {
  const step = 0.25;
  let total = 0;
  for (let x = -6; x <= 6; x += step) {
    const density = Math.exp((-x * x) / 2);
    const pAboveOneOther = erfc(-(x + dPrime) / Math.SQRT2) / 2;
    total += density * pAboveOneOther ** (intervals - 1);
  }
  return (total * step) / Math.sqrt(2 * Math.PI);
}

const cachedDPrimes = new Map<string, number>();

/**
 * Returns d′ for forced choice among `intervals`. A score of all right or all wrong is moved by half a trial,
 * so that d′ stays finite. If that moves it to or past chance, d′ is 0.
 */
export function dPrime(correct: number, trials: number, intervals: number): number {
  const proportion = Math.min(trials - 0.5, Math.max(0.5, correct)) / trials;
  const chance = 1 / intervals;
  if ((proportion - chance) * (correct / trials - chance) <= 0) return 0;
  return cached(cachedDPrimes, `${intervals} ${proportion}`, () =>
    bisect(-8, 8, (d) => proportionCorrect(d, intervals) > proportion, 22),
  );
}
