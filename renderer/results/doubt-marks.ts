// How a figure marks the numbers that should be distrusted.
import { groups } from 'd3-array';
import type { Series } from '../../shared/api/views';
import type { Trace } from '../plots/spec';

const MOST_REASONS = 4;
const MOST_SUBJECTS = 6;

/** Returns the trace that puts a warning triangle around these points, if there are any. */
export function doubtTraces(points: Series): Trace[] {
  return points.x.length > 0 ? [{ ...points, style: 'flags', colour: 'text', name: 'In doubt' }] : [];
}

function listed(items: string[], most: number, separator: string): string {
  const more = items.length > most ? [`and ${items.length - most} more`] : [];
  return [...items.slice(0, most), ...more].join(separator);
}

/** Returns a note that lists the doubts after a heading, each reason once. There is none if there is no doubt. */
export function doubtListNotes(heading: string, doubts: { subject: string; doubt: string }[]): string[] {
  if (doubts.length === 0) return [];
  const reasons = groups(doubts, ({ doubt }) => doubt).map(([doubt, alike]) => {
    const subjects = [...new Set(alike.map(({ subject }) => subject))];
    return `${listed(subjects, MOST_SUBJECTS, '; ')}: ${doubt}`;
  });
  return [`${heading} ${listed(reasons, MOST_REASONS, ' ')}`];
}
