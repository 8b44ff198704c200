import {
  Chart,
  Filler,
  Legend,
  LinearScale,
  LineElement,
  LogarithmicScale,
  PointElement,
  ScatterController,
  type ChartDataset,
  type ChartOptions,
  type Scale,
} from 'chart.js';
import { roundOffFloatError } from '../../shared/util/units';
import { BAR_ROOM, imagePlugin } from './image-plugin';
import { axisTitle, type Axis, type PlotSpec, type Theme, type Trace } from './spec';

Chart.register(ScatterController, LineElement, PointElement, LinearScale, LogarithmicScale, Legend, Filler);
Chart.defaults.font.family = 'system-ui, sans-serif';

type Dataset = ChartDataset<'scatter'>;
type ScaleOptions = NonNullable<NonNullable<ChartOptions<'scatter'>['scales']>[string]>;

const STYLES: Record<Trace['style'], Partial<Dataset>> = {
  band: { showLine: true, borderWidth: 1, fill: 'shape' },
  line: { showLine: true, borderWidth: 1 },
  bold: { showLine: true, borderWidth: 1.6 },
  stems: { showLine: true, borderWidth: 1 },
  dashed: { showLine: true, borderWidth: 1, borderDash: [5, 4] },
  dots: { pointRadius: 1.6, pointStyle: 'rect', borderWidth: 0 },
  points: { pointRadius: 3.5 },
  rings: { pointRadius: 6, backgroundColor: 'transparent', borderWidth: 1.5 },
  linked: { showLine: true, borderWidth: 1.5, pointRadius: 2.5 },
};

function pointsOf(trace: Trace, floor: number): { x: number; y: number }[] {
  const points = trace.x.map((x, i) => ({ x, y: trace.y[i] }));
  if (trace.style === 'band') {
    return [...points.filter((_, i) => i % 2 === 0), ...points.filter((_, i) => i % 2 === 1).reverse()];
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

function datasetOf(trace: Trace, spec: PlotSpec, theme: Theme): Dataset {
  const colour = theme.colours[trace.colour % theme.colours.length];
  return {
    data: pointsOf(trace, spec.y.range?.[0] ?? 0),
    label: trace.label,
    yAxisID: trace.onRight ? 'right' : 'y',
    borderColor: colour,
    backgroundColor: colour,
    borderJoinStyle: 'bevel',
    pointRadius: 0,
    ...STYLES[trace.style],
  };
}

/** Ticks at 1, 2 and 5 of each decade; a narrow range keeps Chart.js's own. */
function thinLogTicks(scale: Scale): void {
  const ticks: { value: number }[] = [];
  for (let decade = 10 ** Math.floor(Math.log10(scale.min)); decade <= scale.max; decade *= 10) {
    ticks.push(
      ...[1, 2, 5]
        .map((digit) => ({ value: digit * decade }))
        .filter(({ value }) => value >= scale.min && value <= scale.max),
    );
  }
  if (ticks.length >= 3) scale.ticks = ticks;
}

function scaleOf(axis: Axis, theme: Theme, position: 'bottom' | 'left' | 'right'): ScaleOptions {
  const font = { size: theme.fontPx };
  const { categories } = axis;
  const [min, max] = axis.range ?? (categories ? [-0.5, categories.length - 0.5] : []);
  return {
    type: axis.log ? 'logarithmic' : 'linear',
    position,
    min,
    max,
    grace: axis.range || categories ? 0 : '5%',
    title: { display: true, text: axisTitle(axis), color: theme.text, font, padding: 1 },
    grid: { color: theme.grid, tickLength: 4, drawOnChartArea: position !== 'right' },
    border: { color: theme.grid },
    afterBuildTicks: (scale: Scale) => {
      if (categories) scale.ticks = categories.map((_, value) => ({ value }));
      else if (axis.log) thinLogTicks(scale);
    },
    ticks: {
      color: theme.text,
      font,
      includeBounds: false,
      maxTicksLimit: categories ? 40 : 9,
      // Measuring every label is slow, and along the bottom numbers leave room enough.
      sampleSize: position === 'bottom' && !categories ? 2 : undefined,
      maxRotation: categories ? 40 : 0,
      callback: (value) =>
        categories?.[Number(value)] ??
        String(roundOffFloatError(Number(value) * (axis.factor ?? 1))).replace('-', '−'),
    },
  } as ScaleOptions;
}

function optionsOf(spec: PlotSpec, theme: Theme, fixedRatio: number | undefined): ChartOptions<'scatter'> {
  const labelled = spec.traces.filter((trace) => trace.label).length;
  return {
    animation: false,
    parsing: false,
    events: [],
    responsive: fixedRatio === undefined,
    devicePixelRatio: fixedRatio,
    maintainAspectRatio: false,
    layout: { autoPadding: false, padding: { top: 6, right: (spec.image ? BAR_ROOM : 1) * theme.fontPx } },
    scales: {
      x: scaleOf(spec.x, theme, 'bottom'),
      y: scaleOf(spec.y, theme, 'left'),
      ...(spec.right && { right: scaleOf(spec.right, theme, 'right') }),
    },
    plugins: {
      legend: {
        display: labelled > 0 && labelled <= 12,
        reverse: true,
        labels: {
          color: theme.text,
          font: { size: theme.fontPx },
          boxWidth: 10,
          boxHeight: 4,
          filter: (item) => Boolean(item.text),
        },
      },
    },
  };
}

/** A Chart.js chart that draws plot specifications. With `fixedRatio` it keeps its canvas's size, for export. */
export class PlotChart {
  readonly chart: Chart<'scatter'>;

  constructor(
    canvas: HTMLCanvasElement,
    private spec: PlotSpec,
    private theme: Theme,
    private readonly fixedRatio?: number,
  ) {
    const plugins = [imagePlugin(() => ({ spec: this.spec, theme: this.theme }))];
    this.chart = new Chart(canvas, {
      type: 'scatter',
      data: { datasets: this.datasets() },
      options: optionsOf(spec, theme, fixedRatio),
      plugins,
    });
  }

  draw(spec: PlotSpec, theme: Theme): void {
    if (spec === this.spec && theme === this.theme) return;
    const frameOf = ({ x, y, right, image, traces }: PlotSpec): string =>
      JSON.stringify([x, y, right, Boolean(image), traces.map(({ label }) => label)]);
    const styles = ({ traces }: PlotSpec): string => traces.map(({ style }) => style).join();
    // Chart.js rebuilds whatever is replaced, and that is most of what a keystroke costs.
    if (theme !== this.theme || frameOf(spec) !== frameOf(this.spec)) {
      this.chart.options = optionsOf(spec, theme, this.fixedRatio);
    }
    const kept = styles(spec) === styles(this.spec) ? this.chart.data.datasets : [];
    [this.spec, this.theme] = [spec, theme];
    this.chart.data.datasets = this.datasets().map((dataset, i) => Object.assign(kept[i] ?? {}, dataset));
    this.chart.update('none');
  }

  /** The values under a point of the canvas, held inside the axes. */
  valuesAt(xPx: number, yPx: number): { x: number; y: number; xShare: number; yShare: number } {
    const { scales, chartArea } = this.chart;
    const xShare = Math.max(0, Math.min(1, (xPx - chartArea.left) / chartArea.width));
    const yShare = Math.max(0, Math.min(1, (yPx - chartArea.top) / chartArea.height));
    return {
      x: scales.x.getValueForPixel(chartArea.left + xShare * chartArea.width) ?? 0,
      y: scales.y.getValueForPixel(chartArea.top + yShare * chartArea.height) ?? 0,
      xShare,
      yShare,
    };
  }

  private datasets(): Dataset[] {
    // Chart.js draws the first dataset on top.
    return this.spec.traces.map((trace, i) => ({ ...datasetOf(trace, this.spec, this.theme), order: -i }));
  }
}
