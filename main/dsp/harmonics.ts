import type { Sine } from '../../shared/util/sine';
import { lazy } from '../../shared/util/lazy';
import { powerOfTwoAtLeast } from './fft';
import type { Filter, PowerSpectrum } from './frequency-domain';
import { isFastLength, sumOfSines } from './mixed-radix';
import { repeatFrames, wholePeriodFrames } from './repetition';
import { factsOfFill, peak, repeat, signalFromSamples, sumOfSquares, withFacts, type Fill } from './signal';

/** Σ amplitudes[i] · sin(2π (first + i) · rateHz · t + phasesRad[i]) */
export interface Harmonics {
  rateHz: number;
  first: number;
  amplitudes: Float64Array;
  phasesRad: Float64Array;
}

/** The RMS error that interpolation may add, re the signal: well under float32's rounding. */
const TOLERANCE = 4e-9;
const LARGEST_TABLE = 2 ** 22;

/**
 * Computes one period of `direct` and repeats it. Returns `direct` itself if the period is not whole frames.
 */
export function repeatWholePeriod(direct: Fill, rateHz: number, sampleRateHz: number): Fill {
  const periodFrames = wholePeriodFrames(rateHz, sampleRateHz);
  if (periodFrames === undefined) return direct;
  const period = new Float64Array(periodFrames);
  direct(period, 0);
  return repeat(signalFromSamples(period));
}

/**
 * Returns the harmonics after the filter, without changing the original. With no filter, returns the
 * original.
 */
export function filtered(harmonics: Harmonics, filter: Filter | undefined): Harmonics {
  if (!filter) return harmonics;
  const amplitudes = harmonics.amplitudes.slice();
  const phasesRad = harmonics.phasesRad.slice();
  for (let i = 0; i < amplitudes.length; i++) {
    const { gain, phaseRad } = filter((harmonics.first + i) * harmonics.rateHz);
    amplitudes[i] *= gain;
    phasesRad[i] += phaseRad;
  }
  return { ...harmonics, amplitudes, phasesRad };
}

export function powerSpectrum({ rateHz, first, amplitudes }: Harmonics): PowerSpectrum {
  return { firstHz: first * rateHz, stepHz: rateHz, powers: amplitudes.map((a) => a * a) };
}

/** Returns the harmonics that are not silent. */
export function sinesOfHarmonics({ rateHz, first, amplitudes, phasesRad }: Harmonics): Sine[] {
  const sines = Array.from(amplitudes, (amplitude, i) => ({
    frequencyHz: (first + i) * rateHz,
    amplitude,
    phaseRad: phasesRad[i],
  }));
  return sines.filter(({ amplitude }) => amplitude > 0);
}

/** Returns the starting phase of the harmonic at this frequency, or undefined if there is none. */
export function harmonicPhaseRad(harmonics: Harmonics, frequencyHz: number): number | undefined {
  const n = frequencyHz / harmonics.rateHz;
  const index = Math.round(n) - harmonics.first;
  const isPresent = Math.abs(n - Math.round(n)) < 1e-6 && harmonics.amplitudes[index] > 0;
  return isPresent ? harmonics.phasesRad[index] : undefined;
}

/**
 * Returns the number of points in a period that keeps the interpolation error under TOLERANCE. A quintic
 * spline through L points adds an image of harmonic n, at (n / (L − n))⁶ of its amplitude: that is the ratio
 * of the spline’s sinc⁶ response at the two frequencies.
 */
function tableSize({ first, amplitudes }: Harmonics): number {
  const allowedError = TOLERANCE ** 2 * sumOfSquares(amplitudes);
  let size = powerOfTwoAtLeast(3 * (first + amplitudes.length));
  for (; size < LARGEST_TABLE; size *= 2) {
    let error = 0;
    for (let i = 0; i < amplitudes.length; i++) {
      const ratio = (first + i) / (size - first - i);
      const cube = ratio * ratio * ratio;
      const image = amplitudes[i] * cube * cube;
      error += image * image;
    }
    if (error <= allowedError) break;
  }
  return size;
}

/**
 * Returns one period as B-spline coefficients. Each harmonic is boosted to undo the spline’s sinc⁶ response.
 */
function splineTable(harmonics: Harmonics): Float64Array {
  const { first, amplitudes, phasesRad } = harmonics;
  const table = new Float64Array(tableSize(harmonics));
  const boosted = new Float64Array(amplitudes.length);
  for (let i = 0; i < boosted.length; i++) {
    const x = (Math.PI * (first + i)) / table.length;
    const boost = x / Math.sin(x);
    const cube = boost * boost * boost;
    boosted[i] = amplitudes[i] * cube * cube;
  }
  sumOfSines(table, first, boosted, phasesRad);
  return table;
}

function interpolate(
  out: Float64Array,
  table: Float64Array,
  startFrame: number,
  pointsPerFrame: number,
): void {
  const mask = table.length - 1;
  for (let i = 0; i < out.length; i++) {
    const position = (startFrame + i) * pointsPerFrame;
    const whole = Math.floor(position);
    const t = position - whole;
    const k = whole & mask;
    const a = table[(k - 2) & mask];
    const b = table[(k - 1) & mask];
    const c = table[k];
    const d = table[(k + 1) & mask];
    const e = table[(k + 2) & mask];
    const f = table[(k + 3) & mask];
    // The quintic B-spline's six weights, gathered by powers of t.
    const c0 = a + e + 26 * (b + d) + 66 * c;
    const c1 = 5 * (e - a) + 50 * (d - b);
    const c2 = 10 * (a + e) + 20 * (b + d) - 60 * c;
    const c3 = 10 * (e - a) - 20 * (d - b);
    const c4 = 5 * (a + e) - 20 * (b + d) + 30 * c;
    const c5 = f - a + 5 * (b - e) + 10 * (d - c);
    out[i] = (c0 + t * (c1 + t * (c2 + t * (c3 + t * (c4 + t * c5))))) * (1 / 120);
  }
}

/** Returns the endless waveform, interpolated from one oversampled period. The harmonics may be past Nyquist. */
export function interpolatedWaveform(harmonics: Harmonics, sampleRateHz: number): Fill {
  const table = splineTable(harmonics);
  const pointsPerFrame = (harmonics.rateHz / sampleRateHz) * table.length;
  return withFacts((out, start) => interpolate(out, table, start, pointsPerFrame), {
    periodFrames: repeatFrames(harmonics.rateHz, sampleRateHz),
    // A B-spline's weights are positive and add up to 1, so it never exceeds its largest coefficient.
    peakBound: () => peak(table),
  });
}

/**
 * Returns the endless waveform, at exactly the given rate. One inverse FFT makes a period, on first use. If
 * the period is a fast FFT length, it is made at the sample rate. Otherwise it is oversampled, and
 * interpolated at the time of each sample.
 */
export function waveform(harmonics: Harmonics, sampleRateHz: number): Fill {
  const getFill = lazy(() => {
    const periodFrames = wholePeriodFrames(harmonics.rateHz, sampleRateHz);
    if (periodFrames !== undefined && isFastLength(periodFrames)) {
      const period = new Float64Array(periodFrames);
      sumOfSines(period, harmonics.first, harmonics.amplitudes, harmonics.phasesRad);
      return repeat(signalFromSamples(period));
    }
    const direct = interpolatedWaveform(harmonics, sampleRateHz);
    return repeatWholePeriod(direct, harmonics.rateHz, sampleRateHz);
  });
  return withFacts((out, start) => getFill()(out, start), {
    periodFrames: repeatFrames(harmonics.rateHz, sampleRateHz),
    peakBound: () => factsOfFill(getFill()).peakBound(),
  });
}
