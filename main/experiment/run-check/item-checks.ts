// Chooses the few items of each pool that the check before a run tries, and finds the faults of the pools.
import { max, range } from 'd3-array';
import { stimulusNamesOf, type Experiment } from '../../../shared/model/experiments/experiment';
import type { DrawnItems } from '../../../shared/model/stimuli/pick';
import type { Pooled, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { byName, heardInputsOf, withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import type { Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { gainToDb } from '../../../shared/util/units';
import type { ChannelSummary } from '../../dsp/channel-summary';
import type { CorpusItem, CorpusTable, Item, Survey } from '../../synthesis/items/corpus';
import { corpusFindings, playedChannels } from '../../synthesis/items/corpus-findings';
import { itemsPreferred, slotsOf } from '../../synthesis/items/item-drawer';
import { withDrawnItems } from '../../synthesis/items/item-sound';
import { pickFindings } from '../../synthesis/items/pick-findings';
import { Pools } from '../../synthesis/items/pools';
import type { Findings } from '../../synthesis/checks/played-source';
import type { RenderContext } from '../render-context';
import type { TrialCase } from '../run-types/run-type';
import { stimuliUsed } from '../trials/condition-stimuli';

/** Each returns the number by which a recording is ranked. `gain` is the one that it gets from its own level. */
const RANKINGS = {
  loudness: (played, gain) => gain * Number(max(played, ({ loudestRms }) => loudestRms)),
  peak: (played, gain) => gain * Number(max(played, ({ peak }) => peak)),
  length: (_played, _gain, durationS) => durationS,
  shortness: (_played, _gain, durationS) => -durationS,
} satisfies Record<string, (played: ChannelSummary[], gain: number, durationS: number) => number>;
type Ranking = keyof typeof RANKINGS;

/** A filter, or the overlap of two talkers, can make another item louder than the loudest by about this much. */
const MARGIN_DB = 6;
const RANKS_NEAR_A_LIMIT = 3;

/** The stimuli of one case, with different items in place. */
export interface ItemSets {
  /** The loudest recordings, with each stimulus of the lists in turn. */
  loudest: Stimulus[][];
  /** If those come within this of a limit, `nextLoudest` must be tried too. */
  marginDb: number;
  nextLoudest(): Stimulus[][];
  /** The longest and the shortest recordings. */
  byLength: Stimulus[][];
}

export class ItemChecks {
  private readonly surveys = new Map<CorpusTable, Survey>();
  private readonly ranked = new Map<string, { item: Item; rank: number }[]>();
  private readonly findings = new Map<string, Findings>();

  constructor(private readonly context: RenderContext) {}

  /** Reads the files of each corpus that an experiment uses, in any condition, and returns what is wrong with them. */
  async surveyCorpora(experiment: Experiment, work: Work): Promise<Findings> {
    const { stimuli, openSoundFile, sampleRateHz } = this.context;
    const used = withParts(stimuli, stimulusNamesOf(experiment));
    const pools = new Pools(byName(used), openSoundFile);
    const versions = used.some(isPooled) ? stimuliUsed(used, experiment) : [];
    const all: Findings = { faults: [], warnings: [] };
    for (const corpus of versions) {
      if (corpus.kind !== 'corpus' || corpus.path === '') continue;
      const table = pools.tableOf(corpus);
      const survey = this.surveys.get(table) ?? (await openSoundFile.survey(table, work));
      this.surveys.set(table, survey);
      const { faults, warnings } = corpusFindings(corpus, table, survey, sampleRateHz);
      all.faults.push(...faults);
      all.warnings.push(...warnings);
    }
    return all;
  }

  /** Returns what is wrong with the picks of a case. Throws a Refusal if a pool is empty. */
  findingsOf({ condition, intervals, background }: TrialCase, stimuli: Stimulus[]): Findings {
    return cached(this.findings, JSON.stringify([condition, intervals]), () => {
      const pools = new Pools(byName(stimuli), this.context.openSoundFile);
      const [own, ofBackground] = [intervals, [background]].map((names) => [
        ...new Set(slotsOf(pools, names).map(({ pooled }) => pooled)),
      ]);
      const [first, second] = [own, ofBackground].map((sounding) => pickFindings(pools, sounding));
      const message =
        'It sounds in the background, which keeps its item, and in the trials too. Use two picks.';
      const inBoth = own.filter((pooled) => ofBackground.includes(pooled));
      return {
        faults: [
          ...first.faults,
          ...second.faults,
          ...inBoth.map(({ name }) => ({ stimulus: name, message })),
        ],
        warnings: [...first.warnings, ...second.warnings],
      };
    });
  }

  /** Throws a Refusal if the rules of the picks cannot be met. The corpora must have been surveyed. */
  itemSetsOf({ intervals, background }: TrialCase, stimuli: Stimulus[]): ItemSets {
    const pools = new Pools(byName(stimuli), this.context.openSoundFile);
    const played = [...intervals, background];
    const sounding = slotsOf(pools, played).map(({ pooled }) => pooled);
    const setOf = (ranking: Ranking, rank: number, place = 0): Stimulus[] => {
      const items = itemsPreferred(pools, played, () => ({ pooled }, pool) => {
        const ranked = this.rankedItems(pools, pooled, ranking)?.map(({ item }) => item);
        return startingAt(ranked ?? pool.items, ranked ? rank : place);
      });
      return withDrawnItems(stimuli, items && inAnyInterval(items));
    };
    const longestList = max(sounding, (pooled) => heardInputsOf(pooled).length) ?? 0;
    const places = range(Math.max(1, longestList));
    const ranks = range(RANKS_NEAR_A_LIMIT);
    return {
      loudest: places.map((place) => setOf('loudness', 0, place)),
      marginDb: MARGIN_DB + (max(sounding, (pooled) => this.peakExcessDb(pools, pooled)) ?? 0),
      nextLoudest: () =>
        sounding.some((pooled) => pools.corpusOf(pooled))
          ? places.flatMap((place) => [
              ...ranks.map((rank) => setOf('peak', rank, place)),
              ...ranks.slice(1).map((rank) => setOf('loudness', rank, place)),
            ])
          : [],
      byLength: [setOf('length', 0), setOf('shortness', 0)],
    };
  }

  /** Returns how far the highest peak of a pool lies above that of its loudest recording. */
  private peakExcessDb(pools: Pools, pooled: Pooled): number {
    const byPeak = this.rankedItems(pools, pooled, 'peak');
    const loudest = this.rankedItems(pools, pooled, 'loudness')?.[0].item;
    const own = byPeak?.find(({ item }) => item === loudest);
    return byPeak && own ? gainToDb(byPeak[0].rank / own.rank) : 0;
  }

  /** Returns a pool's recordings from the highest rank down, or null for a list of stimuli. */
  private rankedItems(pools: Pools, pooled: Pooled, ranking: Ranking): { item: Item; rank: number }[] | null {
    const corpus = pools.corpusOf(pooled);
    if (!corpus) return null;
    const { id, items } = pools.poolOf(pooled);
    const key = JSON.stringify([id, corpus.channel, corpus.ear, corpus.referenceDbFs, ranking]);
    return cached(this.ranked, key, () => {
      const survey = this.surveys.get(pools.tableOf(corpus));
      const ranked = items.map((item) => {
        const recording = survey?.get((item as CorpusItem).path);
        if (typeof recording !== 'object') {
          throw new Refusal('Its table changed during the check. Try again.', { stimulus: corpus.name });
        }
        const played = playedChannels(corpus, recording);
        const gain = corpus.referenceDbFs === null ? 1 / Number(max(played, ({ rms }) => rms)) : 1;
        return { item, rank: RANKINGS[ranking](played, gain, recording.frames / recording.sampleRateHz) };
      });
      return ranked.sort((a, b) => b.rank - a.rank);
    });
  }
}

function startingAt<T>(items: readonly T[], place: number): T[] {
  const first = place % items.length;
  return [...items.slice(first), ...items.slice(0, first)];
}

/** A case has the same stimuli in all its intervals. */
function inAnyInterval(items: DrawnItems): DrawnItems {
  const entries = Object.entries(items).map(([name, drawn]) => [
    name,
    [drawn].flat().filter((key) => key !== null),
  ]);
  return Object.fromEntries(entries) as DrawnItems;
}
