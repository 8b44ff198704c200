// A USB microphone has its own clock, so each presentation lies a little later or earlier in its recording.
import { greatest, range, sum } from 'd3-array';
import { TWO_PI } from '../../../shared/util/units';
import { crossSpectrum, lagFromPhase, paddedBins } from '../../dsp/delay';
import { binPower, powerOfTwoAtLeast, realInverse, rotateBin } from '../../dsp/fft';
import { peak } from '../../dsp/signal';

const LARGEST_DRIFT = 300e-6;
const STEPS_PER_FRAME = 8;
/** Bins in which the design is more than 40 dB below its peak are left out, since they hold mostly noise. */
const MIN_POWER_RATIO = 1e-4;
/** The correlation of a narrow band has many peaks that are about as high as the right one. */
const CANDIDATE_HEIGHT = 0.9;

/** Returns a copy that has only these bins, and is earlier by some frames. */
function advanced(bins: Float64Array, binNumbers: number[], frames: number): Float64Array {
  const result = new Float64Array(bins.length);
  for (const k of binNumbers) {
    result[2 * k] = bins[2 * k];
    result[2 * k + 1] = bins[2 * k + 1];
    rotateBin(result, k, 1, (TWO_PI * k * frames) / (bins.length - 2));
  }
  return result;
}

/** Returns the lags, in frames, at which the correlation of successive presentations has a high peak. */
function candidateLags(
  cross: Float64Array,
  binNumbers: number[],
  largestFrames: number,
): { lagFrames: number; height: number }[] {
  const wholeLags = range(-largestFrames, largestFrames + 1);
  const heights = new Float64Array(wholeLags.length * STEPS_PER_FRAME);
  for (let step = 0; step < STEPS_PER_FRAME; step++) {
    const correlation = realInverse(advanced(cross, binNumbers, step / STEPS_PER_FRAME));
    for (const [i, lag] of wholeLags.entries()) {
      heights[i * STEPS_PER_FRAME + step] = correlation.at(lag) ?? 0;
    }
  }
  const lowest = CANDIDATE_HEIGHT * peak(heights);
  const isPeak = (i: number): boolean =>
    heights[i] > Math.max(lowest, heights[i - 1]) && heights[i] >= heights[i + 1];
  return range(1, heights.length - 1)
    .filter(isPeak)
    .map((i) => ({ lagFrames: i / STEPS_PER_FRAME - largestFrames, height: heights[i] }));
}

/** Returns how well the recorded spectrum fits the designed one, if the recording is longer by this ratio. */
function spectralFit(
  cross: Float64Array,
  designed: Float64Array,
  binNumbers: number[],
  stretch: number,
): number {
  return sum(binNumbers, (k) => {
    const below = Math.floor(k * stretch);
    const fraction = k * stretch - below;
    const power = (1 - fraction) * (designed[below] ?? 0) + fraction * (designed[below + 1] ?? 0);
    return Math.sqrt(binPower(cross, k)) * power;
  });
}

/** Returns the energy by which the presentations differ from their mean, once this lag is taken out. */
function spreadAt(ffts: Float64Array[], binNumbers: number[], lagFrames: number): number {
  const aligned = ffts.map((bins, i) => advanced(bins, binNumbers, i * lagFrames));
  return sum(binNumbers, (k) => {
    const re = sum(aligned, (bins) => bins[2 * k]);
    const im = sum(aligned, (bins) => bins[2 * k + 1]);
    return sum(aligned, (bins) => binPower(bins, k)) - (re * re + im * im) / aligned.length;
  });
}

/**
 * Returns by how many frames each recorded presentation lags the one before. They were cut `periodFrames` apart. The
 * result is 0 unless taking the lag out at least halves their differences.
 */
export function driftFramesOf(
  presentations: Float64Array[],
  design: Float64Array,
  periodFrames: number,
): number {
  // The zeros make the bins close enough to show a tone that is a little off its frequency.
  const size = powerOfTwoAtLeast(2 * presentations[0].length);
  const designBins = paddedBins(design, size);
  const designed = new Float64Array(size / 2 + 1).map((_, k) => binPower(designBins, k));
  const lowestPower = MIN_POWER_RATIO * peak(designed);
  const binNumbers = range(1, size / 2).filter((k) => designed[k] >= lowestPower);
  const ffts = presentations.map((samples) => paddedBins(samples, size));
  const cross = crossSpectrum(ffts);
  const candidates = candidateLags(cross, binNumbers, Math.ceil(LARGEST_DRIFT * periodFrames));
  const best = greatest(
    candidates,
    ({ lagFrames, height }) =>
      height * spectralFit(cross, designed, binNumbers, 1 + lagFrames / periodFrames),
  );
  const lagFrames = lagFromPhase(cross, binNumbers, best?.lagFrames ?? 0);
  if (Math.abs(lagFrames) < 1e-4) return 0;
  return spreadAt(ffts, binNumbers, lagFrames) < spreadAt(ffts, binNumbers, 0) / 2 ? lagFrames : 0;
}
