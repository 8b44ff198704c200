import type { Preview, Series } from '../../shared/api/views';
import { frequencyAt } from '../analysis/spectrogram';
import type { Cell } from './result-tables';
import { toCsv } from './tables/csv-out';

/** Every plotted point of a preview as tidy CSV, piece by piece. */
export function* plotCsv({ rows, timeMs, frequencyHz, logFrequency }: Preview): Generator<Uint8Array> {
  const round = (value: number): number => Number(value.toPrecision(7));
  const piece = (cells: Cell[][]): Uint8Array => Buffer.from(toCsv(cells));
  yield piece([['stimulus', 'ear', 'plot', 'time_ms', 'frequency_hz', 'value', 'unit']]);
  for (const row of rows) {
    const line = (
      plot: string,
      ms: number | null,
      hz: number | null,
      value: number,
      unit: string,
    ): Cell[] => [row.name, row.ear, plot, ms && round(ms), hz && round(hz), round(value), unit];
    const overTime = (plot: string, { x, y }: Series): Cell[][] =>
      x.map((ms, i) => line(plot, ms, null, y[i], row.amplitudeUnit));
    yield piece([...overTime('waveform', row.waveform), ...overTime('envelope', row.envelope)]);
    yield piece(row.spectrum.x.map((hz, i) => line('spectrum', null, hz, row.spectrum.y[i], row.levelUnit)));
    const { width, height, cells, rangeDb } = row.spectrogram;
    for (let y = 0; y < height; y++) {
      const hz = frequencyAt(frequencyHz, 1 - (y + 0.5) / height, logFrequency);
      yield piece(
        Array.from(cells.subarray(y * width, (y + 1) * width), (cell, x) => {
          const ms = timeMs[0] + ((x + 0.5) / width) * (timeMs[1] - timeMs[0]);
          return line('spectrogram', ms, hz, Number(((cell / 255 - 1) * rangeDb).toFixed(1)), 'dB re peak');
        }),
      );
    }
  }
}
