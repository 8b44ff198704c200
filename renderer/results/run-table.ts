import type { RunSummary } from '../../shared/api/results';
import type { Rows } from './figure';

/** Returns a table whose rows each say which run they are from, so that saved files can be joined. */
export function runTable(summary: RunSummary, header: string[], rows: Rows): Rows {
  const { experiment, participant, id, simulated, excluded } = summary;
  return [
    ['experiment', 'participant', 'run', 'simulated', 'excluded', ...header],
    ...rows.map((row) => [experiment, participant, id, simulated, excluded, ...row]),
  ];
}

/** Returns a suggested file name for a figure of one run. */
export function runFileName({ participant, experiment }: RunSummary, figureName: string): string {
  return `${participant} ${experiment} ${figureName}`;
}
