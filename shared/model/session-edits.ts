import { LIMITS } from '../util/limits';
import { Refusal } from '../util/refusal';
import { isPlaylist, mapStimulusNames, stimulusNamesOf } from './experiments/experiment';
import { KIND_DEFINITIONS, kindOf } from './kinds';
import type { Session } from './session';
import { stimulusSchema, type Kind, type LevelUnit, type Stimulus } from './stimuli/stimulus';
import { inputsOf, withParts } from './stimuli/stimulus-lookup';

/** Returns `wanted` if it is not taken, and otherwise adds the first number from 2 that makes it unique. */
export function freeName(wanted: string, taken: ReadonlySet<string>): string {
  let name = wanted.slice(0, LIMITS.nameLength);
  for (let copy = 2; taken.has(name); copy++) name = `${wanted.slice(0, LIMITS.nameLength - 6)} ${copy}`;
  return name;
}

export function namesOf(items: readonly { name: string }[]): Set<string> {
  return new Set(items.map((item) => item.name));
}

/** True if two stimuli differ in nothing but their names. */
export function isSameSound(a: Stimulus, b: Stimulus): boolean {
  return a.kind === b.kind && JSON.stringify({ ...a, name: '' }) === JSON.stringify({ ...b, name: '' });
}

/** Throws a Refusal if the name is empty, too long or taken. */
export function requireFreeName(name: string, items: readonly { name: string }[]): void {
  if (name.trim() === '') throw new Refusal('A name must not be empty.');
  if (name.length > LIMITS.nameLength) {
    throw new Refusal(`A name has at most ${LIMITS.nameLength} characters.`);
  }
  if (items.some((item) => item.name === name)) {
    throw new Refusal(`"${name}" is already in use. Choose another name.`);
  }
}

/** Returns the stimulus with `rename` applied to the names of the stimuli that it is made from. */
export function withPartsRenamed(stimulus: Stimulus, rename: (name: string) => string): Stimulus {
  return kindOf(stimulus).inputs?.renamed(stimulus, rename) ?? stimulus;
}

/** Renames a stimulus, also in the mixes and experiments that use it. Refuses a name that is not free. */
export function renameStimulus(session: Session, from: string, to: string): Session {
  if (from === to) return session;
  requireFreeName(to, session.stimuli);
  const rename = (name: string): string => (name === from ? to : name);
  const earlier = (session.renamedStimuli ?? []).map((each) => ({ ...each, to: rename(each.to) }));
  const isUsed = usersOf(session, new Set([from])).length > 0;
  const renames = [...earlier, ...(isUsed ? [{ from, to }] : [])].filter((each) => each.from !== each.to);
  return {
    ...session,
    renamedStimuli: renames.length > 0 ? renames.slice(-LIMITS.stimuli) : undefined,
    stimuli: session.stimuli.map((each) =>
      withPartsRenamed(each.name === from ? { ...each, name: to } : each, rename),
    ),
    experiments: session.experiments.map((experiment) => mapStimulusNames(experiment, rename)),
  };
}

/**
 * Inserts stimuli after the one named `after`, or at the end. A name that is taken gets a number, also in the
 * added mixes that use it. Returns the new session and the final names. Refuses too many stimuli.
 */
export function addStimuli(
  session: Session,
  added: Stimulus[],
  after?: string,
): { session: Session; names: string[] } {
  if (session.stimuli.length + added.length > LIMITS.stimuli) {
    throw new Refusal(`A session holds at most ${LIMITS.stimuli} stimuli.`);
  }
  const taken = namesOf(session.stimuli);
  const names = added.map(({ name }) => {
    const free = freeName(name, taken);
    taken.add(free);
    return free;
  });
  const renamed = new Map(added.map(({ name }, i) => [name, names[i]]));
  // A part with the mix's own name means the stimulus that had the name first.
  const inserted = added.map((each, i) =>
    withPartsRenamed({ ...each, name: names[i] }, (name) =>
      name === each.name ? name : (renamed.get(name) ?? name),
    ),
  );
  const afterIndex = session.stimuli.findIndex(({ name }) => name === after);
  const index = afterIndex < 0 ? session.stimuli.length : afterIndex + 1;
  const stimuli = [...session.stimuli.slice(0, index), ...inserted, ...session.stimuli.slice(index)];
  return { session: { ...session, stimuli }, names };
}

/** Moves the named items, as a group, to stand before the item now at `index`. */
export function moveItems<T extends { name: string }>(
  items: T[],
  names: ReadonlySet<string>,
  index: number,
): T[] {
  const staying = (part: T[]): T[] => part.filter(({ name }) => !names.has(name));
  const at = Math.max(0, index);
  return [
    ...staying(items.slice(0, at)),
    ...items.filter(({ name }) => names.has(name)),
    ...staying(items.slice(at)),
  ];
}

/** Moves each named item one place up (-1) or down (1), unless the end of the list is in its way. */
export function moveItemsBy<T extends { name: string }>(
  items: readonly T[],
  names: ReadonlySet<string>,
  direction: 1 | -1,
): T[] {
  const moved = direction < 0 ? [...items] : items.toReversed();
  for (let i = 1; i < moved.length; i++) {
    const canMove = names.has(moved[i].name) && !names.has(moved[i - 1].name);
    if (canMove) moved.splice(i - 1, 2, moved[i], moved[i - 1]);
  }
  return direction < 0 ? moved : moved.reverse();
}

/**
 * Removes the stimuli from the session and from its playlists. Mixes and other experiments keep the names.
 */
export function removeStimuli(session: Session, names: ReadonlySet<string>): Session {
  const experiments = session.experiments.map((each) => {
    if (!isPlaylist(each)) return each;
    const counts = Object.entries(each.counts).filter(([name]) => !names.has(name));
    return {
      ...each,
      stimuli: each.stimuli.filter((name) => !names.has(name)),
      counts: Object.fromEntries(counts),
      spaced: each.spaced.filter((name) => !names.has(name)),
    };
  });
  const stimuli = session.stimuli.filter(({ name }) => !names.has(name));
  const renamedStimuli = session.renamedStimuli?.filter(({ to }) => !names.has(to));
  return { ...session, stimuli, experiments, renamedStimuli };
}

/** Returns the names of the other stimuli, and of the experiments, that use any of these stimuli. */
export function usersOf(session: Session, names: ReadonlySet<string>): string[] {
  const stimuli = session.stimuli.filter(
    (each) => !names.has(each.name) && inputsOf(each).some((input) => names.has(input)),
  );
  const experiments = session.experiments.filter((each) =>
    [...stimulusNamesOf(each)].some((name) => names.has(name)),
  );
  return [...stimuli, ...experiments].map(({ name }) => name);
}

/** Throws a Refusal if making the stimulus `user` from `input` would make it contain itself. */
export function requireNoCycle(stimuli: readonly Stimulus[], user: string, input: string): void {
  if (!namesOf(withParts(stimuli, [input])).has(user)) return;
  throw new Refusal(
    `"${input}" ${input === user ? 'is' : 'holds'} this stimulus, so that would make a cycle.`,
  );
}

const START_LEVELS_DB: Record<LevelUnit, number> = { spl: 60, fs: -40, 'pe-spl': 70, hl: 30, a: 60 };
/** A click's power is spread over its silence, so at the usual RMS level its peak would be loud. */
const CLICK_OFFSET_DB = -20;

/** Returns a moderate level for a stimulus that is new, or whose level cannot be converted to a new unit. */
export function startLevelDb(kind: Kind, levelUnit: LevelUnit): number {
  const isRmsOfClick = kind === 'click' && levelUnit !== 'pe-spl';
  return START_LEVELS_DB[levelUnit] + (isRmsOfClick ? CLICK_OFFSET_DB : 0);
}

/** Returns a stimulus with default values. A mix or a pick is made from all `parts`, and a processed stimulus from the first. */
export function newStimulus(kind: Kind, usualUnit: 'spl' | 'fs', parts: string[]): Stimulus {
  if (kind === 'mix' && parts.length > LIMITS.mixSounds) {
    throw new Refusal(`A mix holds at most ${LIMITS.mixSounds} sounds, and ${parts.length} are selected.`);
  }
  const levelUnit = kind === 'click' && usualUnit === 'spl' ? 'pe-spl' : usualUnit;
  if (kind === 'pick') return stimulusSchema.parse({ kind, name: 'pick', stimuli: parts });
  if (kind === 'processed') {
    if (parts.length === 0) throw new Refusal('Select the stimulus to process first.');
    const name = `${parts[0].slice(0, LIMITS.nameLength - 11)}, processed`;
    return stimulusSchema.parse({ kind, name, input: parts[0], levelUnit });
  }
  const rest =
    kind === 'mix'
      ? { parts: parts.map((stimulus) => ({ stimulus })) }
      : { levelUnit, levelDb: startLevelDb(kind, levelUnit) };
  return stimulusSchema.parse({ kind, ...KIND_DEFINITIONS[kind].initialFields, ...rest });
}
