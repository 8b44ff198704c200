import { sum } from 'd3-array';
import type { ConditionResult, RunSummary } from '../../shared/api/results';
import type { Matrix } from '../plots/spec';
import type { Figure } from './figure';
import { doubtNotes, runFileName, runTable } from './run-table';

const MIN_SIDE_PX = 200;
const CELL_PX = 34;
const LABELS_PX = 90;

/** Returns each count as a percentage of its row. A choice that was never played has none. */
function rowPercents(counts: number[]): (number | null)[] {
  const total = sum(counts);
  return counts.map((count) => (total > 0 ? (100 * count) / total : null));
}

/** Returns a condition's confusion matrix, with a row for each choice played, or null if it has none. */
export function confusionFigure(
  summary: RunSummary,
  { condition, confusion }: ConditionResult,
): Figure | null {
  if (!confusion) return null;
  const { labels, counts } = confusion;
  const percents = counts.map(rowPercents);
  const matrix: Matrix = percents.map((row, played) =>
    row.map((percent, answered) => ({
      shade: (percent ?? 0) / 100,
      text: String(counts[played][answered]),
      note: percent === null ? '–' : `${Math.round(percent)} %`,
    })),
  );
  const rows = counts.flatMap((row, played) =>
    row.map((count, answered) => [
      condition,
      labels[played],
      labels[answered],
      count,
      percents[played][answered],
    ]),
  );
  const sidePx = Math.max(MIN_SIDE_PX + 10 * labels.length, CELL_PX * labels.length) + LABELS_PX;
  return {
    spec: {
      title: 'Confusion matrix, with percentages of each row',
      x: { label: 'Answered', unit: '', categories: labels, onTop: true },
      y: { label: 'Played', unit: '', categories: labels, reversed: true },
      traces: [],
      matrix,
      aspect: 1,
    },
    rows: runTable(summary, ['condition', 'played', 'answered', 'count', 'percent_of_row'], rows),
    fileName: runFileName(summary, 'confusion matrix'),
    printPx: { width: sidePx + 40, height: sidePx },
    notes: doubtNotes(summary, condition),
  };
}
