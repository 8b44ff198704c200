/** Returns the point between `low` and `high` where `isAbove` turns true, to one part in 2^steps. */
export function bisect(low: number, high: number, isAbove: (x: number) => boolean, steps: number): number {
  for (let i = 0; i < steps; i++) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}
