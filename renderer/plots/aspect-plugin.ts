import { layouts, type Plugin } from 'chart.js';
import type { Drawing } from './spec';

/** Labels can turn when the area shrinks, which changes the area again. */
const PASSES = 3;
/** Leaves room for an arrow below a point on the lower edge. */
const MARGIN_PX = 22;

/** Gives the area inside the axes a spec's `aspect`. Chart.js itself can only fix the shape of the whole canvas. */
export function aspectPlugin(current: () => Drawing): Plugin<'scatter'> {
  return {
    id: 'aspect',
    beforeLayout(chart) {
      const { aspect } = current().spec;
      if (!aspect) return;
      const padding = { top: 6, right: MARGIN_PX, bottom: MARGIN_PX };
      for (let pass = 0; pass < PASSES; pass++) {
        chart.options.layout = { autoPadding: false, padding: { ...padding } };
        layouts.update(chart, chart.width, chart.height);
        const freeWidthPx = chart.chartArea.width + padding.right - MARGIN_PX;
        const freeHeightPx = chart.chartArea.height + padding.bottom - MARGIN_PX;
        const widthPx = Math.min(freeWidthPx, aspect * freeHeightPx);
        padding.right = MARGIN_PX + freeWidthPx - widthPx;
        padding.bottom = MARGIN_PX + freeHeightPx - widthPx / aspect;
      }
      chart.options.layout = { autoPadding: false, padding };
    },
  };
}
