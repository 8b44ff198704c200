import type { Plugin } from 'chart.js';
import { interpolateBlues } from 'd3-scale-chromatic';
import type { Drawing, Matrix, Theme } from './spec';

/** Above this shade, white text has more contrast than black. */
const DARK_SHADE = 0.66;

/** Draws a cell around the origin. Its colours are the same in every theme, so that darker always means more. */
function drawCell(
  context: CanvasRenderingContext2D,
  { shade, text, note }: Matrix[number][number],
  sidePx: number,
  { fontPx, fontFamily }: Theme,
): void {
  context.fillStyle = interpolateBlues(shade);
  context.fillRect(-sidePx / 2, -sidePx / 2, sidePx, sidePx);
  context.strokeRect(-sidePx / 2, -sidePx / 2, sidePx, sidePx);
  const sizePx = Math.min(1.2 * fontPx, 0.36 * sidePx);
  context.fillStyle = shade > DARK_SHADE ? '#ffffff' : '#000000';
  context.font = `bold ${sizePx}px ${fontFamily}`;
  context.fillText(text, 0, -0.5 * sizePx, sidePx - 2);
  context.font = `${0.85 * sizePx}px ${fontFamily}`;
  context.fillText(note, 0, 0.65 * sizePx, sidePx - 2);
}

/** Draws a spec's `matrix` inside a chart's axes. The spec's `aspect` must make the cells square. */
export function matrixPlugin(current: () => Drawing): Plugin<'scatter'> {
  return {
    id: 'matrix',
    beforeDatasetsDraw({ ctx, chartArea, scales }) {
      const { spec, theme } = current();
      if (!spec.matrix) return;
      const sidePx = chartArea.height / spec.matrix.length;
      for (const [row, cells] of spec.matrix.entries()) {
        for (const [column, cell] of cells.entries()) {
          ctx.save();
          ctx.translate(scales.x.getPixelForValue(column), scales.y.getPixelForValue(row));
          ctx.strokeStyle = theme.grid;
          ctx.textAlign = 'center';
          ctx.textBaseline = 'middle';
          drawCell(ctx, cell, sidePx, theme);
          ctx.restore();
        }
      }
    },
  };
}
