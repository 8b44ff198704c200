// The seeds of random sounds, which all count as noises here.
import type { Stimulus } from './stimulus';
import { isFresh, isRandom } from './stimulus-traits';

/** New seeds stay under this, so that they are short enough to read and to type. */
const SEED_RANGE = 1_000_000;

export function seedsOf(stimuli: readonly Stimulus[]): Set<number> {
  return new Set(stimuli.flatMap((stimulus) => (isRandom(stimulus) ? [stimulus.seed] : [])));
}

/**
 * Returns a seed for a new noise that is not in `taken`, and adds it there. It is computed from the name, so
 * that importing a list again gives the same sounds, and noises from two lists seldom share one.
 */
export function takeSeed(name: string, taken: Set<number>): number {
  let seed = 0;
  for (let i = 0; i < name.length; i++) seed = (seed * 7919 + name.charCodeAt(i)) % SEED_RANGE;
  return takeSeedFrom(seed, taken);
}

function takeSeedFrom(first: number, taken: Set<number>): number {
  let seed = first % SEED_RANGE;
  while (taken.has(seed)) seed++;
  taken.add(seed);
  return seed;
}

/** Returns the stimuli with a seed for each noise that none of `existing` has. */
export function withNewSeeds(stimuli: readonly Stimulus[], existing: readonly Stimulus[]): Stimulus[] {
  const taken = seedsOf(existing);
  return stimuli.map((stimulus) =>
    isRandom(stimulus) ? { ...stimulus, seed: takeSeed(stimulus.name, taken) } : stimulus,
  );
}

/**
 * Gives another seed to each fresh noise that shares its own with a frozen noise or an earlier fresh one.
 * A run stores the result, so rebuilding its trials does not pass through here.
 */
export function withIndependentNoises(stimuli: readonly Stimulus[]): Stimulus[] {
  const taken = seedsOf(stimuli);
  const inUse = seedsOf(stimuli.filter((stimulus) => !isFresh(stimulus)));
  let spareSeed = 0;
  return stimuli.map((stimulus) => {
    if (!isRandom(stimulus) || !stimulus.fresh) return stimulus;
    if (!inUse.has(stimulus.seed)) {
      inUse.add(stimulus.seed);
      return stimulus;
    }
    spareSeed = takeSeedFrom(spareSeed + 1, taken);
    return { ...stimulus, seed: spareSeed };
  });
}
