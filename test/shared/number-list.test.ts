import { expect, it } from 'vitest';
import { parseNumbers } from '../../shared/util/number-list';

it.each([
  ['1,000, 2,000', [1000, 2000]],
  ['500, 1,000, 1,500', [500, 1000, 1500]],
  ['0,5 1,5', [0.5, 1.5]],
  ['0,5 1 2', [0.5, 1, 2]],
  ['12,25 12,75', [12.25, 12.75]],
  ['0:0,5:1 2,5', [0, 0.5, 1, 2.5]],
  ['50, 100, 200,', [50, 100, 200]],
  ['8,4,2', [8, 4, 2]],
  ['125,250,500', [125, 250, 500]],
  ['500,1000', [500, 1000]],
  ['0.5,1.5', [0.5, 1.5]],
  ['-1,-0.5, 0', [-1, -0.5, 0]],
])('reads %s', (text, numbers) => expect(parseNumbers(text)).toEqual(numbers));

it.each([
  '1,000',
  '0,5',
  '12,500',
  '1,500, 2,500',
  '1,000 2,000',
  '1,000,2,000',
  '0,5, 1,5',
  '0:0,5:2',
  '8,4 2',
  '1,600;',
])('asks about the comma in %s', (text) =>
  expect(() => parseNumbers(text)).toThrow(/What does the comma in/),
);

it('asks about thousands that a space sets apart', () => {
  expect(() => parseNumbers('1 000, 2 000')).toThrow('Is "000" the end of a longer number?');
});
