// Sweepbench has two FFTs besides fft.js. This shows what each gains in its own job.
import { paperWindow } from '../../main/analysis/spectrogram';
import { fftPlan, realInverse, rotateBin } from '../../main/dsp/fft';
import { sumOfSines } from '../../main/dsp/mixed-radix';
import { shortTimePower } from '../../main/dsp/short-time';
import { largest, largestDifference } from '../support/signal';
import { medianMs, reportRatio } from './report';

const amplitudes = new Float64Array(4000).fill(1);
const phasesRad = amplitudes.map((_, i) => (Math.PI * i * i) / amplitudes.length);

function periodByMixedRadix(frames: number) {
  const period = new Float64Array(frames);
  sumOfSines(period, 1, amplitudes, phasesRad);
  return period;
}

function periodByFftJs(frames: number) {
  const bins = new Float64Array(frames + 2);
  for (let i = 0; i < amplitudes.length; i++) {
    bins[2 * (i + 1)] = 1;
    rotateBin(bins, i + 1, (amplitudes[i] * frames) / 2, phasesRad[i] - Math.PI / 2);
  }
  return realInverse(bins);
}

const sound = periodByMixedRadix(96_000);
const window = paperWindow();
const starts = Array.from({ length: 1497 }, (_, column) => 64 * column);
const spectrogramByPffft = () => shortTimePower(sound, starts, window, 257);

function spectrogramByFftJs() {
  const powers = new Float32Array(starts.length * 257);
  const segment = new Float64Array(window.fftSize);
  const bins = new Float64Array(2 * window.fftSize);
  const plan = fftPlan(window.fftSize);
  starts.forEach((start, column) => {
    for (let i = 0; i < window.weights.length; i++) segment[i] = sound[start + i] * window.weights[i];
    plan.realTransform(bins, segment);
    for (let k = 0; k < 257; k++) powers[257 * column + k] = bins[2 * k] ** 2 + bins[2 * k + 1] ** 2;
  });
  return powers;
}

const powers = spectrogramByFftJs();
if (
  largestDifference(periodByMixedRadix(32_768), periodByFftJs(32_768)) > 1e-8 ||
  largestDifference(await spectrogramByPffft(), powers) > 1e-5 * largest(powers)
) {
  throw new Error('The FFTs do not compute the same thing.');
}

// fft.js cannot do 19,200 points. It is given the next power of two, and not charged for the interpolation.
reportRatio(
  'One period of 19,200 frames, by the mixed-radix FFT',
  await medianMs(() => periodByMixedRadix(19_200)),
  'fft.js',
  await medianMs(() => periodByFftJs(32_768)),
  1,
);
reportRatio(
  'Spectrogram of one second, by PFFFT',
  await medianMs(spectrogramByPffft),
  'fft.js',
  await medianMs(spectrogramByFftJs),
  1,
);
