import type { Range, Series } from '../../shared/api/views';
import { runAtOnce } from '../../shared/util/pacing';
import { powerToDb } from '../../shared/util/units';
import { powerOfTwoAbove } from '../dsp/fft';
import type { PowerSpectrum } from '../dsp/frequency-domain';
import type { Harmonics } from '../dsp/harmonics';
import { peak, type Signal } from '../dsp/signal';
import { meanSpectrum } from '../dsp/spectral';
import { groupDelayS } from './figures';

const MOST_POINTS = 1000;
const MOST_SEGMENTS = 48;
const FLOOR_DB = -300;
/** A component more than 60 dB down has no delay worth showing. */
const WEAKEST_DELAYED = 1e-3;
/** The noise bandwidth of a Hann window, in bins. */
export const HANN_BINS = 1.5;

/** The spectrum of a sound that has no components, from segments spread over its length. */
export function measuredSpectrum(signal: Signal, frames: number, sampleRateHz: number): PowerSpectrum {
  const size = Math.max(64, Math.min(powerOfTwoAbove(sampleRateHz / 12), powerOfTwoAbove(frames + 1) / 2));
  const count = Math.min(MOST_SEGMENTS, Math.ceil((2 * frames) / size));
  const starts = Array.from({ length: count }, (_, i) => Math.round(((i + 0.5) / count) * (frames - size)));
  return runAtOnce(meanSpectrum(signal, sampleRateHz, size, starts));
}

/** Levels over a range. Where points crowd, the strongest of each group stands for it. */
export function spectrumSeries(
  spectrum: PowerSpectrum,
  [lowHz, highHz]: Range,
  log: boolean,
  offsetDb: number,
): Series {
  const series: Series = { x: [], y: [] };
  let lastColumn = NaN;
  spectrum.powers.forEach((power, i) => {
    const hz = spectrum.firstHz + i * spectrum.stepHz;
    if (hz < lowHz || hz > highHz) return;
    const fraction = log ? Math.log(hz / lowHz) / Math.log(highHz / lowHz) : (hz - lowHz) / (highHz - lowHz);
    const column = Math.floor(fraction * MOST_POINTS);
    const db = Math.max(FLOOR_DB, powerToDb(power) + offsetDb);
    if (column === lastColumn && db <= series.y[series.y.length - 1]) return;
    const at = column === lastColumn ? series.x.length - 1 : series.x.length;
    [series.x[at], series.y[at], lastColumn] = [hz, db, column];
  });
  return series;
}

/** When in the period each frequency sounds. */
export function groupDelaySeries(harmonics: Harmonics, [lowHz, highHz]: Range): Series {
  const { rateHz, first, amplitudes } = harmonics;
  const weakest = WEAKEST_DELAYED * peak(amplitudes);
  const shown: number[] = [];
  for (let i = 0; i + 1 < amplitudes.length; i++) {
    const hz = (first + i + 0.5) * rateHz;
    if (hz >= lowHz && hz <= highHz && Math.min(amplitudes[i], amplitudes[i + 1]) >= weakest) shown.push(i);
  }
  const stride = Math.ceil(shown.length / MOST_POINTS);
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
