import type { Range, Series } from '../../shared/api/views';
import { runAtOnce } from '../../shared/util/pacing';
import { powerToDb } from '../../shared/util/units';
import { binPower, powerOfTwoAtLeast, realForward } from '../dsp/fft';
import type { PowerSpectrum } from '../dsp/frequency-domain';
import type { Harmonics } from '../dsp/harmonics';
import { peak, read, type Signal } from '../dsp/signal';
import { meanSpectrum } from '../dsp/spectral';
import { groupDelayS } from './figures';

const MAX_POINTS = 1000;
const MAX_SEGMENTS = 48;
const FLOOR_DB = -300;
/** No group delay is plotted for a component more than 60 dB below the strongest. */
const MIN_DELAY_AMPLITUDE = 1e-3;
/** The noise bandwidth of a Hann window, in bins. */
const HANN_BINS = 1.5;
const USUAL_STEP_HZ = 12;
/** The longest stretch that one FFT for a plot takes. */
export const MAX_FFT_FRAMES = 2 ** 17;

/** A spectrum whose every point is the power in a band of `bandHz`. A steady sine of amplitude 1 reads 1. */
export interface MeasuredSpectrum extends PowerSpectrum {
  bandHz: number;
}

/**
 * Returns the spectrum of a whole sound, with no window, which would hide a click at its start. Whatever comes after
 * `MAX_FFT_FRAMES` must be silent.
 */
export function wholeSpectrum(signal: Signal, frames: number, sampleRateHz: number): MeasuredSpectrum {
  const size = Math.min(
    MAX_FFT_FRAMES,
    powerOfTwoAtLeast(Math.max(2 * frames, sampleRateHz / USUAL_STEP_HZ)),
  );
  const bins = realForward(read(signal, 0, size));
  const powers = new Float64Array(size / 2 + 1).map((_, k) => (4 * binPower(bins, k)) / frames ** 2);
  return { firstHz: 0, stepHz: sampleRateHz / size, powers, bandHz: sampleRateHz / frames };
}

/**
 * Returns the mean spectrum of segments spread over a sound. It is for sounds that have no list of components.
 * If the sound is long enough, it separates sidebands that lie `spacingHz` apart.
 */
export function measuredSpectrum(
  signal: Signal,
  frames: number,
  sampleRateHz: number,
  spacingHz: number,
): MeasuredSpectrum {
  const stepHz = Math.min(USUAL_STEP_HZ, spacingHz / 4);
  const longestFrames = Math.min(MAX_FFT_FRAMES, powerOfTwoAtLeast(frames + 1) / 2);
  const size = Math.max(64, Math.min(powerOfTwoAtLeast(sampleRateHz / stepHz), longestFrames));
  const count = Math.min(MAX_SEGMENTS, Math.ceil((2 * frames) / size));
  const startFrames = Array.from({ length: count }, (_, i) =>
    Math.round(((i + 0.5) / count) * (frames - size)),
  );
  const spectrum = runAtOnce(meanSpectrum(signal, sampleRateHz, size, startFrames));
  return { ...spectrum, bandHz: HANN_BINS * spectrum.stepHz };
}

/**
 * Returns level in dB, plus `offsetDb`, against frequency in Hz. Of points that share a column, the strongest
 * is kept. The parts of the spectrum must follow one another upwards.
 */
export function spectrumSeries(
  spectra: readonly PowerSpectrum[],
  [lowHz, highHz]: Range,
  log: boolean,
  offsetDb: number,
): Series {
  const series: Series = { x: [], y: [] };
  let lastColumn = NaN;
  const addPoint = (hz: number, power: number): void => {
    if (hz < lowHz || hz > highHz) return;
    const fraction = log ? Math.log(hz / lowHz) / Math.log(highHz / lowHz) : (hz - lowHz) / (highHz - lowHz);
    const column = Math.floor(fraction * MAX_POINTS);
    const db = Math.max(FLOOR_DB, powerToDb(power) + offsetDb);
    const isSameColumn = column === lastColumn;
    if (isSameColumn && db <= series.y[series.y.length - 1]) return;
    const index = isSameColumn ? series.x.length - 1 : series.x.length;
    series.x[index] = hz;
    series.y[index] = db;
    lastColumn = column;
  };
  for (const { firstHz, stepHz, powers } of spectra) {
    powers.forEach((power, i) => addPoint(firstHz + i * stepHz, power));
  }
  return series;
}

/** Returns the group delay in ms against frequency in Hz: when in the period each frequency sounds. */
export function groupDelaySeries(harmonics: Harmonics, [lowHz, highHz]: Range): Series {
  const { rateHz, first, amplitudes } = harmonics;
  const weakest = MIN_DELAY_AMPLITUDE * peak(amplitudes);
  const shown: number[] = [];
  for (let i = 0; i + 1 < amplitudes.length; i++) {
    const hz = (first + i + 0.5) * rateHz;
    const isStrongEnough = Math.min(amplitudes[i], amplitudes[i + 1]) >= weakest;
    if (hz >= lowHz && hz <= highHz && isStrongEnough) shown.push(i);
  }
  const stride = Math.ceil(shown.length / MAX_POINTS);
  const kept = shown.filter((_, i) => i % stride === 0);
  return {
    x: kept.map((i) => (first + i + 0.5) * rateHz),
    y: kept.map((i) => {
      const periods = groupDelayS(harmonics, i) * rateHz;
      // A delay of exactly one period stays at the top of the plot.
      const wrapped = periods > -1e-12 && periods < 1 + 1e-9 ? periods : periods - Math.floor(periods);
      return (wrapped * 1000) / rateHz;
    }),
  };
}
