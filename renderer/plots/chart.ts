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
import { COLOUR_BAR_WIDTH_EM, imagePlugin } from './image-plugin';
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

/**
 * Puts ticks at 1, 2 and 5 times each power of ten. If that gives fewer than three, the default ticks stay.
 */
function thinLogTicks(scale: Scale): void {
  const ticks: { value: number }[] = [];
  for (let decade = 10 ** Math.floor(Math.log10(scale.min)); decade <= scale.max; decade *= 10) {
    for (const digit of [1, 2, 5]) {
      const value = digit * decade;
      if (value >= scale.min && value <= scale.max) ticks.push({ value });
    }
  }
  if (ticks.length >= 3) scale.ticks = ticks;
}

function tickLabel(axis: Axis, value: number): string {
  const category = axis.categories?.[value];
  if (category !== undefined) return category;
  const shownValue = roundOffFloatError(value * (axis.factor ?? 1));
  return String(shownValue).replace('-', '−');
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
      // Measuring every label is slow, and numbers on the bottom axis always have enough room.
      sampleSize: position === 'bottom' && !categories ? 2 : undefined,
      maxRotation: categories ? 40 : 0,
      callback: (value) => tickLabel(axis, Number(value)),
    },
  } as ScaleOptions;
}

function optionsOf(
  spec: PlotSpec,
  theme: Theme,
  fixedPixelRatio: number | undefined,
): ChartOptions<'scatter'> {
  const labelCount = spec.traces.filter((trace) => trace.label).length;
  return {
    animation: false,
    parsing: false,
    events: [],
    responsive: fixedPixelRatio === undefined,
    devicePixelRatio: fixedPixelRatio,
    maintainAspectRatio: false,
    layout: {
      autoPadding: false,
      padding: { top: 6, right: (spec.image ? COLOUR_BAR_WIDTH_EM : 1) * theme.fontPx },
    },
    scales: {
      x: scaleOf(spec.x, theme, 'bottom'),
      y: scaleOf(spec.y, theme, 'left'),
      ...(spec.right && { right: scaleOf(spec.right, theme, 'right') }),
    },
    plugins: {
      legend: {
        display: labelCount > 0 && labelCount <= 12,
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

/** Returns a text that changes whenever the axes or the legend of a plot change. */
function layoutKey({ x, y, right, image, traces }: PlotSpec): string {
  const labels = traces.map(({ label }) => label);
  return JSON.stringify([x, y, right, Boolean(image), labels]);
}

function stylesKey({ traces }: PlotSpec): string {
  return traces.map(({ style }) => style).join();
}

/**
 * A Chart.js chart that draws a PlotSpec. If `fixedPixelRatio` is given, the chart uses that pixel ratio and
 * does not resize its canvas, which is needed for export.
 */
export class PlotChart {
  readonly chart: Chart<'scatter'>;

  constructor(
    canvas: HTMLCanvasElement,
    private spec: PlotSpec,
    private theme: Theme,
    private readonly fixedPixelRatio?: number,
  ) {
    const plugins = [imagePlugin(() => ({ spec: this.spec, theme: this.theme }))];
    this.chart = new Chart(canvas, {
      type: 'scatter',
      data: { datasets: this.datasets() },
      options: optionsOf(spec, theme, fixedPixelRatio),
      plugins,
    });
  }

  /** Updates the chart. Does nothing if both arguments are the same objects as last time. */
  draw(spec: PlotSpec, theme: Theme): void {
    if (spec === this.spec && theme === this.theme) return;
    // Chart.js rebuilds every object that is replaced, which is slow. So objects are reused if possible.
    if (theme !== this.theme || layoutKey(spec) !== layoutKey(this.spec)) {
      this.chart.options = optionsOf(spec, theme, this.fixedPixelRatio);
    }
    const reusable = stylesKey(spec) === stylesKey(this.spec) ? this.chart.data.datasets : [];
    this.spec = spec;
    this.theme = theme;
    this.chart.data.datasets = this.datasets().map((dataset, i) => Object.assign(reusable[i] ?? {}, dataset));
    this.chart.update('none');
  }

  /**
   * Returns the axis values at a point of the canvas, limited to the plot area. The fractions run from 0 to
   * 1, from the area's left and top edges.
   */
  valuesAt(xPx: number, yPx: number): { x: number; y: number; xFraction: number; yFraction: number } {
    const { scales, chartArea } = this.chart;
    const xFraction = Math.max(0, Math.min(1, (xPx - chartArea.left) / chartArea.width));
    const yFraction = Math.max(0, Math.min(1, (yPx - chartArea.top) / chartArea.height));
    return {
      x: scales.x.getValueForPixel(chartArea.left + xFraction * chartArea.width) ?? 0,
      y: scales.y.getValueForPixel(chartArea.top + yFraction * chartArea.height) ?? 0,
      xFraction,
      yFraction,
    };
  }

  private datasets(): Dataset[] {
    // Chart.js draws the first dataset on top.
    return this.spec.traces.map((trace, i) => ({ ...datasetOf(trace, this.spec, this.theme), order: -i }));
  }
}
