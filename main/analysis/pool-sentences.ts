// The sentences of a Methods section about a corpus and a pick.
import type { Corpus, ItemPick } from '../../shared/model/stimuli/stimulus';
import { baseName } from '../../shared/util/file-names';
import { plural } from '../../shared/util/units';
import { listSome } from '../synthesis/items/corpus';
import { Pools } from '../synthesis/items/pools';

const DRAW_WORDS: Record<ItemPick['draw'], string> = {
  shuffled: 'at random without replacement',
  random: 'at random with replacement',
  'in-order': 'in the order of the list',
};

/** The first sentence goes on from the corpus's name. */
export function corpusSentences(pools: Pools, corpus: Corpus): string[] {
  const { path, channel, resample, referenceDbFs } = corpus;
  const recordings = plural(pools.poolOf(corpus).byKey.size, 'recording');
  return [
    `was one of the ${recordings} that ${baseName(path)} lists${channel ? `, in channel ${channel}` : ''}.`,
    referenceDbFs === null
      ? 'Each was scaled by its own RMS.'
      : 'All had the same gain, and so kept their levelling.',
    resample ? 'Where its sample rate differed, it was converted by windowed-sinc interpolation.' : '',
  ];
}

export function pickSentences(pools: Pools, pick: ItemPick): string[] {
  const { name, corpus, stimuli, where, draw, unlike, per, levelDb } = pick;
  const limits = Object.entries(where).map(
    ([label, wanted]) => `${label} was ${[wanted].flat().join(' or ')}`,
  );
  const source = corpus === null ? listSome(stimuli.map((each) => `“${each}”`)) : `“${corpus}”`;
  const pool = `${plural(pools.poolOf(pick).items.length, 'item')} of ${source}`;
  const whose = limits.length > 0 ? ` whose ${limits.join(' and whose ')}` : '';
  const differences = unlike.map((rule) => `from “${rule.pick}” in ${rule.by.join(' and in ')}`);
  return [
    `“${name}” was drawn for each ${per}, ${DRAW_WORDS[draw]}, from the ${pool}${whose}.`,
    differences.length > 0 ? `It differed ${differences.join(', and ')}.` : '',
    levelDb === null ? '' : `It had ${levelDb} dB in place of the level of its pool.`,
  ];
}
