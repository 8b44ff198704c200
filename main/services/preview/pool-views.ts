// What the forms show of each corpus and pick.
import { MOST_VALUES_LISTED, type PoolView } from '../../../shared/api/corpus';
import type { Pooled } from '../../../shared/model/stimuli/stimulus';
import { byName } from '../../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import type { Work } from '../../../shared/util/pacing';
import { problemIn, type Problem } from '../../../shared/util/refusal';
import type { RenderContext } from '../../experiment/render-context';
import { firstItemOf, withUnlikePicks } from '../../synthesis/items/choose-items';
import type { Item } from '../../synthesis/items/corpus';
import { corpusFindings } from '../../synthesis/items/corpus-findings';
import { pickFindings } from '../../synthesis/items/pick-findings';
import { labelNamesOf, Pools, valuesOf } from '../../synthesis/items/pools';
import type { Findings } from '../../synthesis/checks/played-source';

function labelViewsOf(items: readonly Item[]): PoolView['labels'] {
  return labelNamesOf(items).map((name) => {
    const values = valuesOf(items, name);
    return { name, values: values.slice(0, MOST_VALUES_LISTED), valueCount: values.length };
  });
}

async function viewOf(context: RenderContext, pools: Pools, pooled: Pooled, work: Work): Promise<PoolView> {
  const { name } = pooled;
  const view: PoolView = {
    name,
    count: 0,
    totalCount: 0,
    labels: [],
    allLabels: [],
    firstKey: null,
    isCopy: false,
    problems: [],
    warnings: [],
  };
  try {
    const all = pools.allItemsOf(pooled);
    Object.assign(view, { totalCount: all.length, allLabels: labelViewsOf(all) });
    const { items } = pools.poolOf(pooled);
    Object.assign(view, {
      count: items.length,
      labels: items.length < all.length ? labelViewsOf(items) : view.allLabels,
    });
    let findings: Findings;
    if (pooled.kind === 'corpus') {
      const table = pools.tableOf(pooled);
      const survey = await context.openSoundFile.survey(table, work);
      view.isCopy = table.isCopy;
      findings = corpusFindings(pooled, table, survey, context.sampleRateHz);
    } else {
      findings = pickFindings(pools, withUnlikePicks(pools, pooled));
    }
    const isOwn = ({ stimulus }: Problem): boolean => stimulus === name;
    Object.assign(view, {
      problems: findings.faults.filter(isOwn),
      warnings: findings.warnings.filter(isOwn),
    });
    if (view.problems.length === 0) view.firstKey = firstItemOf(pools, pooled).key;
  } catch (error) {
    work.signal?.throwIfAborted();
    view.problems.push(problemIn(name, error));
  }
  return view;
}

/** Returns a view of each corpus and pick of a design. Rejects only if the work is cancelled. */
export async function poolViews(context: RenderContext, work: Work): Promise<PoolView[]> {
  const pools = new Pools(byName(context.stimuli), context.openSoundFile);
  const views: PoolView[] = [];
  for (const pooled of context.stimuli.filter(isPooled)) {
    views.push(await viewOf(context, pools, pooled, work));
  }
  return views;
}
