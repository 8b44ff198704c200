import { groups } from 'd3-array';
import { errorBars, LIGHT, type Marker, type Trace } from '../../plots/spec';
import { doubtTraces } from '../doubt-marks';
import type { GroupSeries, Level } from './series';

/** The shapes tell the lines apart in a print without colour. */
const MARKERS: Marker[] = ['circle', 'rect', 'triangle', 'rectRot'];
/** The share of a category's width over which its series are spread. */
const CATEGORY_SPREAD = 0.6;

/** As on an audiogram. */
const EAR_COLOURS: Record<string, Trace['colour'] | undefined> = { right: 'red', left: 'blue' };

export function formatLevel(level: Level | null): string {
  if (typeof level !== 'number') return level ?? 'not set';
  return String(Number(level.toPrecision(6))).replace('-', '−');
}

/**
 * Returns a thin line for each participant, and a bold one with error bars for the mean. If `categories` are
 * given, they are the horizontal axis.
 */
export function groupTraces(
  allSeries: GroupSeries[],
  categories: Level[] | null,
  joinsPoints: boolean,
): Trace[] {
  const results = allSeries.flatMap(({ points }) => points.flatMap((point) => point.participants));
  const names = [...new Set(results.map(({ participant }) => participant))].sort();
  // Colour can name the participants only if it is not needed for the lines.
  const hasOneLine = allSeries.length === 1 && allSeries[0].levels.length === 0;
  const namesParticipants = hasOneLine && names.length > 1 && names.length < LIGHT.colours.length;
  const unconnected = !joinsPoints;
  const slotWidth = CATEGORY_SPREAD / allSeries.length;
  const individuals: Trace[] = [];
  const means: Trace[] = [];
  const doubtful: { x: number; y: number }[] = [];

  for (const [index, { levels, points }] of allSeries.entries()) {
    const lineColour = (levels.length === 1 ? EAR_COLOURS[String(levels[0])] : undefined) ?? index;
    const colour = namesParticipants ? 'text' : lineColour;
    const marker = MARKERS[index % MARKERS.length];
    const positionOf = (x: Level, offset: number = 0): number => {
      if (!categories) return Number(x);
      return categories.indexOf(x) + slotWidth * (index - (allSeries.length - 1) / 2 + offset);
    };

    const ownPoints = points.flatMap(({ x, participants }) => participants.map((own) => ({ x, ...own })));
    const byParticipant = groups(ownPoints, ({ participant }) => participant);
    byParticipant.sort(([a], [b]) => names.indexOf(a) - names.indexOf(b));
    // The mean of one participant is that participant's own line.
    for (const [name, own] of names.length > 1 ? byParticipant : []) {
      // Beside a category's mean, the points do not hide its error bar or each other.
      const offset = 0.12 + (0.25 * names.indexOf(name)) / names.length;
      for (const { x, value, doubt } of own) {
        if (doubt !== null) doubtful.push({ x: positionOf(x, offset), y: value });
      }
      individuals.push({
        x: own.map(({ x }) => positionOf(x, offset)),
        y: own.map(({ value }) => value),
        style: 'individual',
        colour: namesParticipants ? names.indexOf(name) : lineColour,
        label: namesParticipants ? name : undefined,
        name,
        marker,
        unconnected,
      });
    }

    for (const { x, mean, isInDoubt } of points) if (isInDoubt) doubtful.push({ x: positionOf(x), y: mean });
    const bars = points.flatMap(({ x, low, high }) =>
      low === null || high === null ? [] : { x: positionOf(x), low, high },
    );
    const label = namesParticipants ? 'Mean' : levels.map(formatLevel).join(', ');
    means.push(errorBars(bars, colour), {
      x: points.map(({ x }) => positionOf(x)),
      y: points.map(({ mean }) => mean),
      style: 'mean',
      name: names.length > 1 ? 'Mean' : names[0],
      colour,
      label,
      marker,
      unconnected,
    });
  }
  return [
    ...individuals,
    ...means,
    ...doubtTraces({ x: doubtful.map(({ x }) => x), y: doubtful.map(({ y }) => y) }),
  ];
}
