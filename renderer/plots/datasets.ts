import type { ChartDataset } from 'chart.js';
import { colourOf, type PlotSpec, type Theme, type Trace } from './spec';

export type Dataset = ChartDataset<'scatter'>;

const STYLES: Record<Trace['style'], Partial<Dataset>> = {
  band: { showLine: true, borderWidth: 1, fill: 'shape' },
  line: { showLine: true, borderWidth: 1 },
  bold: { showLine: true, borderWidth: 1.6 },
  stems: { showLine: true, borderWidth: 1 },
  dashed: { showLine: true, borderWidth: 1, borderDash: [5, 4] },
  dots: { pointRadius: 1.6, pointStyle: 'rect', borderWidth: 0 },
  points: { pointRadius: 3.5 },
  rings: { pointRadius: 6, backgroundColor: 'transparent', borderWidth: 1.5 },
  // The doubt plugin draws these.
  flags: {},
  linked: { showLine: true, borderWidth: 1.5, pointRadius: 2.5 },
  openPoints: { pointRadius: 3, borderWidth: 1.2 },
  // A point in the form of a line is the cap of a bar.
  errorBars: { showLine: true, borderWidth: 1.2, pointRadius: 4, pointStyle: 'line' },
  individual: { showLine: true, borderWidth: 1, pointRadius: 2.2, pointBorderWidth: 0 },
  mean: { showLine: true, borderWidth: 2.4, pointRadius: 4.5, pointBorderWidth: 1 },
  symbols: {
    showLine: true,
    borderWidth: 1.4,
    pointRadius: 7,
    pointBorderWidth: 2,
    backgroundColor: 'transparent',
    clip: false,
  },
};

/** As two hexadecimal digits. One participant is drawn fainter than the group's mean. */
const INDIVIDUAL_OPACITY = '80';

function pointsOf(trace: Trace, floor: number): { x: number; y: number }[] {
  const points = trace.x.map((x, i) => ({ x, y: trace.y[i] }));
  if (trace.style === 'band') {
    // The outline goes forwards along the lows and backwards along the highs.
    const lows = points.filter((_, i) => i % 2 === 0);
    const highs = points.filter((_, i) => i % 2 === 1);
    return [...lows, ...highs.reverse()];
  }
  if (trace.style !== 'stems') return points;
  return points
    .filter(({ y }) => y > floor)
    .flatMap(({ x, y }) => [
      { x, y: floor },
      { x, y },
      { x, y: floor },
    ]);
}

/** Returns the Chart.js dataset that draws a trace. */
export function datasetOf(trace: Trace, spec: PlotSpec, theme: Theme): Dataset {
  const colour = colourOf(trace, theme) + (trace.style === 'individual' ? INDIVIDUAL_OPACITY : '');
  return {
    data: pointsOf(trace, spec.y.range?.[0] ?? 0),
    label: trace.label,
    yAxisID: trace.onRight ? 'right' : 'y',
    borderColor: colour,
    backgroundColor: trace.style === 'openPoints' ? theme.background : colour,
    borderJoinStyle: 'bevel',
    pointRadius: 0,
    pointStyle: trace.marker ?? 'circle',
    ...STYLES[trace.style],
    ...(trace.unconnected && { showLine: false }),
    ...(trace.unconnected && trace.style === 'individual' && { pointRadius: 3.5 }),
  };
}
