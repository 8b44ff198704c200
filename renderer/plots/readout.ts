import type { Spectrogram } from '../../shared/api/views';
import { formatValue } from '../format';
import type { PlotChart } from './chart';
import { imageLevelDb } from './image-plugin';
import type { Axis, PlotSpec, Trace } from './spec';

type Cursor = ReturnType<PlotChart['valuesAt']>;

interface Point {
  x: number;
  y: number;
  name?: string;
}

function formatAxisValue(axis: Axis, value: number): string {
  if (axis.categories) return axis.categories[Math.round(value)] ?? '';
  const shownValue = value * (axis.factor ?? 1);
  const rounded = Number(shownValue.toPrecision(4));
  const text = String(rounded).replace('-', '−');
  return `${text} ${axis.unit}`.trim();
}

function formatCellLevel(image: Spectrogram, cursor: Cursor): string {
  const column = Math.round(cursor.xFraction * (image.width - 1));
  const row = Math.round(cursor.yFraction * (image.height - 1));
  const cell = image.cells[row * image.width + column];
  const levelDb = imageLevelDb(image, cell / 255);
  // A cell at an end of the scale may also lie beyond it.
  const bound = { 0: '≤ ', 255: '≥ ' }[cell] ?? '';
  return `${bound}${formatValue(levelDb)} dB`;
}

/** Returns the point of a trace that is nearest to `x`, or null if the trace has no points. */
function nearestPoint(trace: Trace, x: number): Point | null {
  let nearest = -1;
  for (let i = 0; i < trace.x.length; i++) {
    if (Number.isNaN(trace.y[i])) continue;
    const isNearer = nearest < 0 || Math.abs(trace.x[i] - x) < Math.abs(trace.x[nearest] - x);
    if (isNearer) nearest = i;
  }
  return nearest < 0 ? null : { x: trace.x[nearest], y: trace.y[nearest], name: trace.name };
}

/** Returns the text of the cursor readout: the spectrogram cell under the cursor, or the nearest plotted point. */
export function readout({ x, y, right, traces, image, matrix }: PlotSpec, cursor: Cursor): string {
  if (matrix) {
    const cell = matrix[Math.round(cursor.y)]?.[Math.round(cursor.x)];
    if (!cell) return '';
    return `${formatAxisValue(y, cursor.y)} → ${formatAxisValue(x, cursor.x)}: ${cell.text}, ${cell.note}`;
  }
  if (image) {
    return `${formatAxisValue(x, cursor.x)}, ${formatAxisValue(y, cursor.y)}, ${formatCellLevel(image, cursor)}`;
  }
  const dataTraces = traces.filter((trace) => !trace.onRight && trace.style !== 'dashed');
  const candidates = dataTraces.flatMap((trace) => nearestPoint(trace, cursor.x) ?? []);
  candidates.sort((a, b) => Math.abs(a.y - cursor.y) - Math.abs(b.y - cursor.y));
  const point: Point = candidates[0] ?? cursor;
  const prefix = point.name ? `${point.name}: ` : '';
  const text = `${prefix}${formatAxisValue(x, point.x)}, ${formatAxisValue(y, point.y)}`;

  const rightTrace = traces.find((trace) => trace.onRight);
  if (!right || !rightTrace?.x.includes(point.x)) return text;
  const rightValue = rightTrace.y[rightTrace.x.indexOf(point.x)];
  return `${text}, ${formatAxisValue(right, rightValue)}`;
}
