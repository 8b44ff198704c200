import type { ConditionResult, RunSummary } from '../../shared/api/results';
import { PROCEDURES } from '../../shared/model/experiment';
import { factorTitle } from './axes';
import { resultLabelOf, scoreLabelOf } from './result-plots';

export interface Column {
  title: string;
  /** Null for a number in the varied quantity's unit, which can be of any size. */
  decimals: number | null;
  valueOf(result: ConditionResult): number | null;
  /** Marks the result that the experiment is run for. */
  isMain?: boolean;
}

function toPercent(share: number | null): number | null {
  return share === null ? null : 100 * share;
}

/** Returns the numeric columns that apply to a run's task and procedure. */
export function conditionColumns(summary: RunSummary): Column[] {
  const { conditions, variable, unit, procedure } = summary;
  const columns: Column[] = [{ title: 'Trials', decimals: 0, valueOf: (result) => result.trials }];
  const addIfSet = (title: string, decimals: number | null, valueOf: Column['valueOf']): void => {
    if (conditions.some((result) => valueOf(result) !== null)) columns.push({ title, decimals, valueOf });
  };

  const scoreLabel = scoreLabelOf(summary);
  const repeatsHitRate = summary.task === 'yes-no' && conditions.some(({ hitRate }) => hitRate !== null);
  if (scoreLabel && !repeatsHitRate) {
    columns.push({ title: `${scoreLabel} (%)`, decimals: 1, valueOf: (result) => result.percentCorrect });
  }
  addIfSet('Hit rate (%)', 1, (result) => toPercent(result.hitRate));
  addIfSet('False-alarm rate (%)', 1, (result) => toPercent(result.falseAlarmRate));
  // An audiogram's trials lie at many levels, and its few catch trials give no usable d′.
  if (!conditions.some(({ audiogram }) => audiogram)) {
    addIfSet('d′', 2, (result) => result.dPrime);
    addIfSet('Criterion', 2, (result) => result.criterion);
  }
  const fromThresholds = new Set(conditions.flatMap((result) => result.fromThresholds.map(factorTitle)));
  for (const title of fromThresholds) {
    addIfSet(title, null, (result) => {
      const field = result.fromThresholds.find((each) => factorTitle(each) === title);
      return field ? Number(field.value) : null;
    });
  }
  if (variable) {
    const title = unit ? `${resultLabelOf(summary)} (${unit})` : resultLabelOf(summary);
    columns.push({ title, decimals: null, valueOf: (result) => result.threshold, isMain: true });
  }
  if (PROCEDURES[procedure].hasReversals) {
    columns.push({ title: 'SD of reversals', decimals: null, valueOf: (result) => result.reversalSd });
  }
  // With several tracks, `sd` is the SD of their thresholds, which has its own column.
  if (procedure === 'quest') {
    addIfSet('Posterior SD', null, ({ sd, thresholdSd }) => (thresholdSd === null ? sd : null));
  }
  addIfSet('SD of thresholds', null, (result) => result.thresholdSd);
  return columns;
}
