// Experiments name the parts of a mix, the steps and their points by number, so they must follow a new numbering.
import { Refusal } from '../../util/refusal';
import { parseOrRefuse } from '../../util/validation';
import { mapAddresses } from './addresses';
import { addressesOf } from './experiment';
import { getField, withValueAt } from '../stimuli/fields';
import type { Session } from '../session';
import { stimulusSchema, type Stimulus } from '../stimuli/stimulus';
import type { Address } from './variables';

/** A list in a stimulus, such as `parts` or `steps.2.points`. */
export interface NumberedList {
  stimulus: Stimulus;
  field: string;
}

/** Returns the item of this list that an address names, or undefined if it names none. */
function itemAt(
  address: Address,
  { stimulus, field }: NumberedList,
): { index: number; key: string } | undefined {
  const isInList =
    'stimulus' in address && address.stimulus === stimulus.name && address.field.startsWith(`${field}.`);
  if (!isInList) return undefined;
  const [number, ...rest] = address.field.slice(field.length + 1).split('.');
  return { index: Number(number) - 1, key: rest.join('.') };
}

/** Returns the names of the experiments that vary or set a field of an item: the field `key`, or else any. */
export function experimentsSettingItem(
  session: Session,
  list: NumberedList,
  index: number,
  key?: string,
): string[] {
  const isOfItem = (address: Address): boolean => {
    const item = itemAt(address, list);
    return item?.index === index && (key === undefined || item.key === key);
  };
  return session.experiments.filter((each) => addressesOf(each).some(isOfItem)).map(({ name }) => name);
}

/**
 * Replaces a list with one in which items are moved, removed or added. Experiments go on naming the same items, which
 * are the same objects. Throws a Refusal if one of them varies or sets a field of an item that is gone.
 */
export function withItems(session: Session, list: NumberedList, items: readonly object[]): Session {
  const { stimulus, field } = list;
  const oldItems = getField(stimulus, field) as unknown as object[];
  const newIndexes = oldItems.map((item) => items.indexOf(item));
  const noun = field.replace(/^.*\.|s$/g, '');
  for (const [index, newIndex] of newIndexes.entries()) {
    const [user] = newIndex < 0 ? experimentsSettingItem(session, list, index) : [];
    if (user === undefined) continue;
    throw new Refusal(
      `“${user}” varies or sets a field of ${noun} ${index + 1}. Change that experiment first.`,
    );
  }
  const follow = <T extends Address>(address: T): T => {
    const item = itemAt(address, list);
    const newIndex = item && newIndexes.at(item.index);
    return newIndex === undefined ? address : { ...address, field: `${field}.${newIndex + 1}.${item?.key}` };
  };
  const changed = parseOrRefuse(stimulusSchema, withValueAt(stimulus, field.split('.'), items));
  return {
    ...session,
    stimuli: session.stimuli.map((each) => (each.name === stimulus.name ? changed : each)),
    experiments: session.experiments.map((each) => mapAddresses(each, follow)),
  };
}
