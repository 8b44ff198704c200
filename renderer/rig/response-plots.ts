import type { ResponsePoint } from '../../shared/model/rig';
import type { PlotSpec } from '../plots/spec';
import { frequencyAxis } from '../plots/stimulus-plots';

type Point = ResponsePoint & { snrDb?: number };
const MOST_POINTS = 2000;
/** Label, unit, and the margin that keeps a flat curve from being blown up into its rounding. */
const MEASURES = {
  gainDb: ['Gain', 'dB', 2],
  phaseDeg: ['Phase', '°', 10],
  snrDb: ['SNR', 'dB', 10],
} as const;

/** One measure of some curves against frequency, or null where none of them has it. */
export function responseSpec(
  measure: keyof typeof MEASURES,
  curves: { label?: string; colour: number; points: Point[] }[],
): PlotSpec | null {
  const [label, unit, margin] = MEASURES[measure];
  const traces = curves
    .filter(({ points }) => points[0]?.[measure] !== undefined)
    .map(({ points, ...rest }) => {
      const kept = points.filter(
        (point, i) => point.frequencyHz > 0 && i % Math.ceil(points.length / MOST_POINTS) === 0,
      );
      return {
        ...rest,
        x: kept.map((point) => point.frequencyHz),
        y: kept.map((point) => point[measure] ?? NaN),
        style: kept.length < 40 ? ('linked' as const) : ('bold' as const),
      };
    });
  if (traces.length === 0) return null;
  const values = traces.flatMap(({ y }) => y);
  const hz = traces.flatMap(({ x }) => [x[0], x[x.length - 1]]);
  return {
    title: label,
    x: frequencyAxis([Math.min(...hz), Math.max(...hz)], true),
    y: { label, unit, range: [Math.min(...values) - margin, Math.max(...values) + margin] },
    traces,
  };
}
