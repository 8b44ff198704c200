import type { Noise, Stimulus } from './stimulus';

/** New seeds stay under this, so that they are short enough to read and to type. */
const SEED_RANGE = 1_000_000;

export function seedsOf(stimuli: readonly Stimulus[]): Set<number> {
  return new Set(stimuli.flatMap((stimulus) => (stimulus.kind === 'noise' ? [stimulus.seed] : [])));
}

/**
 * Returns a seed for a new noise that is not in `taken`, and adds it there. It is computed from the name, so
 * that importing a list again gives the same sounds, and noises from two lists seldom share one.
 */
export function takeSeed(name: string, taken: Set<number>): number {
  let seed = 0;
  for (let i = 0; i < name.length; i++) seed = (seed * 7919 + name.charCodeAt(i)) % SEED_RANGE;
  while (taken.has(seed)) seed++;
  taken.add(seed);
  return seed;
}

/** Returns the stimuli with a seed for each noise that none of `existing` has. */
export function withNewSeeds(stimuli: readonly Stimulus[], existing: readonly Stimulus[]): Stimulus[] {
  const taken = seedsOf(existing);
  return stimuli.map((stimulus) =>
    stimulus.kind === 'noise' ? { ...stimulus, seed: takeSeed(stimulus.name, taken) } : stimulus,
  );
}

/**
 * Gives another seed to each fresh noise that shares its own with a frozen noise or an earlier fresh one.
 * A run stores the result, so rebuilding its trials does not pass through here.
 */
export function withIndependentNoises(stimuli: readonly Stimulus[]): Stimulus[] {
  const isFresh = (stimulus: Stimulus): stimulus is Noise => stimulus.kind === 'noise' && stimulus.fresh;
  const taken = seedsOf(stimuli);
  const inUse = seedsOf(stimuli.filter((stimulus) => !isFresh(stimulus)));
  return stimuli.map((stimulus) => {
    if (!isFresh(stimulus)) return stimulus;
    if (inUse.has(stimulus.seed)) return { ...stimulus, seed: takeSeed(stimulus.name, taken) };
    inUse.add(stimulus.seed);
    return stimulus;
  });
}
