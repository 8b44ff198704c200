import type { ResponsePoint } from '../../shared/model/rigs/rig';
import type { PlotSpec } from '../plots/spec';
import { frequencyAxis } from '../plots/stimulus-plots';

type Point = ResponsePoint & { snrDb?: number };
const MAX_POINTS = 2000;
/**
 * The label, unit and axis margin of each measure. Without a margin, the plot of a flat curve would magnify
 * its rounding errors.
 */
const MEASURES = {
  gainDb: ['Gain', 'dB', 2],
  phaseDeg: ['Phase', '°', 10],
  snrDb: ['SNR', 'dB', 10],
} as const;

/** Returns the plot of one measure of the curves against frequency, or null if no curve has that measure. */
export function responseSpec(
  measure: keyof typeof MEASURES,
  curves: { label?: string; colour: number; points: Point[] }[],
): PlotSpec | null {
  const [label, unit, margin] = MEASURES[measure];
  const traces = curves
    .filter(({ points }) => points[0]?.[measure] !== undefined)
    .map(({ points, ...rest }) => {
      const stride = Math.ceil(points.length / MAX_POINTS);
      const plotted = points.filter((point, i) => point.frequencyHz > 0 && i % stride === 0);
      return {
        ...rest,
        x: plotted.map((point) => point.frequencyHz),
        y: plotted.map((point) => point[measure] ?? NaN),
        style: plotted.length < 40 ? ('linked' as const) : ('bold' as const),
      };
    });
  if (traces.length === 0) return null;
  const values = traces.flatMap(({ y }) => y);
  const endsHz = traces.flatMap(({ x }) => [x[0], x[x.length - 1]]);
  return {
    title: label,
    x: frequencyAxis([Math.min(...endsHz), Math.max(...endsHz)], true),
    y: { label, unit, range: [Math.min(...values) - margin, Math.max(...values) + margin] },
    traces,
  };
}
