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

/** The part of a sound that a spectrogram shows, and its scales. */
export interface Picture {
  frames: Range;
  frequencyHz: Range;
  logFrequency: boolean;
  rangeDb: number;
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

/** Returns the bits of the largest power. Positive floats have the same order as their bits read as integers. */
function largestBitsOf(bits: Int32Array): number {
  let largest = 0;
  for (let i = 0; i < bits.length; i++) {
    if (bits[i] > largest) largest = bits[i];
  }
  return largest;
}

/** Returns the brightness for each value of a power's upper 16 bits, which give its level to 0.02 dB. */
function brightnessTable(largestBits: number, rangeDb: number): Uint8Array {
  const scratch = new DataView(new ArrayBuffer(4));
  const levelDb = (bits: number): number => {
    scratch.setInt32(0, bits);
    return powerToDb(scratch.getFloat32(0));
  };
  const topDb = levelDb(largestBits);
  const table = new Uint8Array(2 ** 16);
  for (let key = largestBits >> 16; key > 0; key--) {
    const middleBits = (key << 16) + 2 ** 15;
    const relativeDb = levelDb(middleBits) - topDb;
    if (relativeDb < -rangeDb) break;
    table[key] = Math.min(255, Math.round(255 * (1 + relativeDb / rangeDb)));
  }
  return table;
}

/** Maps powers to 0..255, which spans `rangeDb` up to the strongest. A table saves a logarithm for each cell. */
function toBrightness(powers: Float32Array, rangeDb: number): Uint8Array {
  const bits = new Int32Array(powers.buffer);
  const table = brightnessTable(largestBitsOf(bits), rangeDb);
  const cells = new Uint8Array(bits.length);
  for (let i = 0; i < bits.length; i++) cells[i] = table[bits[i] >>> 16];
  return cells;
}

/** Returns a spectrogram of a fixed size, with one byte for each cell. Rejects if the work is cancelled. */
export async function spectrogramImage(
  signal: Signal,
  sampleRateHz: number,
  window: Window,
  { frames, frequencyHz, logFrequency, rangeDb }: Picture,
  work: Work,
): Promise<Spectrogram> {
  const { samples, starts } = await segmentsOf(signal, frames, window.weights.length, work);
  const rowEdges = new Float64Array(HEIGHT + 1).map((_, row) => {
    const edgeHz = frequencyAt(frequencyHz, 1 - row / HEIGHT, logFrequency);
    return Math.min(0.5, edgeHz / sampleRateHz) * window.fftSize;
  });
  const binCount = Math.min(window.fftSize / 2, Math.ceil(rowEdges[0]) + 1) + 1;
  const powers = await shortTimePower(samples, starts, window, binCount);
  const cells = toBrightness(cellPowers(powers, binCount, rowEdges), rangeDb);
  return { width: WIDTH, height: HEIGHT, cells, rangeDb, window: window.label };
}
