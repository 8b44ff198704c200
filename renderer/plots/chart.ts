import {
  BasicPlatform,
  Chart,
  Filler,
  Legend,
  LinearScale,
  LineElement,
  LogarithmicScale,
  PointElement,
  ScatterController,
  type ChartOptions,
  type LegendItem,
} from 'chart.js';
import { arrowPlugin } from './arrow-plugin';
import { aspectPlugin } from './aspect-plugin';
import { datasetOf, type Dataset } from './datasets';
import { doubtPlugin } from './doubt-plugin';
import { COLOUR_BAR_WIDTH_EM, imagePlugin } from './image-plugin';
import { matrixPlugin } from './matrix-plugin';
import { scaleOf } from './scales';
import type { Drawing, PlotSpec, Theme } from './spec';

Chart.register(ScatterController, LineElement, PointElement, LinearScale, LogarithmicScale, Legend, Filler);

type LegendOptions = NonNullable<ChartOptions<'scatter'>['plugins']>['legend'];

function legendOf({ traces, legendTitle }: PlotSpec, theme: Theme): LegendOptions {
  const labelCount = traces.filter((trace) => trace.label).length;
  const font = { size: theme.fontPx, family: theme.fontFamily };
  const filter = (item: LegendItem): boolean => Boolean(item.text);
  if (legendTitle === undefined) {
    return {
      display: labelCount > 0 && labelCount <= 12,
      reverse: true,
      labels: { color: theme.text, font, filter, boxWidth: 10, boxHeight: 4 },
    };
  }
  return {
    display: labelCount > 0,
    reverse: true,
    position: 'right',
    title: { display: legendTitle !== '', text: legendTitle, color: theme.text, font, padding: { left: 10 } },
    labels: { color: theme.text, font, filter, usePointStyle: true, boxHeight: 7 },
  };
}

function optionsOf(
  spec: PlotSpec,
  theme: Theme,
  fixedPixelRatio: number | undefined,
): ChartOptions<'scatter'> {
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
      x: scaleOf(spec.x, theme, spec.x.onTop ? 'top' : 'bottom'),
      y: scaleOf(spec.y, theme, 'left'),
      ...(spec.right && { right: scaleOf(spec.right, theme, 'right') }),
    },
    plugins: { legend: legendOf(spec, theme) },
  };
}

/** Returns a text that changes whenever the axes or the legend of a plot change. */
function layoutKey({ x, y, right, image, traces, legendTitle }: PlotSpec): string {
  const labels = traces.map(({ label }) => label);
  return JSON.stringify([x, y, right, Boolean(image), labels, legendTitle]);
}

function stylesKey({ traces }: PlotSpec): string {
  return traces.map(({ style, unconnected }) => [style, unconnected]).join();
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
    const current = (): Drawing => ({ spec: this.spec, theme: this.theme });
    const plugins = [imagePlugin, matrixPlugin, arrowPlugin, doubtPlugin, aspectPlugin].map((plugin) =>
      plugin(current),
    );
    this.chart = new Chart(canvas, {
      type: 'scatter',
      data: { datasets: this.datasets() },
      options: optionsOf(spec, theme, fixedPixelRatio),
      plugins,
      ...(fixedPixelRatio !== undefined && { platform: BasicPlatform }),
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
    // With segments Chart.js draws a line step by step, and not as a Path2D, which an SVG file could not record.
    const segment = this.fixedPixelRatio === undefined ? undefined : {};
    // Chart.js draws the first dataset on top.
    return this.spec.traces.map((trace, i) => ({
      ...datasetOf(trace, this.spec, this.theme),
      segment,
      order: -i,
    }));
  }
}
