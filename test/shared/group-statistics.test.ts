import { expect, it } from 'vitest';
import { groupMean } from '../../shared/util/group-statistics';

it('gives the mean and its standard error', () => {
  // The squared deviations from 5 add up to 32, so the standard error is √(32 / 7 / 8) = 0.755929.
  const { mean, standardError, low, high } = groupMean([2, 4, 4, 4, 5, 5, 7, 9], false);
  expect(mean).toBe(5);
  expect(standardError).toBeCloseTo(0.755929, 6);
  expect(low).toBeCloseTo(4.244071, 6);
  expect(high).toBeCloseTo(5.755929, 6);
});

it('gives the geometric mean, with a standard error that is a factor', () => {
  // In decades the values are 0, 1 and 2. Their SD is 1, and 10^(1 / √3) is 3.77858.
  const { mean, standardError, low, high } = groupMean([1, 10, 100], true);
  expect(mean).toBeCloseTo(10, 10);
  expect(standardError).toBeCloseTo(3.77858, 3);
  expect(low).toBeCloseTo(2.6465, 3);
  expect(high).toBeCloseTo(37.7858, 2);
});

it.each([false, true])('gives one value no standard error (geometric: %s)', (isGeometric) => {
  expect(groupMean([3], isGeometric)).toEqual({ mean: 3, standardError: null, low: null, high: null });
});
