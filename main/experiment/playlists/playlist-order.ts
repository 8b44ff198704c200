// The order of the stimuli within one repeat of a playlist.
import { group } from 'd3-array';
import type { Playlist } from '../../../shared/model/experiment';
import { shuffled, type Random } from '../../../shared/util/random';

/** Returns how often each stimulus comes in one repeat, in the order in which they are first named. */
export function countsOf({ stimuli, counts }: Playlist): Map<string, number> {
  const result = new Map<string, number>();
  for (const name of stimuli) result.set(name, (result.get(name) ?? 0) + 1);
  for (const [name, count] of Object.entries(counts)) result.set(name, count);
  return result;
}

export function itemsPerRepeat(playlist: Playlist): number {
  return [...countsOf(playlist).values()].reduce((total, count) => total + count, 0);
}

/** Splits one repeat's items into those of the rarest stimuli, which may be several, and the others. */
function splitRarest(playlist: Playlist): { rare: string[]; others: string[] } {
  const counts = countsOf(playlist);
  const leastCount = [...counts.values()].reduce((a, b) => Math.min(a, b), Infinity);
  const items = [...counts].flatMap(([name, count]) => Array<string>(count).fill(name));
  return {
    rare: items.filter((name) => counts.get(name) === leastCount),
    others: items.filter((name) => counts.get(name) !== leastCount),
  };
}

/** Returns the items with each kind at even distances, and the commoner kinds first. */
function spreadEvenly<T>(items: readonly T[]): T[] {
  const groups = [...group(items, (item) => item).values()].sort((a, b) => b.length - a.length);
  const placed = groups.flatMap((alike) => alike.map((item, i) => ({ item, place: (i + 1) / alike.length })));
  return placed.sort((a, b) => a.place - b.place).map(({ item }) => item);
}

/** Returns why `minBetween` cannot be kept, or null if it can. */
export function spacingFault(playlist: Playlist): string | null {
  const { minBetween, repeats } = playlist;
  const { rare, others } = splitRarest(playlist);
  const neededCount = minBetween * (repeats > 1 ? rare.length : rare.length - 1);
  if (others.length >= neededCount) return null;
  return (
    `To keep ${minBetween} others between two of the ${rare.length} rarest stimuli, a repeat needs ${neededCount} others, ` +
    `and it has ${others.length}. Lower that number, or change the counts.`
  );
}

/** Returns the stimuli of one repeat, in order. The playlist must have no `spacingFault`. */
export function orderOfRepeat(playlist: Playlist, random: Random): string[] {
  const { stimuli, counts, minBetween, order } = playlist;
  if (minBetween === 0 && Object.keys(counts).length === 0) {
    return order === 'shuffled' ? shuffled(stimuli, random) : stimuli;
  }
  const arrange = <T>(items: T[]): T[] =>
    order === 'shuffled' ? shuffled(items, random) : spreadEvenly(items);
  const split = splitRarest(playlist);
  const rare = arrange(split.rare);
  const others = arrange(split.others);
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
  return result;
}
