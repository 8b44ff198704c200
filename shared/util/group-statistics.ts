import { deviation, mean } from 'd3-array';

export interface GroupMean {
  mean: number;
  /** In the values' unit. For a geometric mean it is a factor. Null for one value, as are `low` and `high`. */
  standardError: number | null;
  /** One standard error below the mean, and one above it. */
  low: number | null;
  high: number | null;
}

/**
 * Returns the mean of one or more values, and its standard error: the sample SD over the root of their number.
 * If `isGeometric`, both are taken of the logarithms and converted back, and the values must be positive.
 */
export function groupMean(values: number[], isGeometric: boolean): GroupMean {
  if (values.length === 1) return { mean: values[0], standardError: null, low: null, high: null };
  const scaled = isGeometric ? values.map(Math.log) : values;
  const unscale = (value: number): number => (isGeometric ? Math.exp(value) : value);
  const centre = mean(scaled) ?? NaN;
  const error = (deviation(scaled) ?? NaN) / Math.sqrt(values.length);
  return {
    mean: unscale(centre),
    standardError: unscale(error),
    low: unscale(centre - error),
    high: unscale(centre + error),
  };
}
