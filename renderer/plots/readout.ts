import { formatValue } from '../format';
import type { PlotChart } from './chart';
import type { Axis, PlotSpec } from './spec';

function reading(axis: Axis, value: number): string {
  if (axis.categories) return axis.categories[Math.round(value)] ?? '';
  return `${String(Number((value * (axis.factor ?? 1)).toPrecision(4))).replace('-', '−')} ${axis.unit}`.trim();
}

/** The words beside the cursor: the cell under it in an image, and otherwise the nearest plotted point. */
export function readout(
  { x, y, right, traces, image }: PlotSpec,
  at: ReturnType<PlotChart['valuesAt']>,
): string {
  if (image) {
    const [column, row] = [
      Math.round(at.xShare * (image.width - 1)),
      Math.round(at.yShare * (image.height - 1)),
    ];
    const cell = image.cells[row * image.width + column];
    return `${reading(x, at.x)}, ${reading(y, at.y)}, ${cell ? '' : '≤ '}${formatValue((cell / 255 - 1) * image.rangeDb)} dB`;
  }
  const candidates = traces.flatMap((trace) => {
    let nearest = -1;
    trace.x.forEach((value, i) => {
      if (
        !Number.isNaN(trace.y[i]) &&
        (nearest < 0 || Math.abs(value - at.x) < Math.abs(trace.x[nearest] - at.x))
      ) {
        nearest = i;
      }
    });
    return nearest < 0 || trace.onRight || trace.style === 'dashed'
      ? []
      : { x: trace.x[nearest], y: trace.y[nearest] };
  });
  const point = candidates.sort((a, b) => Math.abs(a.y - at.y) - Math.abs(b.y - at.y))[0] ?? at;
  const second = traces.find((trace) => trace.onRight);
  const beside =
    right && second?.x.includes(point.x) ? `, ${reading(right, second.y[second.x.indexOf(point.x)])}` : '';
  return `${reading(x, point.x)}, ${reading(y, point.y)}${beside}`;
}
