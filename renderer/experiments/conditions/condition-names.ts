// A condition that was made from a value is named after it, such as "f=1000, left". That name follows the value.
import type { Condition } from '../../../shared/model/experiments/experiment';
import { freeName } from '../../../shared/model/session-edits';
import { parseTypedNumber } from '../../../shared/util/numbers';
import type { CellValue, Column } from './columns';

const AS_ABOVE = 'as above';

/** Follows a value in a name such as "left, 500 Hz" or "40 dB SPL". A bare number may mean anything, and stays. */
function withNumberReplaced(name: string, { unit }: Column, from: unknown, to: unknown): string {
  if (!unit || typeof from !== 'number' || typeof to !== 'number') return name;
  const words = name.split(' ');
  const isValue = (word: string, i: number): boolean =>
    parseTypedNumber(word) === from && words[i + 1]?.replace(/,$/, '') === unit.split(' ')[0];
  const index = words.findIndex(isValue);
  return index < 0 ? name : words.with(index, String(to)).join(' ');
}

/** Returns the condition with a value in a column. If its name gives the old value, it then gives the new one. */
export function withCell(condition: Condition, column: Column, value: CellValue | undefined): Condition {
  const describe = (each: CellValue | undefined): string =>
    each === undefined ? AS_ABOVE : column.describe(each);
  const oldWords = describe(column.valueIn(condition));
  const escaped = oldWords.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  // A copy of a condition has a number after its name, which a new value makes needless.
  const inName = new RegExp(`(?<=^|, )${escaped}(?: \\d+$|(?=$|, ))`);
  const name = inName.test(condition.name)
    ? condition.name.replace(inName, () => describe(value))
    : withNumberReplaced(condition.name, column, column.valueIn(condition), value);
  return { ...column.withValue(condition, value), name };
}

/** Adds a number to each name that an earlier condition has. The one at `editedIndex` counts as the last. */
export function withFreeNames(conditions: Condition[], editedIndex: number = -1): Condition[] {
  const taken = new Set<string>();
  const named = [...conditions];
  const indices = [...conditions.keys()].sort(
    (a, b) => Number(a === editedIndex) - Number(b === editedIndex),
  );
  for (const index of indices) {
    named[index] = { ...conditions[index], name: freeName(conditions[index].name, taken) };
    taken.add(named[index].name);
  }
  return named;
}

/** Returns the conditions without a column. One that was named after that column alone gets a number. */
export function withoutColumn(conditions: Condition[], column: Column): Condition[] {
  const cleared = conditions.map((each) => withCell(each, column, undefined));
  return withFreeNames(
    cleared.map((each, i) => (each.name === AS_ABOVE ? { ...each, name: `Condition ${i + 1}` } : each)),
  );
}
