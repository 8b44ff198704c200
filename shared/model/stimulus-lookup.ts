// Finds stimuli by name, and the stimuli that they are made from.
import { cached } from '../util/lazy';
import { kindOf } from './kinds';
import type { Stimulus } from './stimulus';

interface StimulusIndex {
  byName: ReadonlyMap<string, Stimulus>;
  places: ReadonlyMap<string, number>;
}

/** A list of stimuli is never changed in place. A playlist looks into a long one for each of its sounds. */
const indexes = new WeakMap<readonly Stimulus[], StimulusIndex>();

function indexOf(stimuli: readonly Stimulus[]): StimulusIndex {
  return cached(indexes, stimuli, () => ({
    byName: new Map(stimuli.map((stimulus) => [stimulus.name, stimulus])),
    places: new Map(stimuli.map(({ name }, place) => [name, place])),
  }));
}

/** Returns the stimuli by their names. Only the first call for a list takes time. */
export function byName(stimuli: readonly Stimulus[]): ReadonlyMap<string, Stimulus> {
  return indexOf(stimuli).byName;
}

/** Returns the names of the stimuli that this one is made from. */
export function inputsOf(stimulus: Stimulus): string[] {
  return kindOf(stimulus).inputs?.namesOf(stimulus) ?? [];
}

/** Returns these names, and those of everything that they are made from. */
export function namesWithParts(stimuli: ReadonlyMap<string, Stimulus>, names: Iterable<string>): Set<string> {
  const needed = new Set(names);
  for (const name of needed) {
    const stimulus = stimuli.get(name);
    if (!stimulus) continue;
    // The outer loop also visits the names that are added here.
    for (const input of inputsOf(stimulus)) needed.add(input);
  }
  return needed;
}

/** Returns the named stimuli and everything that they are made from, in the order of `stimuli`. */
export function withParts(stimuli: readonly Stimulus[], names: Iterable<string>): Stimulus[] {
  const index = indexOf(stimuli);
  const needed = namesWithParts(index.byName, names);
  const places = [...needed].flatMap((name) => index.places.get(name) ?? []);
  return places.sort((a, b) => a - b).map((place) => stimuli[place]);
}

/** Like `withParts`, in the order of the names, and then in the order of the parts. */
export function inOrderOfUse(stimuli: readonly Stimulus[], names: Iterable<string>): Stimulus[] {
  const index = byName(stimuli);
  return [...namesWithParts(index, names)].flatMap((name) => index.get(name) ?? []);
}
