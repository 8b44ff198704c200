import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseTypedNumber } from '../../shared/util/numbers';

describe('a typed number', () => {
  it.each([
    [' 65 ', 65],
    ['−3.5', -3.5],
    ['– 3', -3],
    ['12,5', 12.5],
    ['0,125', 0.125],
    ['1.125', 1.125],
    ['-.5', -0.5],
    ['1,6e3', 1600],
    ['1 600', 1600],
    ['1,600.5', 1600.5],
    ['1.600,5', 1600.5],
    ['６５', 65],
  ])('reads %j as %d', (text, value) => expect(parseTypedNumber(text)).toBe(value));

  it.each(['', '-', '1,600', '0x10', 'Infinity', '1e999', '6 5', '1,2,3', '10³', '65 dB'])(
    'gives null for %j',
    (text) => expect(parseTypedNumber(text)).toBeNull(),
  );

  it('reads back every number as JavaScript prints it', () => {
    const numbers = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(
      fc.property(numbers, (value) => parseTypedNumber(String(value)) === value),
      { seed: 1, numRuns: 500 },
    );
  });
});
