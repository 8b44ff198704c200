import type { Plugin } from 'chart.js';
import { colourOf, type Drawing } from './spec';

/** From straight down, clockwise on the screen. */
const ANGLES_RAD = { left: Math.PI / 4, straight: 0, right: -Math.PI / 4 };
const START_PX = 7;
const TIP_PX = 21;
const HEAD_PX = 4;

function drawArrow(context: CanvasRenderingContext2D, xPx: number, yPx: number, angleRad: number): void {
  context.save();
  context.translate(xPx, yPx);
  context.rotate(angleRad);
  context.beginPath();
  context.moveTo(0, START_PX);
  context.lineTo(0, TIP_PX);
  context.moveTo(-HEAD_PX, TIP_PX - 1.4 * HEAD_PX);
  context.lineTo(0, TIP_PX);
  context.lineTo(HEAD_PX, TIP_PX - 1.4 * HEAD_PX);
  context.stroke();
  context.restore();
}

/** Draws the arrows of the traces that have an `arrow`. */
export function arrowPlugin(current: () => Drawing): Plugin<'scatter'> {
  return {
    id: 'arrow',
    afterDatasetsDraw({ ctx, scales }) {
      const { spec, theme } = current();
      for (const trace of spec.traces) {
        if (!trace.arrow) continue;
        const angleRad = ANGLES_RAD[trace.arrow];
        ctx.save();
        ctx.strokeStyle = colourOf(trace, theme);
        ctx.lineWidth = 1.8;
        trace.x.forEach((x, i) => {
          drawArrow(ctx, scales.x.getPixelForValue(x), scales.y.getPixelForValue(trace.y[i]), angleRad);
        });
        ctx.restore();
      }
    },
  };
}
