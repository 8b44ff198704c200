import type { ConditionResult, RunSummary } from './results';

function firstSentence(text: string | null): string | undefined {
  return text?.split(/(?<=\.) /)[0];
}

/** Returns a condition's `reason`, and before it that the run is not finished, if the reason does not say so. */
export function reasonWithStatus(
  summary: Pick<RunSummary, 'status' | 'reason'>,
  reason: ConditionResult['reason'],
): string | null {
  const saysSo = reason !== null && firstSentence(reason) === firstSentence(summary.reason);
  if (summary.status === 'finished' || saysSo) return reason;
  const status = summary.status === 'aborted' ? 'The run is aborted.' : 'The run is not finished.';
  return reason === null ? status : `${status} ${reason}`;
}
