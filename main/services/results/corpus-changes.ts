// Names the recordings of a corpus that have changed since an earlier run.
import { basename } from 'node:path';
import { rollup } from 'd3-array';
import type { RunSummary } from '../../../shared/api/results';
import {
  stimuliOfDesign,
  valueText,
  type ExperimentDesign,
} from '../../../shared/model/designs/design-values';
import { isOfExperiment } from '../../../shared/model/run';
import { isCorpusPath, soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import { nullIfRefused } from '../../../shared/util/refusal';
import { readJournal } from '../../storage/journal';
import { SessionFolder } from '../../storage/session-folder';
import { listSome, type CorpusItem } from '../../synthesis/items/corpus';

function corpusPathsOf(design: Pick<ExperimentDesign, 'stimuli' | 'experiment'>): string[] {
  return soundPathsOf(stimuliOfDesign(design), [design.experiment]).filter(isCorpusPath);
}

/** A file may have several rows, one for each list that it is in. */
function contentsOf(items: readonly CorpusItem[]): Map<string, { copy: string; labels: string }> {
  return rollup(
    items,
    (rows) => ({
      copy: basename(rows[0].path),
      labels: valueText(rows.map(({ labels }) => Object.fromEntries(labels))),
    }),
    ({ key }) => key,
  );
}

function describeChanges(earlierItems: readonly CorpusItem[], presentItems: readonly CorpusItem[]): string {
  const [earlier, present] = [earlierItems, presentItems].map(contentsOf);
  const common = [...present.keys()].filter((key) => earlier.has(key));
  const differingIn = (part: 'copy' | 'labels'): string[] =>
    common.filter((key) => earlier.get(key)?.[part] !== present.get(key)?.[part]);
  const lists: [string, string[]][] = [
    ['Changed', differingIn('copy')],
    ['Other labels', differingIn('labels')],
    ['Added', [...present.keys()].filter((key) => !earlier.has(key))],
    ['Removed', [...earlier.keys()].filter((key) => !present.has(key))],
  ];
  const sentences = lists.flatMap(([what, keys]) => (keys.length > 0 ? `${what}: ${listSome(keys)}.` : []));
  return sentences.join(' ') || 'Its rows are in another order.';
}

/** Returns a warning for each corpus of an experiment that is not as it was in an earlier run. */
export async function corpusChangeWarnings(
  folder: SessionFolder,
  design: Pick<ExperimentDesign, 'stimuli' | 'experiment'>,
  earlierRun: RunSummary | undefined,
): Promise<string[]> {
  const paths = corpusPathsOf(design);
  if (paths.length === 0 || !earlierRun) return [];
  const { header } = await readJournal(folder.journalPath(earlierRun.id));
  if (!isOfExperiment(header)) return [];
  // Saving a session can change the way in which it writes a path, so the corpora are matched by their places.
  const earlierPaths = corpusPathsOf(header);
  if (earlierPaths.length !== paths.length) return [];
  const warnings: string[] = [];
  for (const [i, path] of paths.entries()) {
    // A corpus that cannot be read is reported by the check itself.
    const present = await folder.corpusCopy(path).catch(() => null);
    if (!present || header.sounds.some(({ copy }) => copy === present.name)) continue;
    const earlier = nullIfRefused(() => folder.soundOpenerForRun(header).corpus(earlierPaths[i]));
    const changes = earlier ? describeChanges(earlier.items, present.items) : '';
    warnings.push(
      `The corpus ${path} is not as it was in the latest run, by "${earlierRun.participant}". ${changes}`.trim(),
    );
  }
  return warnings;
}
