// The order of the stimuli within one pass through a playlist. Each repeat has a pass for each condition.
import { group } from 'd3-array';
import { conditionsOf, type Playlist } from '../../../shared/model/experiments/experiment';
import { shuffled, type Random } from '../../../shared/util/random';
import { shuffledWithoutRepeats } from './no-repeats';

/** Returns how often each stimulus comes in one repeat, in the order in which they are first named. */
export function countsOf({ stimuli, counts }: Playlist): Map<string, number> {
  const result = new Map<string, number>();
  for (const name of stimuli) result.set(name, (result.get(name) ?? 0) + 1);
  for (const [name, count] of Object.entries(counts)) result.set(name, count);
  return result;
}

export function itemsPerPass(playlist: Playlist): number {
  return [...countsOf(playlist).values()].reduce((total, count) => total + count, 0);
}

function passCountOf(playlist: Playlist): number {
  return playlist.repeats * conditionsOf(playlist).length;
}

export function lengthOf(playlist: Playlist): number {
  return itemsPerPass(playlist) * passCountOf(playlist);
}

/** Returns the stimuli that `minBetween` keeps apart: those that are listed as spaced, or else the rarest. */
export function spacedStimuli(playlist: Playlist): Set<string> {
  if (playlist.spaced.length > 0) return new Set(playlist.spaced);
  const counts = [...countsOf(playlist)];
  const leastCount = counts.reduce((least, [, count]) => Math.min(least, count), Infinity);
  return new Set(counts.filter(([, count]) => count === leastCount).map(([name]) => name));
}

/** Splits one pass's items into those that are spaced, and the others. */
function splitRarest(playlist: Playlist): { rare: string[]; others: string[] } {
  // With no spacing to keep, `noRepeats` orders them all together.
  const spaced =
    playlist.noRepeats && playlist.minBetween === 0 && playlist.order !== 'fixed'
      ? new Set()
      : spacedStimuli(playlist);
  const items = [...countsOf(playlist)].flatMap(([name, count]) => Array<string>(count).fill(name));
  return {
    rare: items.filter((name) => spaced.has(name)),
    others: items.filter((name) => !spaced.has(name)),
  };
}

/** Returns the items with each kind at even distances, and the commoner kinds first. */
function spreadEvenly<T>(items: readonly T[]): T[] {
  const groups = [...group(items, (item) => item).values()].sort((a, b) => b.length - a.length);
  const placed = groups.flatMap((alike) => alike.map((item, i) => ({ item, place: (i + 1) / alike.length })));
  return placed.sort((a, b) => a.place - b.place).map(({ item }) => item);
}

function spacingFault(playlist: Playlist): string | null {
  const { minBetween, spaced } = playlist;
  const counts = countsOf(playlist);
  const unlisted = spaced.find((name) => !counts.has(name));
  if (unlisted !== undefined) return `"${unlisted}" is to be kept apart, but the playlist does not play it.`;
  const { rare, others } = splitRarest(playlist);
  const neededCount = minBetween * (passCountOf(playlist) > 1 ? rare.length : rare.length - 1);
  if (others.length >= neededCount) return null;
  return (
    `To keep ${minBetween} others between two of the ${rare.length} ${spaced.length > 0 ? 'spaced' : 'rarest'} stimuli, a repeat needs ${neededCount} others, ` +
    `and it has ${others.length}. Lower that number, or change the counts.`
  );
}

function repeatFault(playlist: Playlist): string | null {
  const hasSeveralPasses = passCountOf(playlist) > 1;
  if (playlist.order === 'fixed') {
    const { names } = orderOfPass(playlist, () => 0, null);
    const repeated = names.find((name, i) => name === (names[i + 1] ?? (hasSeveralPasses && names[0])));
    return repeated === undefined
      ? null
      : `In this fixed order "${repeated}" comes twice in a row. Shuffle it, or reorder it.`;
  }
  const { others } = splitRarest(playlist);
  const mostCount = hasSeveralPasses ? Math.floor(others.length / 2) : Math.ceil(others.length / 2);
  const [tooCommon] = [...group(others, (name) => name)].find(([, alike]) => alike.length > mostCount) ?? [];
  if (tooCommon === undefined) return null;
  const whole = playlist.minBetween > 0 ? 'the sounds that are not spaced' : 'a repeat';
  return `"${tooCommon}" makes up more than half of ${whole}, so it would come twice in a row. Change the counts, or allow that.`;
}

/** Returns why `minBetween` or `noRepeats` cannot be kept, or null if they can. */
export function orderFault(playlist: Playlist): string | null {
  return spacingFault(playlist) ?? (playlist.noRepeats ? repeatFault(playlist) : null);
}

/** `lastOther` is what the next pass must not begin with, among the stimuli that are not spaced. */
export interface PassOrder {
  names: string[];
  lastOther: string | null;
}

/** Returns the stimuli of one pass, in order. `before` is the `lastOther` of the pass before it. There must be no `orderFault`. */
export function orderOfPass(playlist: Playlist, random: Random, before: string | null): PassOrder {
  const { stimuli, counts, minBetween, order } = playlist;
  const avoidsRepeats = playlist.noRepeats && order !== 'fixed';
  if (minBetween === 0 && Object.keys(counts).length === 0 && !avoidsRepeats) {
    return { names: order !== 'fixed' ? shuffled(stimuli, random) : stimuli, lastOther: null };
  }
  const arrange = <T>(items: T[]): T[] => (order !== 'fixed' ? shuffled(items, random) : spreadEvenly(items));
  const split = splitRarest(playlist);
  const rare = arrange(split.rare);
  const others = avoidsRepeats ? shuffledWithoutRepeats(split.others, random, before) : arrange(split.others);
  // Others before the first rare one keep it apart from the last one of the repeat before.
  const leadingCount = others.length >= minBetween * rare.length ? minBetween : 0;
  const freeCount = others.length - leadingCount - minBetween * (rare.length - 1);
  const areRare = arrange([...Array<boolean>(freeCount).fill(false), ...rare.map(() => true)]);
  const result: string[] = [];
  let rareCount = 0;
  let otherCount = 0;
  for (const isRare of areRare) {
    const spacingCount = rareCount === 0 ? leadingCount : minBetween;
    const endCount = otherCount + (isRare ? spacingCount : 1);
    for (const name of others.slice(otherCount, endCount)) result.push(name);
    otherCount = endCount;
    if (!isRare) continue;
    result.push(rare[rareCount]);
    rareCount += 1;
  }
  return { names: result, lastOther: others.at(-1) ?? null };
}
