import type { Range, Spectrogram, View } from '../../shared/api/views';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { powerToDb, formatNumber, TWO_PI } from '../../shared/util/units';
import { powerOfTwoAbove } from '../dsp/fft';
import { shortTimePower, type Window } from '../dsp/short-time';
import { read, type Signal } from '../dsp/signal';

const WIDTH = 480;
const HEIGHT = 200;
const LONGEST_WINDOW_FRAMES = 16_384;

/** The window of the figure in Altoè (2026). */
export function paperWindow(): Window {
  const weights = new Float64Array(256).map((_, i) => 0.54 - 0.46 * Math.cos((TWO_PI * i) / 255));
  return { weights, fftSize: 512, label: 'Hamming, 256 points' };
}

export function chooseWindow(choice: View['window'], matchedSigmaS: number, sampleRateHz: number): Window {
  if (choice === 'paper') return paperWindow();
  const sigmaS = matchedSigmaS * { matched: 1, short: 0.25, long: 4 }[choice];
  const frames = Math.max(16, Math.min(LONGEST_WINDOW_FRAMES, 2 * Math.round(4 * sigmaS * sampleRateHz)));
  return {
    weights: new Float64Array(frames).map((_, i) => Math.exp(-0.5 * ((8 * (i - frames / 2)) / frames) ** 2)),
    fftSize: powerOfTwoAbove(Math.max(512, frames)),
    label: `Gaussian, σ = ${formatNumber((frames / 8 / sampleRateHz) * 1000, 2)} ms`,
  };
}

/** The frequency at `fraction` of the way up an axis. */
export function frequencyAt([lowHz, highHz]: Range, fraction: number, log: boolean): number {
  return log ? lowHz * (highHz / lowHz) ** fraction : lowHz + (highHz - lowHz) * fraction;
}

export interface Picture {
  frames: Range;
  frequencyHz: Range;
  logFrequency: boolean;
  rangeDb: number;
}

/** Samples, and where in them each column's window starts. */
async function segmentsOf(
  signal: Signal,
  [from, to]: Range,
  length: number,
  work: Work,
): Promise<{ samples: Float64Array; starts: number[] }> {
  const starts = Array.from({ length: WIDTH }, (_, x) =>
    Math.round(from + ((x + 0.5) / WIDTH) * (to - from) - length / 2),
  );
  const spanFrames = starts[WIDTH - 1] + length - starts[0];
  if (spanFrames <= WIDTH * length) {
    return { samples: read(signal, starts[0], spanFrames), starts: starts.map((start) => start - starts[0]) };
  }
  // The windows lie apart, and what is between them is never made.
  const samples = new Float64Array(WIDTH * length);
  const checkpoint = makeCheckpoint(work);
  for (const [x, start] of starts.entries()) {
    await checkpoint(x / WIDTH);
    samples.set(read(signal, start, length), x * length);
  }
  return { samples, starts: starts.map((_, x) => x * length) };
}

/** The power in each cell. `edges` are the rows' borders, in bins, from the top down. */
function cellPowers(powers: Float32Array, binCount: number, edges: Float64Array): Float32Array {
  const cells = new Float32Array(WIDTH * HEIGHT);
  for (let x = 0; x < WIDTH; x++) {
    const column = x * binCount;
    for (let y = 0; y < HEIGHT; y++) {
      const middle = (edges[y] + edges[y + 1]) / 2;
      const below = Math.min(binCount - 2, middle | 0);
      let power =
        powers[column + below] + (middle - below) * (powers[column + below + 1] - powers[column + below]);
      // A row that spans several bins shows the strongest, so that no line falls between rows.
      if (edges[y] - edges[y + 1] >= 1) {
        for (let k = Math.ceil(edges[y + 1]); k <= edges[y]; k++) {
          if (powers[column + k] > power) power = powers[column + k];
        }
      }
      cells[y * WIDTH + x] = power;
    }
  }
  return cells;
}

/** A float's upper 16 bits give its level to 0.02 dB, so a table by those bits spares a logarithm per cell. */
function shades(powers: Float32Array, rangeDb: number): Uint8Array {
  const bits = new Int32Array(powers.buffer);
  let top = 0;
  for (let i = 0; i < bits.length; i++) if (bits[i] > top) top = bits[i];
  const scratch = new DataView(new ArrayBuffer(4));
  const levelDb = (word: number): number => {
    scratch.setInt32(0, word);
    return powerToDb(scratch.getFloat32(0));
  };
  const topDb = levelDb(top);
  const table = new Int16Array(2 ** 15).fill(-1);
  const cells = new Uint8Array(bits.length);
  for (let i = 0; i < bits.length; i++) {
    const key = bits[i] >> 16;
    if (key <= 0) continue;
    if (table[key] < 0) {
      table[key] = Math.max(
        0,
        Math.min(255, Math.round(255 * (1 + (levelDb((key << 16) + 2 ** 15) - topDb) / rangeDb))),
      );
    }
    cells[i] = table[key];
  }
  return cells;
}

export async function spectrogramImage(
  signal: Signal,
  sampleRateHz: number,
  window: Window,
  { frames, frequencyHz, logFrequency, rangeDb }: Picture,
  work: Work,
): Promise<Spectrogram> {
  const { samples, starts } = await segmentsOf(signal, frames, window.weights.length, work);
  const edges = new Float64Array(HEIGHT + 1).map(
    (_, row) =>
      Math.min(0.5, frequencyAt(frequencyHz, 1 - row / HEIGHT, logFrequency) / sampleRateHz) * window.fftSize,
  );
  const binCount = Math.min(window.fftSize / 2, Math.ceil(edges[0]) + 1) + 1;
  const powers = await shortTimePower(samples, starts, window, binCount);
  const cells = shades(cellPowers(powers, binCount, edges), rangeDb);
  return { width: WIDTH, height: HEIGHT, cells, rangeDb, window: window.label };
}
