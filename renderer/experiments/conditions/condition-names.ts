// A condition that was made from a value is named after it, such as "f=1000, left". That name follows the value.
import type { Condition } from '../../../shared/model/experiments/experiment';
import { freeName } from '../../../shared/model/session-edits';
import { roundOffFloatError } from '../../../shared/util/units';
import type { CellValue, Column } from './columns';

const AS_ABOVE = 'as above';

/** A number, with any of the usual units after it. The last group is the number that a copy has got after its name. */
const NUMBER_IN_NAME =
  /(?<![\p{L}\d.±])(-?\d+(?:\.\d+)?)(?!\d)(?:( ?)(kHz|Hz|ms|dB(?: [A-Z]+)?|°)( \d+$)?)?/gu;

/** Follows a value in a name such as "left, 4 kHz" or "harmonic 6", if just one of its numbers can be that value. */
function withNumberReplaced(name: string, column: Column, from: unknown, to: unknown): string {
  if (typeof from !== 'number' || typeof to !== 'number' || /^Condition \d+$/.test(name)) return name;
  const scaleOf = (unit: string): number => (unit === 'kHz' ? 1000 : 1);
  const matches = [...name.matchAll(NUMBER_IN_NAME)].filter(([, number, , unit = '']) => {
    const isOtherUnit =
      unit && column.unit && !column.unit.startsWith(unit.replace('kHz', 'Hz').split(' ')[0]);
    return !isOtherUnit && Number(number) * scaleOf(unit) === from;
  });
  if (matches.length !== 1) return name;
  const [whole, , space = '', unit = ''] = matches[0];
  const { index } = matches[0];
  const replaced = `${roundOffFloatError(to / scaleOf(unit))}${space}${unit}`;
  return name.slice(0, index) + replaced + name.slice(index + whole.length);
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
