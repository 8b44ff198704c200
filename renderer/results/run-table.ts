import type { ConditionResult, RunSummary } from '../../shared/api/results';
import { reasonWithStatus } from '../../shared/api/result-doubts';
import type { Rows } from './figure';

/** Returns why a condition's result is missing or should be distrusted, or null. An exclusion is not part of it. */
export function doubtOf(summary: RunSummary, { reason }: ConditionResult): string | null {
  return reasonWithStatus(summary, summary.variable ? reason : summary.doubts.join(' ') || null);
}

/** True if one of the numbers that a run gives should be distrusted, or a finished run lacks a threshold. */
export function hasResultInDoubt({ status, doubts, conditions }: RunSummary): boolean {
  const isFlagged = ({ measures, threshold, reason }: ConditionResult): boolean =>
    measures.at(0)?.id === 'threshold' && reason !== null && (threshold !== null || status === 'finished');
  return doubts.length > 0 || conditions.some(isFlagged);
}

function doubtAbout(summary: RunSummary, condition: unknown): string | null {
  const result = summary.conditions.find((each) => each.condition === condition);
  return result ? doubtOf(summary, result) : null;
}

/** Returns the sentences that must stand with any figure of this condition. */
export function doubtNotes(summary: RunSummary, condition: string | undefined): string[] {
  const exclusion = summary.excluded ? `Excluded: ${summary.exclusionReason}.` : null;
  return [exclusion, doubtAbout(summary, condition)].filter((note) => note !== null);
}

/**
 * Returns a table whose rows each say which run they are from, so that saved files can be joined, and whether they
 * are in doubt. Each row must start with its condition.
 */
export function runTable(summary: RunSummary, header: string[], rows: Rows): Rows {
  const { experiment, participant, id, simulated, excluded } = summary;
  return [
    ['experiment', 'participant', 'run', 'simulated', 'excluded', ...header, 'doubt'],
    ...rows.map((row) => [
      experiment,
      participant,
      id,
      simulated,
      excluded,
      ...row,
      doubtAbout(summary, row[0]),
    ]),
  ];
}

/** Returns a suggested file name for a figure of one run. */
export function runFileName({ participant, experiment }: RunSummary, figureName: string): string {
  return `${participant} ${experiment} ${figureName}`;
}
