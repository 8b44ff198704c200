// How a figure marks the numbers that should be distrusted.
import { groups } from 'd3-array';
import type { Series } from '../../shared/api/views';
import type { Trace } from '../plots/spec';

const MOST_REASONS = 4;
const MOST_SUBJECTS = 6;

/** Returns the trace that puts a question mark beside each of these points, if there are any. */
export function doubtTraces(points: Series, look: Partial<Trace> = {}): Trace[] {
  return points.x.length > 0
    ? [{ ...points, style: 'flags', colour: 'text', name: 'In doubt', ...look }]
    : [];
}

function firstOf(items: string[], most: number): string[] {
  const more = items.length > most ? [`and ${items.length - most} more`] : [];
  return [...items.slice(0, most), ...more];
}

/** Returns a heading, and then a note for each reason. There is nothing if there is no doubt. */
export function doubtListNotes(heading: string, doubts: { subject: string; doubt: string }[]): string[] {
  if (doubts.length === 0) return [];
  const reasons = groups(doubts, ({ doubt }) => doubt).map(([doubt, alike]) => {
    const subjects = [...new Set(alike.map(({ subject }) => subject))];
    return `${firstOf(subjects, MOST_SUBJECTS).join('; ')}: ${doubt}`;
  });
  return [heading, ...firstOf(reasons, MOST_REASONS).map((reason) => `• ${reason}`)];
}
