import type { Plugin } from 'chart.js';
import { colourOf, type Drawing } from './spec';

const OFFSET_PX = 11;

/** Draws a question mark beside each point of the traces with the style `flags`. On an audiogram, every simple shape has a meaning already. */
export function doubtPlugin(current: () => Drawing): Plugin<'scatter'> {
  return {
    id: 'doubt',
    afterDatasetsDraw({ ctx, scales, chartArea }) {
      const { spec, theme } = current();
      ctx.save();
      ctx.font = `bold 15px ${theme.fontFamily}`;
      ctx.textAlign = 'center';
      ctx.textBaseline = 'middle';
      for (const trace of spec.traces.filter(({ style }) => style === 'flags')) {
        ctx.fillStyle = colourOf(trace, theme);
        const offsetPx = trace.flagsOnLeft ? -OFFSET_PX : OFFSET_PX;
        for (const [i, x] of trace.x.entries()) {
          const xPx = scales.x.getPixelForValue(x);
          // A zoom may have left the point outside the plot.
          if (xPx < chartArea.left - 1 || xPx > chartArea.right + 1) continue;
          ctx.fillText('?', xPx + offsetPx, scales.y.getPixelForValue(trace.y[i]) - OFFSET_PX);
        }
      }
      ctx.restore();
    },
  };
}
