// What a playlist presents at each position, all drawn from its seed.
import { range } from 'd3-array';
import { LRUCache } from 'lru-cache';
import { conditionsOf, type Playlist } from '../../../shared/model/experiments/experiment';
import type { DrawnItems } from '../../../shared/model/stimuli/pick';
import type { PlaylistTrial } from '../../../shared/model/run';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { deriveSeed, seededRandom, shuffled } from '../../../shared/util/random';
import { inWilliamsOrder } from '../../../shared/util/williams';
import type { RenderContext } from '../render-context';
import { SEED_KEYS } from '../seed-keys';
import { RunItems } from '../trials/run-items';
import {
  evaluateSet,
  evaluateVariables,
  fromLogged,
  requireFinite,
  toLogged,
  type FormulaInputs,
} from '../variables/evaluate';
import { Formulas } from '../variables/formulas';
import { countsOf, itemsPerPass, lengthOf, orderOfPass, type PassOrder } from './playlist-order';

export type PlaylistItem = Pick<
  PlaylistTrial,
  | 'index'
  | 'seed'
  | 'stimulus'
  | 'inverted'
  | 'triggerCode'
  | 'conditionIndex'
  | 'variables'
  | 'numberInTrack'
  | 'items'
>;

/** Only a few passes are cached, so that a long list is never in memory whole. */
const CACHED_PASSES = 32;

export class PlaylistItems {
  readonly length: number;
  readonly perPass: number;
  /** The highest code that a trigger pulse can carry. */
  readonly codeCount: number;
  private readonly passes = new LRUCache<number, PlaylistItem[]>({ max: CACHED_PASSES });
  /** Each stimulus's number, from 1. */
  private readonly numbers: Map<string, number>;
  /** With `noRepeats`, a pass depends on how the one before it ended. This holds that for each pass so far. */
  private readonly endsBefore: (string | null)[] = [null];

  private readonly runItems: RunItems | null;
  /** What the picks draw depends on all the passes before. This holds it for each pass so far. */
  private readonly drawnByPass: (DrawnItems | undefined)[][] = [];

  constructor(
    private readonly playlist: Playlist,
    private readonly seed: number,
    private readonly run: RenderContext,
  ) {
    this.runItems = run.stimuli.some(isPooled) ? new RunItems(run, playlist, seed) : null;
    this.perPass = itemsPerPass(playlist);
    this.length = lengthOf(playlist);
    this.numbers = new Map([...countsOf(playlist).keys()].map((name, i) => [name, i + 1]));
    this.codeCount = this.numbers.size * (playlist.triggerCodesPolarity ? 2 : 1);
  }

  /** Returns the item at this position in the whole run, counting from 0. */
  at(index: number): PlaylistItem {
    const pass = Math.floor(index / this.perPass);
    return cached(this.passes, pass, () => this.drawnItemsOf(pass))[index % this.perPass];
  }

  codeOf({ stimulus, inverted }: Pick<PlaylistItem, 'stimulus' | 'inverted'>): number {
    const number = Number(this.numbers.get(stimulus));
    return this.playlist.triggerCodesPolarity ? 2 * number - (inverted ? 0 : 1) : number;
  }

  inputsOf({
    conditionIndex = 0,
    numberInTrack,
  }: Pick<PlaylistItem, 'conditionIndex' | 'numberInTrack'>): FormulaInputs {
    const { playlist } = this;
    const { thresholds, formValues } = this.run;
    return {
      experiment: playlist,
      condition: conditionsOf(playlist)[conditionIndex],
      value: null,
      numberInTrack,
      thresholds,
      formValues,
    };
  }

  /** Returns the results of the playlist's `set` for an item. Throws a Refusal if one is not a finite number. */
  setResultsOf(item: PlaylistItem): number[] {
    const { playlist } = this;
    if (playlist.set.length === 0) return [];
    const variables = fromLogged(playlist, item.variables ?? {}, 0);
    const set = evaluateSet(this.inputsOf(item), variables, seededRandom(item.seed, SEED_KEYS.settings));
    requireFinite(playlist, { variables, set, numberInTrack: item.numberInTrack });
    return set;
  }

  private orderOf(pass: number): PassOrder {
    const { playlist, endsBefore } = this;
    const draw = (index: number): PassOrder =>
      orderOfPass(playlist, seededRandom(this.seed, SEED_KEYS.order, index), endsBefore[index] ?? null);
    while (playlist.noRepeats && endsBefore.length <= pass) {
      endsBefore.push(draw(endsBefore.length - 1).lastOther);
    }
    return draw(pass);
  }

  private conditionIndexOf(pass: number): number {
    const { conditions, order } = this.playlist;
    const place = pass % conditions.length;
    if (order === 'fixed') return place;
    const indices = range(conditions.length);
    const repeat = Math.floor(pass / conditions.length);
    if (order === 'balanced') return inWilliamsOrder(indices, (this.run.balanceRow ?? 0) + repeat)[place];
    return shuffled(indices, seededRandom(this.seed, SEED_KEYS.conditions, repeat))[place];
  }

  private withVariables(item: PlaylistItem): PlaylistItem {
    if (this.playlist.variables.length === 0) return item;
    const values = evaluateVariables(this.inputsOf(item), seededRandom(item.seed, SEED_KEYS.variables));
    return { ...item, variables: toLogged(this.playlist, [values]) };
  }

  private drawnItemsOf(pass: number): PlaylistItem[] {
    const { runItems, drawnByPass } = this;
    if (!runItems) return this.itemsOf(pass);
    while (drawnByPass.length <= pass) {
      const drawn = this.itemsOf(drawnByPass.length).map((item) => {
        const { condition } = this.inputsOf(item);
        const items = runItems.draw(condition, [item.stimulus], item.seed);
        runItems.note(condition, items);
        return items;
      });
      drawnByPass.push(drawn);
    }
    return this.itemsOf(pass).map((item, i) =>
      drawnByPass[pass][i] ? { ...item, items: drawnByPass[pass][i] } : item,
    );
  }

  private itemsOf(pass: number): PlaylistItem[] {
    const { playlist } = this;
    const { alternatePolarity, trigger, triggerCoding, conditions } = playlist;
    const repeat = Math.floor(pass / Math.max(1, conditions.length));
    const inCondition = conditions.length > 0 && { conditionIndex: this.conditionIndexOf(pass) };
    const counts = countsOf(playlist);
    const hasCodes = trigger && triggerCoding !== 'none';
    const usesTrialNumber = Formulas.of(playlist).any('usesTrialNumber');
    const playedCounts = new Map<string, number>();
    return this.orderOf(pass).names.map((stimulus, i) => {
      // Each stimulus alternates by itself in each condition, so that each gets both polarities equally often.
      const earlierCount = playedCounts.get(stimulus) ?? repeat * (counts.get(stimulus) ?? 0);
      playedCounts.set(stimulus, earlierCount + 1);
      const index = pass * this.perPass + i;
      const inverted = alternatePolarity && earlierCount % 2 === 1;
      return this.withVariables({
        index,
        seed: deriveSeed(this.seed, SEED_KEYS.trial, index),
        stimulus,
        inverted,
        ...(hasCodes && { triggerCode: this.codeOf({ stimulus, inverted }) }),
        ...inCondition,
        ...(usesTrialNumber && { numberInTrack: repeat * this.perPass + i + 1 }),
      });
    });
  }
}
