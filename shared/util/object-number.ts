import { cached } from './lazy';

const numbers = new WeakMap<object, number>();
let objectCount = 0;

/** Returns a number that no other object gets, so that an object can be part of a cache's key. */
export function objectNumber(object: object): number {
  return cached(numbers, object, () => ++objectCount);
}
