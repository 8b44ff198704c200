import { runAtOnce } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { degToRad, powerToDb, radToDeg, formatNumber, TWO_PI } from '../../shared/util/units';
import { binPhaseRad, binPower, realForward, realInverse, rotateBin } from '../dsp/fft';
import { resampled } from '../dsp/resample';
import { peak, read, rms, stored, sumOfSquares } from '../dsp/signal';
import { meanSpectrum } from '../dsp/spectral';
import { unwrapDeg, type Curve } from './response';
import { MEASURED_PERIODS, probeFrequenciesHz, SETTLING_PERIODS, type Probe } from './signals';

/** The gain from the card's output to its input, with the bulk delay removed. */
export interface MeasuredPoint {
  frequencyHz: number;
  gainDb: number;
  phaseDeg: number;
  snrDb: number;
}

const CLIPPED = 0.999;
const SILENT_RMS = 1e-6;
const LEAST_SNR_DB = 20;
const MOST_NOISY_SHARE = 0.05;
const MOST_SNR_DB = 140;
const MOST_NONLINEARITY_DB = 0.5;

function requireUsable(samples: Float64Array): void {
  if (peak(samples) >= CLIPPED) {
    throw new Refusal(
      'The recording is clipped. Lower the level or the microphone’s gain, and measure again.',
    );
  }
  if (rms(samples) < SILENT_RMS) {
    throw new Refusal('The recording is silent. Check the microphone’s channel, cable and power.');
  }
}

interface Average {
  periods: Float64Array[];
  mean: Float64Array;
  /** The power of the noise that is left in the mean, at each component. */
  noise: number[];
}

function average(samples: Float64Array, { periodFrames, harmonics }: Probe): Average {
  const periods = Array.from({ length: MEASURED_PERIODS }, (_, i) =>
    realForward(
      samples.slice((SETTLING_PERIODS + i) * periodFrames, (SETTLING_PERIODS + i + 1) * periodFrames),
    ),
  );
  const mean = periods[0].map(
    (_, i) => periods.reduce((total, bins) => total + bins[i], 0) / MEASURED_PERIODS,
  );
  const noise = Array.from(harmonics.amplitudes, (_, i) => {
    const k = 2 * (harmonics.first + i);
    const scatter = periods.reduce(
      (total, bins) => total + (bins[k] - mean[k]) ** 2 + (bins[k + 1] - mean[k + 1]) ** 2,
      0,
    );
    return scatter / (MEASURED_PERIODS * (MEASURED_PERIODS - 1));
  });
  return { periods, mean, noise };
}

/** How much later each period arrives than the one before: a USB microphone has a clock of its own. */
function slipFrames({ periods }: Average, { periodFrames, harmonics }: Probe): number {
  let [moment, weight] = [0, 0];
  for (let k = harmonics.first; k < harmonics.first + harmonics.amplitudes.length; k++) {
    let [re, im] = [0, 0];
    for (let i = 1; i < periods.length; i++) {
      const [a, b] = [periods[i - 1], periods[i]];
      re += a[2 * k] * b[2 * k] + a[2 * k + 1] * b[2 * k + 1];
      im += a[2 * k + 1] * b[2 * k] - a[2 * k] * b[2 * k + 1];
    }
    const radPerFrame = (TWO_PI * k) / periodFrames;
    moment += Math.hypot(re, im) * radPerFrame * Math.atan2(im, re);
    weight += Math.hypot(re, im) * radPerFrame ** 2;
  }
  return weight > 0 ? moment / weight : 0;
}

function averageOnOneClock(samples: Float64Array, probe: Probe): Average {
  const plain = average(samples, probe);
  const slip = slipFrames(plain, probe);
  if (Math.abs(slip) < 1e-3) return plain;
  const stretched = resampled(stored(samples), probe.periodFrames / (probe.periodFrames + slip));
  const aligned = average(read(stretched, 0, stretched.frames), probe);
  const total = ({ noise }: Average): number => noise.reduce((a, b) => a + b);
  return total(aligned) < total(plain) / 2 ? aligned : plain;
}

/** The response in a recording of the probe, less the microphone's own. Refuses a clipped or silent one. */
export function analyseRecording(recording: Float32Array, probe: Probe, microphone?: Curve): MeasuredPoint[] {
  const { periodFrames, harmonics } = probe;
  if (recording.length < (SETTLING_PERIODS + MEASURED_PERIODS + 1) * periodFrames) {
    throw new Refusal('The recording ended early. Check the microphone’s device, and measure again.');
  }
  const samples = Float64Array.from(recording);
  requireUsable(samples);
  const { mean, noise } = averageOnOneClock(samples, probe);
  const frequenciesHz = probeFrequenciesHz(probe);
  const transfer = new Float64Array(mean.length);
  frequenciesHz.forEach((hz, i) => {
    const k = harmonics.first + i;
    transfer.set(mean.subarray(2 * k, 2 * k + 2), 2 * k);
    const gain = 2 / (periodFrames * harmonics.amplitudes[i]) / 10 ** ((microphone?.gainDb(hz) ?? 0) / 20);
    rotateBin(
      transfer,
      k,
      gain,
      Math.PI / 2 - harmonics.phasesRad[i] - degToRad(microphone?.phaseDeg(hz) ?? 0),
    );
  });
  const impulse = realInverse(transfer).map(Math.abs);
  const delayFrames = impulse.indexOf(peak(impulse));
  const phasesDeg = frequenciesHz.map((_, i) => {
    const k = harmonics.first + i;
    rotateBin(transfer, k, 1, (TWO_PI * k * delayFrames) / periodFrames);
    return radToDeg(binPhaseRad(transfer, k));
  });
  return unwrapDeg(phasesDeg).map((phaseDeg, i) => ({
    frequencyHz: frequenciesHz[i],
    gainDb: Math.max(-300, powerToDb(binPower(transfer, harmonics.first + i))),
    phaseDeg,
    snrDb: Math.max(
      -MOST_SNR_DB,
      Math.min(MOST_SNR_DB, powerToDb(binPower(mean, harmonics.first + i) / noise[i]) || 0),
    ),
  }));
}

export function requireClean(points: MeasuredPoint[]): void {
  const noisy = points.filter((point) => point.snrDb < LEAST_SNR_DB);
  // Weighted by 1/f, so that each octave counts alike.
  const octaves = (list: MeasuredPoint[]): number =>
    list.reduce((total, point) => total + 1 / point.frequencyHz, 0);
  if (octaves(noisy) <= MOST_NOISY_SHARE * octaves(points)) return;
  throw new Refusal(
    `The recording is too noisy: ${noisy.length} of ${points.length} components, between ` +
      `${formatNumber(noisy[0].frequencyHz, 0)} and ${formatNumber(noisy[noisy.length - 1].frequencyHz, 0)} Hz, are less than ` +
      `${LEAST_SNR_DB} dB above the noise. Check the microphone’s place, raise the level, or narrow the range.`,
  );
}

/** The largest difference between two gains over octave bands. Both lists have the same frequencies. */
export function worstOctaveDb(
  frequenciesHz: number[],
  firstDb: number[],
  secondDb: number[],
): { differenceDb: number; atHz: number } {
  const bands = new Map<number, [number, number]>();
  frequenciesHz.forEach((hz, i) => {
    const octave = Math.round(Math.log2(hz / 1000));
    const [a, b] = bands.get(octave) ?? [0, 0];
    bands.set(octave, [a + 10 ** (firstDb[i] / 10), b + 10 ** (secondDb[i] / 10)]);
  });
  return [...bands]
    .map(([octave, [a, b]]) => ({ differenceDb: powerToDb(a / b), atHz: 1000 * 2 ** octave }))
    .reduce((worst, band) => (Math.abs(band.differenceDb) > Math.abs(worst.differenceDb) ? band : worst));
}

/** How far the gain differs between two levels. Refuses a chain that is not linear. */
export function requireLinear(louder: MeasuredPoint[], quieter: MeasuredPoint[]): number {
  const gains = (points: MeasuredPoint[]): number[] => points.map((point) => point.gainDb);
  const { differenceDb, atHz } = worstOctaveDb(
    louder.map((point) => point.frequencyHz),
    gains(louder),
    gains(quieter),
  );
  if (Math.abs(differenceDb) <= MOST_NONLINEARITY_DB) return Math.abs(differenceDb);
  throw new Refusal(
    `The chain is not linear: near ${atHz} Hz its gain differs by ${formatNumber(Math.abs(differenceDb), 2)} dB between ` +
      'the two levels. Turn off any limiter, automatic gain or sound effect, or measure at a lower level.',
  );
}

/** The level and frequency of a calibrator's tone in a recording. */
export function analyseCalibrator(
  recording: Float32Array,
  sampleRateHz: number,
): { levelDbFs: number; frequencyHz: number } {
  const size = 2 ** Math.floor(Math.log2(recording.length));
  const samples = Float64Array.from(recording.subarray(recording.length - size));
  requireUsable(samples);
  const { powers, stepHz } = runAtOnce(meanSpectrum(stored(samples), sampleRateHz, size, [0]));
  const amplitudes = powers.map((power, k) => (k * stepHz < 20 ? 0 : Math.sqrt(power)));
  const top = amplitudes.indexOf(peak(amplitudes));
  const tone = sumOfSquares(amplitudes.subarray(Math.max(0, top - 8), top + 9));
  if (!(powerToDb(tone / Math.max(0, sumOfSquares(amplitudes) - tone)) >= LEAST_SNR_DB)) {
    throw new Refusal(
      'The recording is too noisy to be a calibrator’s tone. Check that it is on, and seated.',
    );
  }
  // A Hann window spreads a sine over 1.5 bins' worth of power.
  return { levelDbFs: powerToDb(tone / 1.5), frequencyHz: top * stepHz };
}
