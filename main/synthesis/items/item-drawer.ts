// Draws the items of a run, trial by trial.
import { min } from 'd3-array';
import type { DrawnItems } from '../../../shared/model/stimuli/pick';
import type { ItemPick, Pooled, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { heardInputsOf, namesWithParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import type { Random } from '../../../shared/util/random';
import { chooseItems, inOrderOfChoice, type Preference, type Slot } from './choose-items';
import type { Item } from './corpus';
import { Pools } from './pools';

/** How often each item has been used, by its key. */
type Counts = Map<string, number>;

/** Yields the items in random order. It draws only as many random numbers as items are taken. */
function* inRandomOrder(items: readonly Item[], random: Random): Iterable<Item> {
  const rest = [...items];
  while (rest.length > 0) {
    const [item] = rest.splice(Math.floor(random() * rest.length), 1);
    yield item;
  }
}

/** Yields the items in groups that have been used equally often, from the least used up. */
function* byUse(items: readonly Item[], countOf: (item: Item) => number): Iterable<Item[]> {
  let rest = items;
  while (rest.length > 0) {
    const least = min(rest, countOf);
    yield rest.filter((item) => countOf(item) === least);
    rest = rest.filter((item) => countOf(item) !== least);
  }
}

function drawRuleOf(pooled: Pooled): ItemPick['draw'] {
  return pooled.kind === 'pick' ? pooled.draw : 'shuffled';
}

function isPerInterval(pooled: Pooled): boolean {
  return pooled.kind === 'pick' && pooled.per === 'interval';
}

/** Returns the picks that can sound in a stimulus. With `keyOf`, a list leads only to the item that was chosen. */
function pooledIn(
  pools: Pools,
  name: string | null,
  keyOf?: (pooled: Pooled) => string | undefined,
): Pooled[] {
  const partsOf = (stimulus: Stimulus): string[] => {
    const heard = heardInputsOf(stimulus);
    return keyOf && isPooled(stimulus) ? heard.filter((each) => each === keyOf(stimulus)) : heard;
  };
  const names = namesWithParts(pools.stimuli, name === null ? [] : [name], partsOf);
  return [...names].flatMap((each) => pools.stimuli.get(each) ?? []).filter(isPooled);
}

/** Returns what must be chosen for a trial whose intervals hold these stimuli, in the order of choice. */
export function slotsOf(pools: Pools, played: readonly (string | null)[]): Slot[] {
  const all = played.flatMap((name, interval) =>
    pooledIn(pools, name).map((pooled) => ({ pooled, interval: isPerInterval(pooled) ? interval : null })),
  );
  const distinct = new Map(all.map((slot) => [`${slot.interval} ${slot.pooled.name}`, slot]));
  return inOrderOfChoice(pools, [...distinct.values()]);
}

/** Returns what a trial logs of the items that `prefer` leads to, or undefined if it has no pick. */
export function itemsPreferred(
  pools: Pools,
  played: readonly (string | null)[],
  prefer: (slots: readonly Slot[]) => Preference,
): DrawnItems | undefined {
  const slots = slotsOf(pools, played);
  if (slots.length === 0) return undefined;
  const chosen = chooseItems(pools, slots, prefer(slots));
  const logged = new Map<string, DrawnItems[string]>();
  for (const [interval, name] of played.entries()) {
    const keyOf = (pooled: Pooled): string =>
      chosen[slots.findIndex((slot) => slot.pooled === pooled && (slot.interval ?? interval) === interval)]
        .key;
    for (const pooled of pooledIn(pools, name, keyOf)) {
      const earlier = (logged.get(pooled.name) ?? played.map(() => null)) as (string | null)[];
      logged.set(pooled.name, isPerInterval(pooled) ? earlier.with(interval, keyOf(pooled)) : keyOf(pooled));
    }
  }
  return Object.fromEntries(logged);
}

/** Its state follows from the items that it is told of, so a run resumes by noting those of its journal. */
export class ItemDrawer {
  /** By the id of the pool. */
  private readonly counts = new Map<string, Counts>();

  /**
   * Returns the items for a trial whose intervals hold these stimuli, and changes nothing. Stored runs resume by the
   * order of its draws, so that must never change. Throws a Refusal if a pool cannot be used.
   */
  draw(pools: Pools, played: readonly (string | null)[], random: Random): DrawnItems | undefined {
    const { counts } = this;
    return itemsPreferred(
      pools,
      played,
      (slots) =>
        function* ({ pooled }, { id, items }, chosen) {
          const rule = drawRuleOf(pooled);
          if (rule === 'random') return yield* inRandomOrder(items, random);
          const used = counts.get(id);
          const inThisTrial = chosen.filter((_, i) => slots[i].pooled === pooled);
          const countOf = (item: Item): number =>
            (used?.get(item.key) ?? 0) + inThisTrial.filter((other) => other === item).length;
          for (const alike of byUse(items, countOf)) {
            yield* rule === 'in-order' ? alike : inRandomOrder(alike, random);
          }
        },
    );
  }

  /** Counts the items of a trial as used. A list that is played in order waits for a trial that was lost. */
  note(pools: Pools, items: DrawnItems | undefined, isLost = false): void {
    for (const [name, keys] of Object.entries(items ?? {})) {
      const pooled = pools.stimuli.get(name);
      if (!pooled || !isPooled(pooled) || (isLost && drawRuleOf(pooled) === 'in-order')) continue;
      const used = cached(this.counts, pools.poolOf(pooled).id, (): Counts => new Map());
      for (const key of [keys].flat()) {
        if (key !== null) used.set(key, (used.get(key) ?? 0) + 1);
      }
    }
  }

  copy(): ItemDrawer {
    const other = new ItemDrawer();
    for (const [id, used] of this.counts) other.counts.set(id, new Map(used));
    return other;
  }
}
