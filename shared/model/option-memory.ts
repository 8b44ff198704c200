// Choosing an option, such as a task or a trajectory, resets other fields. Choosing the old one again brings them back.
import { cached } from '../util/lazy';

type Fields = Record<string, unknown>;

interface Memory {
  /** For each option that was left, the fields as they stood then, without those that were edited since. */
  byOption: Map<unknown, Map<string, unknown>>;
  /** The item just after its last change of option. */
  latest: Fields;
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** Remembers what the items of one kind held under each value of one option. */
export class OptionMemory<T extends object> {
  private readonly byOwner = new Map<string, Memory>();

  constructor(private readonly optionOf: (item: T) => unknown) {}

  /**
   * Takes an item before and after a change of the option. Returns it as it was when it last had the new option, apart
   * from what the user has edited since. `owner` tells one item from another.
   */
  recall(owner: string, before: T, after: T): T {
    const old = before as Fields;
    const memory = cached(this.byOwner, owner, (): Memory => ({ byOption: new Map(), latest: old }));
    const edited = Object.keys({ ...memory.latest, ...old }).filter(
      (field) => !isSame(old[field], memory.latest[field]),
    );
    for (const fields of memory.byOption.values()) for (const field of edited) fields.delete(field);
    memory.byOption.set(this.optionOf(before), new Map(Object.entries(old)));
    const merged: T = { ...after, ...Object.fromEntries(memory.byOption.get(this.optionOf(after)) ?? []) };
    // An undo may have changed the option itself in between.
    const recalled = this.optionOf(merged) === this.optionOf(after) ? merged : after;
    memory.latest = recalled as Fields;
    return recalled;
  }
}
