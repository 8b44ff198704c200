// Chooses an item for each pick of a trial, so that every `unlike` holds.
import { labelKey } from '../../../shared/model/stimuli/pick';
import type { ItemPick, Pooled, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { namesWithParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { Refusal } from '../../../shared/util/refusal';
import type { Item } from './corpus';
import { Pools, type Pool } from './pools';

/** One item that is to be chosen. `interval` counts from 0, and is null for a pick that is drawn once a trial. */
export interface Slot {
  pooled: Pooled;
  interval: number | null;
}

/** Returns the items of a slot's pool from the most wanted to the least. `chosen` are those of the slots before it. */
export type Preference = (slot: Slot, pool: Pool, chosen: readonly Item[]) => Iterable<Item>;

/** The search gives up after this many items. A demand that so few combinations meet is a mistake too. */
const MOST_TRIES = 1_000_000;

function rulesOf(stimulus: Stimulus): ItemPick['unlike'] {
  return stimulus.kind === 'pick' ? stimulus.unlike : [];
}

/** Returns the labels in which the items of two slots must differ. A rule of either counts. */
function labelsToDiffer(a: Slot, b: Slot): string[] {
  if (a.interval !== null && b.interval !== null && a.interval !== b.interval) return [];
  const about = (own: Slot, other: Slot): string[] =>
    rulesOf(own.pooled).flatMap(({ pick, by }) => (pick === other.pooled.name ? by : []));
  return [...about(a, b), ...about(b, a)].map(labelKey);
}

export function differIn(a: Item, b: Item, labels: readonly string[]): boolean {
  return labels.every((label) => a.labels.get(label) !== b.labels.get(label));
}

/** Returns a pick, and all the picks that it must differ from, directly or through others. */
export function withUnlikePicks(pools: Pools, pooled: Pooled): Pooled[] {
  const names = namesWithParts(pools.stimuli, [pooled.name], (each) => rulesOf(each).map(({ pick }) => pick));
  return [...names].flatMap((name) => pools.stimuli.get(name) ?? []).filter(isPooled);
}

/** Returns the slots with each pick after those that it must differ from. Otherwise they keep their order. */
export function inOrderOfChoice(pools: Pools, slots: readonly Slot[]): Slot[] {
  const counts = new Map(slots.map((slot) => [slot, withUnlikePicks(pools, slot.pooled).length]));
  return slots.toSorted((a, b) => Number(counts.get(a)) - Number(counts.get(b)));
}

/**
 * Returns an item for each slot. Each gets the item that it prefers, among those that leave one for every later slot.
 * Throws a Refusal if there is no such choice.
 */
export function chooseItems(pools: Pools, slots: readonly Slot[], prefer: Preference): Item[] {
  const labels = slots.map((a) => slots.map((b) => (a === b ? [] : labelsToDiffer(a, b))));
  const chosen: Item[] = [];
  let tryCount = 0;
  let hardest = 0;

  function fillFrom(index: number): boolean {
    if (index === slots.length) return true;
    hardest = Math.max(hardest, index);
    const ownLabels = [...new Set(labels[index].flat())];
    // Items that agree in those labels fail alike.
    const failed = new Set<string>();
    for (const item of prefer(slots[index], pools.poolOf(slots[index].pooled), chosen)) {
      tryCount++;
      if (tryCount > MOST_TRIES) return false;
      if (!chosen.every((other, i) => differIn(item, other, labels[index][i]))) continue;
      const values = JSON.stringify(ownLabels.map((label) => item.labels.get(label)));
      if (failed.has(values)) continue;
      chosen.push(item);
      if (fillFrom(index + 1)) return true;
      chosen.pop();
      failed.add(values);
    }
    return false;
  }

  if (fillFrom(0)) return chosen;
  const demands = slots.slice(0, hardest).flatMap(({ pooled }, i) => {
    const by = labels[hardest][i];
    return by.length > 0 ? `from "${pooled.name}" in ${by.map((label) => `"${label}"`).join(' and ')}` : [];
  });
  throw new Refusal(
    `No item of its pool can differ ${[...new Set(demands)].join(', and ')}. Widen the pools, or ask for less.`,
    { stimulus: slots[hardest].pooled.name, field: 'unlike' },
  );
}

/** Returns the item that a pick stands for outside a run: the first that its rules allow. */
export function firstItemOf(pools: Pools, pooled: Pooled): Item {
  const picks = withUnlikePicks(pools, pooled);
  // Picks that name each other must come in one order, whichever of them is asked for.
  const names = picks.length > 1 ? [...pools.stimuli.keys()] : [];
  picks.sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
  const slots = inOrderOfChoice(
    pools,
    picks.map((each) => ({ pooled: each, interval: null })),
  );
  const items = chooseItems(pools, slots, (_, pool) => pool.items);
  return items[slots.findIndex((slot) => slot.pooled.name === pooled.name)];
}
