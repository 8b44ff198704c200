import { InvalidArgumentError, Option } from 'commander';
import { Refusal } from '../../../shared/util/refusal';

/** The option that picks one of several sound cards with the rig's name. */
export function cardOption(): Option {
  return new Option(
    '--card <n>',
    'which of several cards with the rig’s name, in the order of "devices"',
  ).argParser(numberIn(1, 100, true));
}

/** Returns the item of that name. Throws a Refusal that lists the names if there is none. */
export function findByName<T extends { name: string }>(items: T[], name: string, noun: string): T {
  const item = items.find((each) => each.name === name);
  if (item) return item;
  const names = items.slice(0, 30).map((each) => `"${each.name}"`);
  throw new Refusal(`The session has no ${noun} called "${name}". It has ${names.join(', ') || 'none'}.`);
}

/** Returns a parser for an option that takes a number from `least` to `most`. */
export function numberIn(least: number, most: number, whole: boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    const isInRange = value >= least && value <= most;
    if (isInRange && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${whole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
}

/** Parses a repeated KEY=VALUE option, and returns all pairs so far. */
export function collectPairs(text: string, gathered: Record<string, string> = {}): Record<string, string> {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must have the form KEY=VALUE.');
  return { ...gathered, [text.slice(0, at)]: text.slice(at + 1) };
}
