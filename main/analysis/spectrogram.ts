import { pacer, type Work } from '../../shared/pacing';
import { powerToDb, short, TWO_PI } from '../../shared/units';
import type { Range, Spectrogram, View } from '../../shared/views';
import { powerOfTwoAbove } from '../synthesis/fft';
import { read, type Signal } from '../synthesis/signal';
import { shortTimePower, type Window } from './short-time';

const WIDTH = 560;
const HEIGHT = 240;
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
    label: `Gaussian, σ = ${short((frames / 8 / sampleRateHz) * 1000, 2)} ms`,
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

export async function spectrogramImage(
  signal: Signal,
  sampleRateHz: number,
  window: Window,
  { frames, frequencyHz, logFrequency, rangeDb }: Picture,
  work: Work,
): Promise<Spectrogram> {
  const length = window.weights.length;
  const binCount = window.fftSize / 2 + 1;
  const segments = new Float64Array(WIDTH * length);
  const pace = pacer(work);
  for (let x = 0; x < WIDTH; x++) {
    await pace(x / WIDTH);
    const centre = frames[0] + ((x + 0.5) / WIDTH) * (frames[1] - frames[0]);
    segments.set(read(signal, Math.round(centre - length / 2), length), x * length);
  }
  const powers = await shortTimePower(segments, window, length);
  const binAt = (row: number): number =>
    Math.max(
      0,
      Math.min(
        binCount - 1,
        (frequencyAt(frequencyHz, 1 - row / HEIGHT, logFrequency) * window.fftSize) / sampleRateHz,
      ),
    );
  const levelsDb = new Float32Array(WIDTH * HEIGHT);
  let topDb = -250;
  for (let y = 0; y < HEIGHT; y++) {
    const [from, middle, to] = [Math.ceil(binAt(y + 1)), binAt(y + 0.5), binAt(y)];
    const below = Math.min(binCount - 2, Math.floor(middle));
    for (let x = 0; x < WIDTH; x++) {
      const column = x * binCount;
      let power =
        powers[column + below] + (middle - below) * (powers[column + below + 1] - powers[column + below]);
      // A row that spans several bins shows the strongest, so that no line falls between rows.
      if (to - from >= 1) for (let k = from; k <= to; k++) power = Math.max(power, powers[column + k]);
      const db = (levelsDb[y * WIDTH + x] = powerToDb(power));
      if (db > topDb) topDb = db;
    }
  }
  const cells = new Uint8ClampedArray(levelsDb.map((db) => 255 * (1 + (db - topDb) / rangeDb)));
  return { width: WIDTH, height: HEIGHT, cells: new Uint8Array(cells.buffer), rangeDb, window: window.label };
}
