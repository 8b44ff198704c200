// Finds the items that a corpus or a pick stands for, and the sound of one of them.
import { LRUCache } from 'lru-cache';
import { labelKey } from '../../../shared/model/stimuli/pick';
import type { Corpus, ItemPick, Pooled, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { heardInputsOf } from '../../../shared/model/stimuli/stimulus-lookup';
import { cached } from '../../../shared/util/lazy';
import { compareNaturally } from '../../../shared/util/natural-order';
import { Refusal, withStimulusContext } from '../../../shared/util/refusal';
import { closestName } from '../../../shared/util/validation';
import type { OpenSoundFile } from '../generators/sound-file';
import { labelsOf, listSome, type CorpusItem, type CorpusTable, type Item } from './corpus';

export interface Pool {
  /** Equal for pools of one pick that hold the same items. */
  id: string;
  items: readonly Item[];
  byKey: ReadonlyMap<string, Item>;
}

const MOST_POOLS_PER_TABLE = 256;
const keptItems = new WeakMap<CorpusTable, LRUCache<string, Omit<Pool, 'id'>>>();

/** A spreadsheet turns 01 into 1, so numbers are compared by their values. */
function isSameValue(text: string, wanted: string | number): boolean {
  const wantedText = String(wanted).normalize('NFC').trim();
  const isNumber = (each: string): boolean => /^[-+]?\d+(\.\d+)?$/.test(each);
  return (
    text === wantedText || (isNumber(text) && isNumber(wantedText) && Number(text) === Number(wantedText))
  );
}

function matches({ labels }: Item, where: ItemPick['where']): boolean {
  return Object.entries(where).every(([label, wanted]) => {
    const text = labels.get(labelKey(label));
    return text !== undefined && [wanted].flat().some((each) => isSameValue(text, each));
  });
}

/** Returns the values that a label has among these items, each once and in rising order. */
export function valuesOf(items: readonly Item[], label: string): string[] {
  const values = new Set(items.flatMap(({ labels }) => labels.get(labelKey(label)) ?? []));
  return [...values].sort(compareNaturally);
}

/** Returns the name of each label that any of these items has. */
export function labelNamesOf(items: readonly Item[]): string[] {
  return [...new Set(items.flatMap(({ labels }) => [...labels.keys()]))];
}

/** Says that no item has a label, and which ones there are. */
export function describeUnknownLabel(items: readonly Item[], label: string): string {
  const names = labelNamesOf(items);
  const others = names.length > 0 ? `The labels are: ${listSome(names)}.` : 'The items have no labels.';
  return `No item has the label "${label}". ${others}`;
}

function whyEmpty(all: readonly Item[], where: ItemPick['where']): string {
  for (const [label, wanted] of Object.entries(where)) {
    const values = valuesOf(all, label);
    if (values.length === 0) return describeUnknownLabel(all, label);
    if (all.some((item) => matches(item, { [label]: wanted }))) continue;
    return `No item’s ${label} is ${[wanted].flat().join(' or ') || 'empty'}. The values are: ${listSome(values)}.`;
  }
  return `No item has the wanted ${Object.keys(where).join(' and ')} together.`;
}

function keptOf(all: readonly Item[], where: ItemPick['where']): Omit<Pool, 'id'> {
  const items = all.filter((item) => matches(item, where));
  if (items.length === 0) throw new Refusal(`Its pool is empty. ${whyEmpty(all, where)}`, { field: 'where' });
  // If a file is listed twice, its first row counts.
  return { items, byKey: new Map(items.toReversed().map((item) => [item.key, item])) };
}

/** The pools of one list of stimuli. Each method throws a Refusal that names the stimulus at fault. */
export class Pools {
  private readonly pools = new Map<string, Pool>();

  constructor(
    readonly stimuli: ReadonlyMap<string, Stimulus>,
    private readonly openSoundFile: OpenSoundFile,
  ) {}

  /** Returns the stimulus of this name as it is stored. */
  stored(name: string): Stimulus {
    const stimulus = this.stimuli.get(name);
    if (stimulus) return stimulus;
    const guess = closestName(name, this.stimuli.keys());
    const remedy = guess ? `Did you mean "${guess}"?` : 'Choose one of the session’s stimuli.';
    throw new Refusal(`There is no stimulus called "${name}". ${remedy}`, { field: 'parts' });
  }

  /** Returns the corpus that the items come from, or null for a list of stimuli. */
  corpusOf(pooled: Pooled): Corpus | null {
    if (pooled.kind === 'corpus') return pooled;
    const refuse = (message: string): never => {
      throw new Refusal(message, { stimulus: pooled.name, field: 'corpus' });
    };
    const hasList = pooled.stimuli.length > 0;
    if (pooled.corpus === null) {
      return hasList ? null : refuse('Its pool is empty. Choose a corpus, or stimuli.');
    }
    if (hasList) refuse('It has both a corpus and a list of stimuli. Remove one of them.');
    const corpus = withStimulusContext(pooled.name, () => this.stored(String(pooled.corpus)));
    return corpus.kind === 'corpus'
      ? corpus
      : refuse(`"${corpus.name}" is not a corpus. Choose another pool.`);
  }

  tableOf({ name, path }: Corpus): CorpusTable {
    return withStimulusContext(name, () => {
      if (path === '') throw new Refusal('Choose the table of the corpus.', { field: 'path' });
      return this.openSoundFile.corpus(path);
    });
  }

  /** Returns the items before `where` has chosen among them. */
  allItemsOf(pooled: Pooled): readonly Item[] {
    const corpus = this.corpusOf(pooled);
    if (corpus) return this.tableOf(corpus).items;
    return heardInputsOf(pooled).map((key) => {
      const { labels } = withStimulusContext(pooled.name, () => this.stored(key));
      return { key, labels: labelsOf(Object.entries(labels)) };
    });
  }

  /** Returns a pool, which is never empty. */
  poolOf(pooled: Pooled): Pool {
    return cached(this.pools, pooled.name, () =>
      withStimulusContext(pooled.name, () => this.makePool(pooled)),
    );
  }

  /** Returns one item as a stimulus of its own. One from a list may be a pick itself. */
  stimulusOf(pooled: Pooled, key: string): Stimulus {
    const { name } = pooled;
    const item = this.poolOf(pooled).byKey.get(key);
    if (!item) throw new Refusal(`Its pool has no item ${key}.`, { stimulus: name });
    const corpus = this.corpusOf(pooled);
    if (!corpus) return this.stored(key);
    return { ...corpus, kind: 'file', path: (item as CorpusItem).path, item: key };
  }

  private makePool(pooled: Pooled): Pool {
    const where = pooled.kind === 'pick' ? pooled.where : {};
    const corpus = this.corpusOf(pooled);
    const id = JSON.stringify([pooled.name, corpus?.path, where]);
    if (!corpus) return { id, ...keptOf(this.allItemsOf(pooled), where) };
    const table = this.tableOf(corpus);
    const known = cached(keptItems, table, () => new LRUCache({ max: MOST_POOLS_PER_TABLE }));
    return { id, ...cached(known, JSON.stringify(where), () => keptOf(table.items, where)) };
  }
}
