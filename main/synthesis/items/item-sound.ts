// Turns a corpus or a pick into the sound of one item.
import { itemIn, type DrawnItems } from '../../../shared/model/stimuli/pick';
import type { ItemPick, Pooled, Sound, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { hasOwnSettings, isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { Refusal } from '../../../shared/util/refusal';
import { firstItemOf } from './choose-items';
import { Pools } from './pools';

function requireLevelReplaceable(pools: Pools, pick: ItemPick): void {
  const listed = pick.stimuli.map((name) => pools.stored(name));
  const units = new Set(listed.filter(hasOwnSettings).map(({ levelUnit }) => levelUnit));
  const mix = listed.find(({ kind }) => kind === 'mix');
  if (!mix && units.size <= 1) return;
  const cause = mix
    ? `"${mix.name}" is a mix, and has no level to replace`
    : 'Its stimuli have different level units, so one level cannot stand for all';
  throw new Refusal(`${cause}. Clear the pick’s level.`, { stimulus: pick.name, field: 'levelDb' });
}

/**
 * Returns the item with this key as a sound under the pick's own name. With no key it is the item that has been drawn,
 * or else the first. Throws a Refusal if the pool cannot be used.
 */
export function itemSound(pools: Pools, pooled: Pooled, key?: string, users: readonly string[] = []): Sound {
  const { name } = pooled;
  if (users.includes(name)) {
    const message = `These picks form a cycle: ${[...users, name].join(' → ')}. Remove one link.`;
    throw new Refusal(message, { stimulus: name });
  }
  const stimulus = pools.stimulusOf(pooled, key ?? pooled.drawn ?? firstItemOf(pools, pooled).key);
  const sound = isPooled(stimulus) ? itemSound(pools, stimulus, undefined, [...users, name]) : stimulus;
  if (pooled.kind === 'corpus' || pooled.levelDb === null) return { ...sound, name };
  requireLevelReplaceable(pools, pooled);
  if (sound.kind !== 'mix') return { ...sound, name, levelDb: pooled.levelDb };
  throw new Refusal('Its item is a mix, and has no level to replace. Clear the pick’s level.', {
    stimulus: name,
    field: 'levelDb',
  });
}

/** Returns the stimuli with the items of one interval, counted from 0, in place. With no items it is the same list. */
export function withDrawnItems(stimuli: Stimulus[], items: DrawnItems | undefined, interval = 0): Stimulus[] {
  if (!items) return stimuli;
  return stimuli.map((stimulus) => {
    const drawn = itemIn(items, stimulus.name, interval);
    return drawn !== undefined && isPooled(stimulus) ? { ...stimulus, drawn } : stimulus;
  });
}
