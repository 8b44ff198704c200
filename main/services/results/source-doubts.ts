// What has happened to a run since another one used its threshold.
import type { RunSummary } from '../../../shared/api/results';
import type { UsedThreshold } from '../../../shared/model/run';
import { describeSource, withDoubts } from './run-summary';

/** A later release may find the best fit a little more exactly. */
const SAME_THRESHOLD_SHARE = 0.005;

function stillGives({ conditions }: RunSummary, used: UsedThreshold): boolean {
  const wantedId = used.conditionId ?? used.condition;
  const candidates = conditions.filter(({ conditionId }) => wantedId === null || conditionId === wantedId);
  const tolerance = SAME_THRESHOLD_SHARE * Math.abs(used.value);
  return candidates.some(
    ({ threshold }) => threshold !== null && Math.abs(threshold - used.value) <= tolerance,
  );
}

/** Returns why a source run should not have been used, as words that follow "a run that". Null if nothing is wrong. */
function faultOf(
  source: RunSummary | undefined,
  used: UsedThreshold,
  user: RunSummary,
  isInDoubt: boolean,
): string | null {
  if (!source) return 'is missing or damaged.';
  if (source.excluded) return `is now excluded: “${source.exclusionReason}”.`;
  if (source.participant !== user.participant) return 'is now another participant’s.';
  if (!stillGives(source, used)) return 'now gives another threshold.';
  return isInDoubt ? 'is now in doubt itself.' : null;
}

/** Returns the runs from the oldest to the latest. One that used the threshold of a run that is in doubt now says so. */
export function inOrderWithSourceDoubts<T extends { summary: RunSummary }>(items: readonly T[]): T[] {
  const ordered = items.toSorted((a, b) => a.summary.order - b.summary.order);
  const byId = new Map(
    ordered.flatMap(({ summary }) => [summary.id, ...summary.copies].map((id) => [id, summary] as const)),
  );
  const newlyDoubted = new Set<RunSummary | undefined>();
  return ordered.map((item) => {
    const { summary } = item;
    const doubts = (summary.thresholds ?? []).flatMap((used) => {
      const source = byId.get(used.run);
      const fault = faultOf(source, used, summary, newlyDoubted.has(source));
      return fault === null
        ? []
        : `It used a threshold from ${describeSource(used)}, from a run that ${fault}`;
    });
    if (doubts.length > 0 || summary.otherVersions.length > 0) newlyDoubted.add(summary);
    return doubts.length > 0 ? { ...item, summary: withDoubts(summary, doubts) } : item;
  });
}
