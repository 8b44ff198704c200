import { sum } from 'd3-array';
import type { Range, Spectrogram, View } from '../../shared/api/views';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { powerToDb, formatNumber, TWO_PI } from '../../shared/util/units';
import { powerOfTwoAtLeast } from '../dsp/fft';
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

/** Returns the paper’s window, or a Gaussian one that spans ±4σ, with σ a multiple of `matchedSigmaS`. */
export function chooseWindow(choice: View['window'], matchedSigmaS: number, sampleRateHz: number): Window {
  if (choice === 'paper') return paperWindow();
  const sigmaS = matchedSigmaS * { matched: 1, short: 0.25, long: 4 }[choice];
  const wantedFrames = 2 * Math.round(4 * sigmaS * sampleRateHz);
  const frames = Math.max(16, Math.min(LONGEST_WINDOW_FRAMES, wantedFrames));
  return {
    weights: new Float64Array(frames).map((_, i) => Math.exp(-0.5 * ((8 * (i - frames / 2)) / frames) ** 2)),
    fftSize: powerOfTwoAtLeast(Math.max(512, frames)),
    label: `Gaussian, σ = ${formatNumber((frames / 8 / sampleRateHz) * 1000, 2)} ms`,
  };
}

/** Returns the frequency in Hz at `fraction`, from 0 to 1, of the way up an axis. */
export function frequencyAt([lowHz, highHz]: Range, fraction: number, log: boolean): number {
  return log ? lowHz * (highHz / lowHz) ** fraction : lowHz + (highHz - lowHz) * fraction;
}

/** The part of a sound that a spectrogram shows. */
export interface Picture {
  frames: Range;
  frequencyHz: Range;
  logFrequency: boolean;
}

/** Returns the samples that the columns need, and the index in them at which each column’s window starts. */
async function segmentsOf(
  signal: Signal,
  [from, to]: Range,
  windowFrames: number,
  work: Work,
): Promise<{ samples: Float64Array; starts: number[] }> {
  const starts = Array.from({ length: WIDTH }, (_, x) =>
    Math.round(from + ((x + 0.5) / WIDTH) * (to - from) - windowFrames / 2),
  );
  const spanFrames = starts[WIDTH - 1] + windowFrames - starts[0];
  if (spanFrames <= WIDTH * windowFrames) {
    return { samples: read(signal, starts[0], spanFrames), starts: starts.map((start) => start - starts[0]) };
  }
  // The windows do not overlap, so the samples between them need not be computed.
  const samples = new Float64Array(WIDTH * windowFrames);
  const checkpoint = makeCheckpoint(work);
  for (const [x, start] of starts.entries()) {
    await checkpoint(x / WIDTH);
    samples.set(read(signal, start, windowFrames), x * windowFrames);
  }
  return { samples, starts: starts.map((_, x) => x * windowFrames) };
}

/** The power in each cell. `rowEdges` are the rows' borders, in bins, from the top down. */
function cellPowers(powers: Float32Array, binCount: number, rowEdges: Float64Array): Float32Array {
  const cells = new Float32Array(WIDTH * HEIGHT);
  for (let y = 0; y < HEIGHT; y++) {
    const middle = (rowEdges[y] + rowEdges[y + 1]) / 2;
    const below = Math.min(binCount - 2, middle | 0);
    const fraction = middle - below;
    // A row that spans several bins shows the strongest, so that no line falls between rows.
    const spansBins = rowEdges[y] - rowEdges[y + 1] >= 1;
    const firstBin = Math.ceil(rowEdges[y + 1]) | 0;
    const endBin = spansBins ? (rowEdges[y] | 0) + 1 : 0;
    for (let x = 0; x < WIDTH; x++) {
      const column = x * binCount;
      const powerBelow = powers[column + below];
      let power = powerBelow + fraction * (powers[column + below + 1] - powerBelow);
      for (let k = firstBin; k < endBin; k++) {
        if (powers[column + k] > power) power = powers[column + k];
      }
      cells[y * WIDTH + x] = power;
    }
  }
  return cells;
}

/** Positive floats have the same order as their bits read as integers, which are quicker to compare. */
function largestPowerOf(powers: Float32Array): number {
  const bits = new Int32Array(powers.buffer);
  let index = 0;
  let largest = 0;
  for (let i = 0; i < bits.length; i++) {
    if (bits[i] <= largest) continue;
    largest = bits[i];
    index = i;
  }
  return powers[index];
}

/** Returns the brightness for each value of a power's upper 16 bits, which give its level to 0.02 dB. */
function brightnessTable(topPower: number, rangeDb: number): Uint8Array {
  const table = new Uint8Array(2 ** 16);
  if (topPower === 0) return table;
  const scratch = new DataView(new ArrayBuffer(4));
  scratch.setFloat32(0, topPower);
  const topKey = scratch.getInt32(0) >> 16;
  table.fill(255, topKey);
  for (let key = topKey - 1; key > 0; key--) {
    scratch.setInt32(0, (key << 16) + 2 ** 15);
    const relativeDb = powerToDb(scratch.getFloat32(0) / topPower);
    if (relativeDb < -rangeDb) break;
    table[key] = Math.round(255 * (1 + relativeDb / rangeDb));
  }
  return table;
}

/** A spectrogram before it has a scale. */
export interface SpectrogramPowers {
  cells: Float32Array;
  /** What a cell holds for a steady sine of amplitude 1. It depends on the window. */
  sinePower: number;
  /** The highest power up to the top of the picture, re such a sine. */
  peakPower: number;
  window: string;
}

/** Returns the power in each cell of a picture of a fixed size. Rejects if the work is cancelled. */
export async function spectrogramPowers(
  signal: Signal,
  sampleRateHz: number,
  window: Window,
  { frames, frequencyHz, logFrequency }: Picture,
  work: Work,
): Promise<SpectrogramPowers> {
  const { samples, starts } = await segmentsOf(signal, frames, window.weights.length, work);
  const rowEdges = new Float64Array(HEIGHT + 1).map((_, row) => {
    const edgeHz = frequencyAt(frequencyHz, 1 - row / HEIGHT, logFrequency);
    return Math.min(0.5, edgeHz / sampleRateHz) * window.fftSize;
  });
  const binCount = Math.min(window.fftSize / 2, Math.ceil(rowEdges[0]) + 1) + 1;
  const powers = await shortTimePower(samples, starts, window, binCount);
  const sinePower = (sum(window.weights) / 2) ** 2;
  const cells = cellPowers(powers, binCount, rowEdges);
  return { cells, sinePower, peakPower: largestPowerOf(powers) / sinePower, window: window.label };
}

/**
 * Returns one byte for each cell. 255 stands for `topPower` or more, re a sine of amplitude 1, and 0 for `rangeDb` less.
 * A table saves a logarithm for each cell.
 */
export function spectrogramImage(powers: SpectrogramPowers, topPower: number, rangeDb: number): Spectrogram {
  const bits = new Int32Array(powers.cells.buffer);
  const table = brightnessTable(topPower * powers.sinePower, rangeDb);
  const cells = new Uint8Array(bits.length);
  for (let i = 0; i < bits.length; i++) cells[i] = table[bits[i] >>> 16];
  return { width: WIDTH, height: HEIGHT, cells, rangeDb, window: powers.window };
}
