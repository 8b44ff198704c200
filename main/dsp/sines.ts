// Sums sines of any frequencies, with a non-uniform FFT.
import type { Sine } from '../../shared/util/sine';
import { lazy } from '../../shared/util/lazy';
import { realInverse } from './fft';
import type { Filter, PowerSpectrum } from './frequency-domain';
import { binWeight, HALF_WIDTH_BINS, timeWeight } from './gaussian-gridding';
import { keepingRecentBlocks } from './recent-blocks';
import { commonPeriodFrames, repeatFrames } from './repetition';
import { phaseAtFrameRad, withFacts, type Fill } from './signal';

const FFT_SIZE = 4096;
const BLOCK_FRAMES = FFT_SIZE / 2;
const WIDTH_BINS = 2 * HALF_WIDTH_BINS + 1;
const KEPT_BLOCKS = 4;

/** For each frame of a block, the gain that undoes the Gaussian and the scale of the inverse FFT. */
const frameGains = lazy(() =>
  new Float64Array(BLOCK_FRAMES).map((_, i) => {
    const time = (i - BLOCK_FRAMES / 2) / FFT_SIZE;
    return FFT_SIZE / 2 / timeWeight(time);
  }),
);

/** Returns WIDTH_BINS weights for each sine, centred on its nearest bin. */
function spreadWeights(cyclesPerFrame: number[]): Float64Array {
  const weights = new Float64Array(cyclesPerFrame.length * WIDTH_BINS);
  for (const [k, cycles] of cyclesPerFrame.entries()) {
    const position = cycles * FFT_SIZE;
    const firstOffset = Math.round(position) - HALF_WIDTH_BINS - position;
    for (let j = 0; j < WIDTH_BINS; j++) {
      weights[k * WIDTH_BINS + j] = binWeight(firstOffset + j);
    }
  }
  return weights;
}

/** Takes bins with a margin of HALF_WIDTH_BINS at each end. A bin in a margin is its mirror image's conjugate. */
function withMarginsFolded(padded: Float64Array): Float64Array {
  const zeroBin = HALF_WIDTH_BINS;
  const nyquistBin = HALF_WIDTH_BINS + FFT_SIZE / 2;
  const fold = (from: number, to: number): void => {
    padded[2 * to] += padded[2 * from];
    padded[2 * to + 1] -= padded[2 * from + 1];
  };
  for (let j = 0; j <= HALF_WIDTH_BINS; j++) {
    fold(zeroBin - j, zeroBin + j);
    fold(nyquistBin + j, nyquistBin - j);
  }
  return padded.subarray(2 * zeroBin, 2 * nyquistBin + 2);
}

/** The fill must be asked for whole blocks. */
function blockFill(sines: readonly Sine[], sampleRateHz: number): Fill {
  const cyclesPerFrame = sines.map(({ frequencyHz }) => frequencyHz / sampleRateHz);
  const weights = spreadWeights(cyclesPerFrame);
  const padded = new Float64Array(FFT_SIZE + 2 * WIDTH_BINS);
  return (out, start) => {
    padded.fill(0);
    for (let k = 0; k < sines.length; k++) {
      const middleRad = phaseAtFrameRad(start + BLOCK_FRAMES / 2, cyclesPerFrame[k]) + sines[k].phaseRad;
      // A bin stands for a cosine, which leads the sine by 90°.
      const re = sines[k].amplitude * Math.sin(middleRad);
      const im = -sines[k].amplitude * Math.cos(middleRad);
      const first = 2 * Math.round(cyclesPerFrame[k] * FFT_SIZE);
      for (let j = 0; j < WIDTH_BINS; j++) {
        const weight = weights[k * WIDTH_BINS + j];
        padded[first + 2 * j] += weight * re;
        padded[first + 2 * j + 1] += weight * im;
      }
    }
    const samples = realInverse(withMarginsFolded(padded));
    const gains = frameGains();
    for (let i = 0; i < BLOCK_FRAMES; i++) {
      out[i] = gains[i] * samples[(i - BLOCK_FRAMES / 2) & (FFT_SIZE - 1)];
    }
  };
}

/** Returns the endless sum. Each frequency must lie between 0 and the Nyquist frequency. */
export function waveformOfSines(sines: readonly Sine[], sampleRateHz: number): Fill {
  const getSignal = lazy(() =>
    keepingRecentBlocks(
      { frames: Infinity, fill: blockFill(sines, sampleRateHz) },
      BLOCK_FRAMES,
      KEPT_BLOCKS,
    ),
  );
  return withFacts((out, start) => getSignal().fill(out, start), {
    periodFrames: commonPeriodFrames(sines.map(({ frequencyHz }) => repeatFrames(frequencyHz, sampleRateHz))),
    peakBound: () => sines.reduce((total, { amplitude }) => total + Math.abs(amplitude), 0),
  });
}

/** Returns the sines after the filter, or the same ones if there is none. */
export function filteredSines(sines: Sine[], filter: Filter | undefined): Sine[] {
  if (!filter) return sines;
  return sines.map(({ frequencyHz, amplitude, phaseRad }) => {
    const response = filter(frequencyHz);
    return { frequencyHz, amplitude: amplitude * response.gain, phaseRad: phaseRad + response.phaseRad };
  });
}

/** Returns a spectrum of one line for each sine. */
export function spectraOfSines(sines: readonly Sine[]): PowerSpectrum[] {
  return sines.map(({ frequencyHz, amplitude }) => ({
    firstHz: frequencyHz,
    stepHz: 1,
    powers: Float64Array.of(amplitude ** 2),
  }));
}
