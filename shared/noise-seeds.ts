import type { Stimulus } from './stimulus';

/** Seeds that are handed out stay under this, so that they are short enough to read and to type. */
const SEED_RANGE = 1_000_000;

export function seedsOf(stimuli: readonly Stimulus[]): Set<number> {
  return new Set(stimuli.flatMap((stimulus) => (stimulus.kind === 'noise' ? [stimulus.seed] : [])));
}

/**
 * Returns a seed for a new noise that is not in `taken`, and adds it there. It follows from the name, so
 * that importing a list again gives the same sounds, and noises from two lists seldom share one.
 */
export function takeSeed(name: string, taken: Set<number>): number {
  let seed = 0;
  for (let i = 0; i < name.length; i++) seed = (seed * 7919 + name.charCodeAt(i)) % SEED_RANGE;
  while (taken.has(seed)) seed++;
  taken.add(seed);
  return seed;
}
