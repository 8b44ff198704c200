// The items of one run, for trials and for playlists.
import { groups } from 'd3-array';
import type { Condition, Experiment } from '../../../shared/model/experiments/experiment';
import type { DrawnItems } from '../../../shared/model/stimuli/pick';
import type { Trial } from '../../../shared/model/run';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { seededRandom } from '../../../shared/util/random';
import { ItemDrawer } from '../../synthesis/items/item-drawer';
import { Pools } from '../../synthesis/items/pools';
import { stretchStarts } from '../../synthesis/stretch-starts';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { RenderContext } from '../render-context';
import { SEED_KEYS } from '../seed-keys';
import { poolsOf } from './condition-stimuli';

/** Draws each presentation's items from its seed, and from those of the presentations that it has been told of. */
export class RunItems {
  private readonly hasPools: boolean;
  private readonly poolsByCondition = new Map<string, Pools>();

  constructor(
    private readonly context: RenderContext,
    private readonly experiment: Experiment,
    private readonly runSeed: number,
    private readonly drawer: ItemDrawer = new ItemDrawer(),
  ) {
    this.hasPools = context.stimuli.some(isPooled);
  }

  poolsOf(condition: Condition): Pools {
    return cached(this.poolsByCondition, condition.name, () => poolsOf(this.context, condition));
  }

  /** Returns the items of the stimuli in these intervals and of the background, or undefined if none has a pick. */
  draw(condition: Condition, played: readonly (string | null)[], seed: number): DrawnItems | undefined {
    if (!this.hasPools) return undefined;
    const own = this.drawer.draw(this.poolsOf(condition), played, seededRandom(seed, SEED_KEYS.items));
    const ofBackground = this.ofBackground(condition);
    return ofBackground ? { ...ofBackground, ...own } : own;
  }

  /** A background sounds across trials, so it has the same items throughout a run. */
  ofBackground(condition: Condition): DrawnItems | undefined {
    const { background } = this.experiment;
    if (!this.hasPools || background === null) return undefined;
    return new ItemDrawer().draw(
      this.poolsOf(condition),
      [background],
      seededRandom(this.runSeed, SEED_KEYS.items),
    );
  }

  /** Counts the items of a presentation as used. */
  note(condition: Condition, items: DrawnItems | undefined, isLost = false): void {
    if (items) this.drawer.note(this.poolsOf(condition), items, isLost);
  }

  copy(): RunItems {
    return new RunItems(this.context, this.experiment, this.runSeed, this.drawer.copy());
  }
}

/** Returns the field that logs where the stretches of files began in these sounds. It is empty if there is none. */
export function stretchField(
  sounds: readonly { synthesizer: Synthesizer; name: string }[],
): Pick<Trial, 'stretchStartsMs'> {
  const starts = sounds.flatMap(({ synthesizer, name }) => stretchStarts(synthesizer, name));
  const byName = groups(starts, ([name]) => name).map(([name, alike]) => {
    const timesMs = alike.map(([, timeMs]) => timeMs);
    return [name, timesMs.length > 1 ? timesMs : timesMs[0]] as const;
  });
  return starts.length > 0 ? { stretchStartsMs: Object.fromEntries(byName) } : {};
}
