// A Williams design: each item comes equally often in each place, and equally often after each other item.

/** Returns the number of rows that a full balance of this many items takes. */
export function williamsRowCount(itemCount: number): number {
  if (itemCount <= 2) return Math.max(1, itemCount);
  return itemCount % 2 === 0 ? itemCount : 2 * itemCount;
}

/** Returns the items in the order of one row, counted from 0. The rows repeat. Stored runs rely on these orders. */
export function inWilliamsOrder<T>(items: readonly T[], row: number): T[] {
  const count = items.length;
  const ownRow = row % williamsRowCount(count);
  const ordered = items.map((_, place) => {
    // The first row is 0, 1, n − 1, 2, n − 2 and so on, and each later one adds 1.
    const inFirstRow = place % 2 === 1 ? (place + 1) / 2 : count - place / 2;
    return items[(inFirstRow + ownRow) % count];
  });
  return ownRow < count ? ordered : ordered.reverse();
}
