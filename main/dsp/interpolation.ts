import { bisectRight } from 'd3-array';

/** Returns the value at `x`: linear between points, and constant past the ends. `xs` must rise. */
export function interpolateAt(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  const last = xs.length - 1;
  if (x <= xs[0]) return ys[0];
  if (x >= xs[last]) return ys[last];
  const high = bisectRight(xs, x);
  const low = high - 1;
  return ys[low] + ((ys[high] - ys[low]) * (x - xs[low])) / (xs[high] - xs[low]);
}
