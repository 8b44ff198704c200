import { createHash } from 'node:crypto';
import type { RunSummary } from '../../../shared/api/results';
import { designText, designValues, type DesignValue } from '../../../shared/model/designs/design-values';
import { designOfRun } from '../../../shared/model/designs/experiment-design';
import type { Run, RunHeader, UsedThreshold } from '../../../shared/model/run';
import { isScript } from '../../../shared/model/script';
import { joinSentences } from '../../experiment/results/doubts';
import { INTERRUPTED, SCRIPT_INTERRUPTED, summarise } from '../../experiment/results/run-results';
import type { TrialSequence } from '../../experiment/trials/trial-sequence';
import { oncePerDesign } from './design-cache';

const HASH_DIGITS = 16;

/** Returns a short text that is equal only for equal values. */
export function hashOfValues(values: readonly DesignValue[]): string {
  return createHash('sha256').update(designText(values)).digest('hex').slice(0, HASH_DIGITS);
}

export const designHashOf: (header: RunHeader) => string = oncePerDesign((header) =>
  hashOfValues(isScript(header.experiment) ? [] : designValues(designOfRun(header))),
);

/** Returns the summary of the run that is going on. Its file alone cannot tell that from an interruption. */
export function asInProgress(summary: RunSummary): RunSummary {
  const interruption = summary.procedure === 'script' ? SCRIPT_INTERRUPTED : INTERRUPTED;
  const reworded = <T extends { reason: string | null }>(result: T): T => ({
    ...result,
    reason: result.reason?.replace(interruption, 'The run is in progress.') ?? null,
  });
  return { ...reworded(summary), conditions: summary.conditions.map(reworded) };
}

/** Returns the words for the source of a used threshold. */
export function describeSource({
  experiment,
  condition,
}: Pick<UsedThreshold, 'experiment' | 'condition'>): string {
  return condition === null ? `"${experiment}"` : `"${experiment}", condition "${condition}"`;
}

/** Returns the summary with further reasons to distrust all its results. */
export function withDoubts(summary: RunSummary, doubts: string[]): RunSummary {
  if (doubts.length === 0) return summary;
  const extended = <T extends { reason: string | null }>(result: T): T => ({
    ...result,
    reason: joinSentences([result.reason, ...doubts]),
  });
  return {
    ...extended(summary),
    conditions: summary.conditions.map(extended),
    doubts: [...summary.doubts, ...doubts],
  };
}

/** Returns the results of one run, with nothing in them that depends on the present state of other runs. */
export function summaryOfRun(run: Run, sequence?: TrialSequence | null): RunSummary {
  const { header } = run;
  const designHash = designHashOf(header);
  const doubts = (header.thresholds ?? []).flatMap((used) =>
    used.doubt === null ? [] : `It used a doubtful threshold from ${describeSource(used)}. ${used.doubt}`,
  );
  return withDoubts(
    { ...summarise(run, sequence), designHash, doubts: [], copies: [], otherVersions: [] },
    doubts,
  );
}
