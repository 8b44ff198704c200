import { bin, extent, max } from 'd3-array';
import type { Simulation } from '../../../shared/api/experiment-views';
import type { PlotSpec } from '../../plots/spec';

const BIN_COUNT = 16;

/** Returns a histogram of the simulated listeners' thresholds, with a line at the true value. */
export function histogramSpec(result: Simulation['results'][number], unit: string): PlotSpec {
  const { thresholds, trueValue, isLogarithmic } = result;
  const toScale = isLogarithmic ? Math.log10 : Number;
  const fromScale = (x: number): number => (isLogarithmic ? 10 ** x : x);
  const scaled = thresholds.map((threshold) => toScale(threshold));
  const [lowest = 0, highest = 0] = extent(scaled);
  const width = (highest - lowest) / (BIN_COUNT - 1) || 0.1;
  const edges = Array.from({ length: BIN_COUNT + 1 }, (_, i) => lowest + (i - 0.5) * width);
  const bins = bin().domain([edges[0], edges[BIN_COUNT]]).thresholds(edges.slice(1, -1))(scaled);
  const top = 1.1 * (max(bins, ({ length }) => length) || 1);
  const ends = [
    Math.min(edges[0], toScale(trueValue)) - width,
    Math.max(edges[BIN_COUNT], toScale(trueValue)) + width,
  ];
  return {
    title: 'Thresholds (line: true value)',
    x: { label: 'Threshold', unit, log: isLogarithmic, range: [fromScale(ends[0]), fromScale(ends[1])] },
    y: { label: 'Listeners', unit: '', range: [0, top] },
    traces: [
      {
        style: 'band',
        colour: 0,
        x: bins.flatMap(({ x0 = 0, x1 = 0 }) => [x0, x0, x1, x1].map(fromScale)),
        y: bins.flatMap(({ length }) => [0, length, 0, length]),
      },
      { style: 'bold', colour: 1, x: [trueValue, trueValue], y: [0, top] },
    ],
  };
}
