import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/** Uniform draws from [0, 1). */
export type Random = () => number;

/**
 * A seed that depends on every key. Each use of chance derives its own, so that any trial can be
 * drawn without the ones before it. Stored runs rely on this mixing (MurmurHash3's finaliser).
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

export function seeded(...keys: number[]): Random {
  const generator = xoroshiro128plusFromState([0, 1, 2, 3].map((word) => deriveSeed(word, ...keys) | 0));
  return () => uniformFloat64(generator);
}

export function shuffled<T>(items: readonly T[], random: Random): T[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [result[i], result[j]] = [result[j], result[i]];
  }
  return result;
}
