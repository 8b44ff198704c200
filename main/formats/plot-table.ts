import type { Preview, Series } from '../../shared/api/views';
import { frequencyAt } from '../analysis/spectrogram';
import type { Cell } from './result-columns';
import { toCsv } from './tables/csv-out';

type PreviewRow = Preview['rows'][number];

function round(value: number): number {
  return Number(value.toPrecision(7));
}

function csvBytes(rows: Cell[][]): Uint8Array {
  return Buffer.from(toCsv(rows));
}

function pointCells(
  row: PreviewRow,
  plot: string,
  timeMs: number | null,
  frequencyHz: number | null,
  value: number,
  unit: string,
): Cell[] {
  const timeCell = timeMs === null ? null : round(timeMs);
  const frequencyCell = frequencyHz === null ? null : round(frequencyHz);
  return [row.name, row.ear, plot, timeCell, frequencyCell, round(value), unit];
}

function timeSeriesRows(row: PreviewRow, plot: string, { x, y }: Series): Cell[][] {
  return x.map((timeMs, i) => pointCells(row, plot, timeMs, null, y[i], row.amplitudeUnit));
}

function spectrumRows(row: PreviewRow): Cell[][] {
  const { x, y } = row.spectrum;
  return x.map((frequencyHz, i) => pointCells(row, 'spectrum', null, frequencyHz, y[i], row.levelUnit));
}

/** Returns the points of one line of the spectrogram's pixels. Line 0 is the highest frequency. */
function spectrogramRows(preview: Preview, row: PreviewRow, y: number): Cell[][] {
  const { width, height, cells, rangeDb } = row.spectrogram;
  const [startMs, endMs] = preview.timeMs;
  const frequencyHz = frequencyAt(preview.frequencyHz, 1 - (y + 0.5) / height, preview.logFrequency);
  const pixels = cells.subarray(y * width, (y + 1) * width);
  return Array.from(pixels, (pixel, x) => {
    const timeMs = startMs + ((x + 0.5) / width) * (endMs - startMs);
    const levelDb = (pixel / 255 - 1) * rangeDb;
    return pointCells(row, 'spectrogram', timeMs, frequencyHz, Number(levelDb.toFixed(1)), 'dB re peak');
  });
}

/** Yields a preview as CSV in chunks, with one row for each plotted point. */
export function* plotCsv(preview: Preview): Generator<Uint8Array> {
  yield csvBytes([['stimulus', 'ear', 'plot', 'time_ms', 'frequency_hz', 'value', 'unit']]);
  for (const row of preview.rows) {
    yield csvBytes([
      ...timeSeriesRows(row, 'waveform', row.waveform),
      ...timeSeriesRows(row, 'envelope', row.envelope),
    ]);
    yield csvBytes(spectrumRows(row));
    for (let y = 0; y < row.spectrogram.height; y++) yield csvBytes(spectrogramRows(preview, row, y));
  }
}
