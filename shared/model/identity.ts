// An experiment and a condition keep their id when they are renamed, so that their runs stay theirs.
import { z } from 'zod';

export const idSchema = z.string().min(1).max(200).optional();

export interface Identified {
  id?: string;
  name: string;
}

/** Returns an item's id. In a file or a run that gives it none, that is its name. */
export function idOf({ id, name }: Identified): string {
  return id ?? name;
}

/** Returns an id that no item has had before. */
export function newId(): string {
  return crypto.randomUUID();
}

/** True if the item has the id of the one that it was copied from in a text editor, and that one is known by its name. */
function isKnownCopy(item: Identified, idsThatAreNames: ReadonlySet<string>): boolean {
  return item.id !== undefined && item.id !== item.name && idsThatAreNames.has(item.id);
}

/** Gives an id to each item that has none of its own: its name, with a number if that is taken. */
export function withIds<T extends Identified>(items: readonly T[]): T[] {
  const idsThatAreNames = new Set(items.flatMap(({ id, name }) => (id === name ? id : [])));
  const taken = new Set(items.flatMap(({ id }) => id ?? []));
  return items.map((item) => {
    if (item.id !== undefined && !isKnownCopy(item, idsThatAreNames)) return item;
    let id = item.name;
    for (let number = 2; taken.has(id); number++) id = `${item.name}#${number}`;
    taken.add(id);
    return { ...item, id };
  });
}

/** Returns the index of the first item that has the id of an earlier one, or -1. */
export function indexOfRepeatedId(items: readonly Identified[]): number {
  const seen = new Set<string>();
  return items.findIndex((item) => seen.size === seen.add(idOf(item)).size);
}

/** For a schema: refuses a list in which two items have one name. */
export function refuseDuplicateNames(list: { name: string }[], context: z.RefinementCtx): void {
  const seen = new Set<string>();
  list.forEach(({ name }, index) => {
    if (seen.has(name)) {
      context.addIssue({ code: 'custom', path: [index, 'name'], message: 'is used twice; rename one' });
    }
    seen.add(name);
  });
}

/** Follows the name of a deleted experiment in its runs. */
export const DELETED_MARK = ' (deleted)';
