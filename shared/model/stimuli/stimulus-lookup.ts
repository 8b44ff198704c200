// Finds stimuli by name, and the stimuli that they are made from.
import { cached } from '../../util/lazy';
import { kindOf } from '../kinds';
import type { Step } from './steps';
import type { MixPart, Stimulus } from './stimulus';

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

/** Like `inputsOf`, without those that it only refers to, such as the model of a spectrum. */
export function heardInputsOf(stimulus: Stimulus): string[] {
  return kindOf(stimulus).inputs?.heardOf?.(stimulus) ?? inputsOf(stimulus);
}

/** Returns these names, and those of everything that they are made from, as far as `partsOf` leads. */
export function namesWithParts(
  stimuli: Pick<ReadonlyMap<string, Stimulus>, 'get'>,
  names: Iterable<string>,
  partsOf: (stimulus: Stimulus) => string[] = inputsOf,
): Set<string> {
  const needed = new Set(names);
  for (const name of needed) {
    const stimulus = stimuli.get(name);
    if (!stimulus) continue;
    // The outer loop also visits the names that are added here.
    for (const input of partsOf(stimulus)) needed.add(input);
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

/** Returns the named stimuli and all that can sound in them, in the order of use. */
export function heardIn(stimuli: readonly Stimulus[], names: Iterable<string>): Stimulus[] {
  const index = byName(stimuli);
  return [...namesWithParts(index, names, heardInputsOf)].flatMap((name) => index.get(name) ?? []);
}

/** Returns the stimulus in whose unit a level is given. For a pick that is its corpus, or the first of its list. */
export function levelGiverOf(stimuli: readonly Stimulus[], name: string): Stimulus | undefined {
  const index = byName(stimuli);
  const poolOf = (stimulus: Stimulus): string[] =>
    stimulus.kind === 'pick' ? inputsOf({ ...stimulus, unlike: [] }).slice(0, 1) : [];
  return index.get([...namesWithParts(index, [name], poolOf)].at(-1) ?? name);
}

/** Returns the parts of a mix. Any other stimulus has none. */
export function partsOf(stimulus: Stimulus | undefined): MixPart[] {
  return stimulus?.kind === 'mix' ? stimulus.parts : [];
}

/** Returns the steps of a processed stimulus. Any other stimulus has none. */
export function stepsOf(stimulus: Stimulus): Step[] {
  return stimulus.kind === 'processed' ? stimulus.steps : [];
}
