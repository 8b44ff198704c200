import { greatest, rollup } from 'd3-array';
import type { Random } from '../../../shared/util/random';

/**
 * Returns the items in a random order in which none follows itself, and the first is not `before`. No item may make up
 * more than half of them, rounded up if it is not `before`.
 */
export function shuffledWithoutRepeats(
  items: readonly string[],
  random: Random,
  before: string | null,
): string[] {
  const left = [...items];
  const counts = rollup(
    items,
    (alike) => alike.length,
    (item) => item,
  );
  const result: string[] = [];
  // No count is above this, so the counts need to be searched only when it is close to half of what is left.
  let countBound = items.length;
  const dueItem = (): string | undefined => {
    if (2 * countBound <= left.length) return undefined;
    const [item, count] = greatest(counts, (entry) => entry[1]) as [string, number];
    countBound = count;
    return 2 * count > left.length ? item : undefined;
  };
  while (left.length > 0) {
    const previous = result.at(-1) ?? before;
    const due = dueItem();
    // At least half of what is left is allowed, so few draws are needed.
    let index = Math.floor(random() * left.length);
    while (due === undefined ? left[index] === previous : left[index] !== due) {
      index = Math.floor(random() * left.length);
    }
    const item = left[index];
    left[index] = left[left.length - 1];
    left.pop();
    counts.set(item, Number(counts.get(item)) - 1);
    result.push(item);
  }
  return result;
}
