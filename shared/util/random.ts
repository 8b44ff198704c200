import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/** Uniform draws from [0, 1). */
export type Random = () => number;

/**
 * Returns a 32-bit seed that depends on every key. Each random choice derives its own seed, so that any trial
 * can be drawn without the ones before it. The mixing is MurmurHash3’s finaliser. Stored runs rely on it, so
 * it must never change.
 */
export function deriveSeed(...keys: number[]): number {
  let hash = 0x9e3779b9;
  for (const key of keys) {
    hash = (hash ^ key) + 0x7f4a7c15;
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return hash >>> 0;
}

/** Returns a random number generator. The same keys always give the same numbers. */
export function seededRandom(...keys: number[]): Random {
  const state = [0, 1, 2, 3].map((word) => deriveSeed(word, ...keys) | 0);
  const generator = xoroshiro128plusFromState(state);
  return () => uniformFloat64(generator);
}

/** Returns a copy in random order (the Fisher–Yates shuffle). */
export function shuffled<T>(items: readonly T[], random: Random): T[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    const item = result[i];
    result[i] = result[j];
    result[j] = item;
  }
  return result;
}
