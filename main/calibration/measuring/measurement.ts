import { cached } from '../../../shared/util/lazy';
import { runAtOnce } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { dbToGain, degToRad, powerToDb, radToDeg, formatNumber, TWO_PI } from '../../../shared/util/units';
import { crossSpectrum, lagFromPhase } from '../../dsp/delay';
import { binPhaseRad, binPower, realForward, realInverse, rotateBin } from '../../dsp/fft';
import { resampled } from '../../dsp/resample';
import { peak, read, rms, signalFromSamples, sumOfSquares } from '../../dsp/signal';
import { meanSpectrum } from '../../dsp/spectral';
import { unwrapDeg, type Curve } from '../response';
import { MEASURED_PERIODS, probeFrequenciesHz, SETTLING_PERIODS, type Probe } from './signals';

/** The gain from the card's output to its input, with the bulk delay removed. */
export interface MeasuredPoint {
  frequencyHz: number;
  gainDb: number;
  phaseDeg: number;
  snrDb: number;
}

const CLIPPED_AMPLITUDE = 0.999;
const SILENT_RMS = 1e-6;
const MIN_SNR_DB = 20;
const MAX_NOISY_SHARE = 0.05;
const MAX_SNR_DB = 140;
const MAX_NONLINEARITY_DB = 0.5;
/** Those of a sound calibrator and of a pistonphone. The tolerance leaves out 240 Hz, a harmonic of the mains. */
const CALIBRATOR_FREQUENCIES_HZ = [1000, 250];
const CALIBRATOR_TOLERANCE = 0.03;

/** The Refusal for a recording that was made, but shows no response. */
export class UnusableRecording extends Refusal {
  constructor(
    readonly finding: 'clipped' | 'silent' | 'noisy',
    message: string,
  ) {
    super(message);
  }
}

/** Throws an UnusableRecording if the samples are clipped or silent. */
export function requireUsable(samples: Float64Array): void {
  if (peak(samples) >= CLIPPED_AMPLITUDE) {
    throw new UnusableRecording(
      'clipped',
      'The recording is clipped. Lower the signal level. If you lower the microphone’s gain instead, give its sensitivity again.',
    );
  }
  if (rms(samples) < SILENT_RMS) {
    throw new UnusableRecording(
      'silent',
      'The recording is silent. Check the microphone’s channel, cable and power.',
    );
  }
}

/** The FFT bins of each measured period, and their mean. */
interface Average {
  periods: Float64Array[];
  mean: Float64Array;
  /** The power of the noise that is left in the mean, at each component. */
  noise: number[];
}

function average(samples: Float64Array, { periodFrames, harmonics }: Probe): Average {
  const periods = Array.from({ length: MEASURED_PERIODS }, (_, i) => {
    const startFrame = (SETTLING_PERIODS + i) * periodFrames;
    return realForward(samples.slice(startFrame, startFrame + periodFrames));
  });
  const mean = periods[0].map(
    (_, i) => periods.reduce((total, bins) => total + bins[i], 0) / MEASURED_PERIODS,
  );
  const noise = Array.from(harmonics.amplitudes, (_, i) => {
    const k = 2 * (harmonics.first + i);
    const squaredDeviations = periods.reduce(
      (total, bins) => total + (bins[k] - mean[k]) ** 2 + (bins[k + 1] - mean[k + 1]) ** 2,
      0,
    );
    // This is the squared standard error of the mean.
    return squaredDeviations / (MEASURED_PERIODS * (MEASURED_PERIODS - 1));
  });
  return { periods, mean, noise };
}

/** Returns by how many frames each period lags the one before, as happens if a USB microphone has its own clock. */
function clockDriftFrames({ periods }: Average, { harmonics }: Probe): number {
  const binNumbers = harmonics.amplitudes.map((_, i) => harmonics.first + i);
  return lagFromPhase(crossSpectrum(periods), binNumbers, 0);
}

/** Resamples the recording to undo clock drift, if that at least halves the noise in the average. */
function averageWithoutDrift(samples: Float64Array, probe: Probe): Average {
  const uncorrected = average(samples, probe);
  const driftFrames = clockDriftFrames(uncorrected, probe);
  if (Math.abs(driftFrames) < 1e-3) return uncorrected;
  const stretched = resampled(
    signalFromSamples(samples),
    probe.periodFrames / (probe.periodFrames + driftFrames),
  );
  const aligned = average(read(stretched, 0, stretched.frames), probe);
  const totalNoise = ({ noise }: Average): number => noise.reduce((a, b) => a + b);
  return totalNoise(aligned) < totalNoise(uncorrected) / 2 ? aligned : uncorrected;
}

/** Divides the recorded FFT bins by those of the probe, and by the microphone's response. */
function transferFunction(recordedBins: Float64Array, probe: Probe, microphone?: Curve): Float64Array {
  const { periodFrames, harmonics } = probe;
  const transfer = new Float64Array(recordedBins.length);
  for (const [i, hz] of probeFrequenciesHz(probe).entries()) {
    const k = harmonics.first + i;
    transfer.set(recordedBins.subarray(2 * k, 2 * k + 2), 2 * k);
    const microphoneGain = dbToGain(microphone?.gainDb(hz) ?? 0);
    const microphoneRad = degToRad(microphone?.phaseDeg(hz) ?? 0);
    // In an FFT of N points, a sine of amplitude A and phase φ has size A·N/2 and phase φ − π/2.
    const gain = 2 / (periodFrames * harmonics.amplitudes[i]) / microphoneGain;
    const phaseRad = Math.PI / 2 - harmonics.phasesRad[i] - microphoneRad;
    rotateBin(transfer, k, gain, phaseRad);
  }
  return transfer;
}

/** Moves the peak of the impulse response to time 0, in place. */
function removeBulkDelay(transfer: Float64Array, { periodFrames, harmonics }: Probe): void {
  const impulse = realInverse(transfer).map(Math.abs);
  const delayFrames = impulse.indexOf(peak(impulse));
  for (let k = harmonics.first; k < harmonics.first + harmonics.amplitudes.length; k++) {
    rotateBin(transfer, k, 1, (TWO_PI * k * delayFrames) / periodFrames);
  }
}

/**
 * Returns the response in a recording of the probe, with the microphone's own response removed. Throws a
 * Refusal if the recording is too short, clipped or silent.
 */
export function analyseRecording(recording: Float32Array, probe: Probe, microphone?: Curve): MeasuredPoint[] {
  const { periodFrames, harmonics } = probe;
  if (recording.length < (SETTLING_PERIODS + MEASURED_PERIODS + 1) * periodFrames) {
    throw new Refusal('The recording ended early. Check the microphone’s device, and measure again.');
  }
  const samples = Float64Array.from(recording);
  requireUsable(samples);
  const { mean, noise } = averageWithoutDrift(samples, probe);
  const transfer = transferFunction(mean, probe, microphone);
  removeBulkDelay(transfer, probe);

  const frequenciesHz = probeFrequenciesHz(probe);
  const wrappedDeg = frequenciesHz.map((_, i) => radToDeg(binPhaseRad(transfer, harmonics.first + i)));
  return unwrapDeg(wrappedDeg).map((phaseDeg, i) => {
    const k = harmonics.first + i;
    // With neither signal nor noise the ratio is NaN, which counts as 0 dB.
    const snrDb = powerToDb(binPower(mean, k) / noise[i]) || 0;
    return {
      frequencyHz: frequenciesHz[i],
      gainDb: Math.max(-300, powerToDb(binPower(transfer, k))),
      phaseDeg,
      snrDb: Math.max(-MAX_SNR_DB, Math.min(MAX_SNR_DB, snrDb)),
    };
  });
}

/** Throws a Refusal if too much of the range, counted in octaves, has a poor signal-to-noise ratio. */
export function requireLowNoise(points: MeasuredPoint[]): void {
  const noisy = points.filter((point) => point.snrDb < MIN_SNR_DB);
  // Weighted by 1/f, so that each octave counts alike.
  const octaves = (list: MeasuredPoint[]): number =>
    list.reduce((total, point) => total + 1 / point.frequencyHz, 0);
  if (octaves(noisy) <= MAX_NOISY_SHARE * octaves(points)) return;
  throw new UnusableRecording(
    'noisy',
    `The recording is too noisy: ${noisy.length} of ${points.length} components, between ` +
      `${formatNumber(noisy[0].frequencyHz, 0)} and ${formatNumber(noisy[noisy.length - 1].frequencyHz, 0)} Hz, are less than ` +
      `${MIN_SNR_DB} dB above the noise. Check the microphone’s position, raise the level, or narrow the range.`,
  );
}

/**
 * Compares two lists of gains at the same frequencies, octave band by octave band. Returns the difference,
 * first minus second, in the band in which they differ most, and that band's centre.
 */
export function worstOctaveDb(
  frequenciesHz: number[],
  firstDb: number[],
  secondDb: number[],
): { differenceDb: number; atHz: number } {
  const powersByOctave = new Map<number, { first: number; second: number }>();
  for (const [i, hz] of frequenciesHz.entries()) {
    const octave = Math.round(Math.log2(hz / 1000));
    const powers = cached(powersByOctave, octave, () => ({ first: 0, second: 0 }));
    powers.first += 10 ** (firstDb[i] / 10);
    powers.second += 10 ** (secondDb[i] / 10);
  }
  const bands = [...powersByOctave].map(([octave, { first, second }]) => ({
    differenceDb: powerToDb(first / second),
    atHz: 1000 * 2 ** octave,
  }));
  return bands.reduce((worst, band) =>
    Math.abs(band.differenceDb) > Math.abs(worst.differenceDb) ? band : worst,
  );
}

/**
 * Returns how far the gain differs between two levels, in dB. Throws a Refusal if the equipment is not
 * linear.
 */
export function requireLinear(louder: MeasuredPoint[], quieter: MeasuredPoint[]): number {
  const gains = (points: MeasuredPoint[]): number[] => points.map((point) => point.gainDb);
  const { differenceDb, atHz } = worstOctaveDb(
    louder.map((point) => point.frequencyHz),
    gains(louder),
    gains(quieter),
  );
  if (Math.abs(differenceDb) <= MAX_NONLINEARITY_DB) return Math.abs(differenceDb);
  throw new Refusal(
    `The measured system is not linear: near ${atHz} Hz its gain differs by ${formatNumber(Math.abs(differenceDb), 2)} dB between ` +
      'the two levels. Turn off any limiter, automatic gain or sound effect, or measure at a lower level.',
  );
}

/**
 * Returns the level and frequency of a calibrator’s tone. Throws a Refusal if the recording is clipped,
 * silent or noisy, or if its tone has no calibrator's frequency.
 */
export function analyseCalibrator(
  recording: Float32Array,
  sampleRateHz: number,
): { levelDbFs: number; frequencyHz: number } {
  const size = 2 ** Math.floor(Math.log2(recording.length));
  const samples = Float64Array.from(recording.subarray(recording.length - size));
  requireUsable(samples);
  const { powers, stepHz } = runAtOnce(meanSpectrum(signalFromSamples(samples), sampleRateHz, size, [0]));
  const amplitudes = powers.map((power, k) => (k * stepHz < 20 ? 0 : Math.sqrt(power)));
  const peakBin = amplitudes.indexOf(peak(amplitudes));
  const tonePower = sumOfSquares(amplitudes.subarray(Math.max(0, peakBin - 8), peakBin + 9));
  const noisePower = Math.max(0, sumOfSquares(amplitudes) - tonePower);
  const snrDb = powerToDb(tonePower / noisePower);
  if (!(snrDb >= MIN_SNR_DB)) {
    throw new Refusal(
      'The recording is too noisy to be a calibrator’s tone. Check that the calibrator is on, and fits tightly on the microphone.',
    );
  }
  const frequencyHz = peakBin * stepHz;
  if (!CALIBRATOR_FREQUENCIES_HZ.some((hz) => Math.abs(frequencyHz / hz - 1) <= CALIBRATOR_TOLERANCE)) {
    throw new Refusal(
      `The input has a tone of ${formatNumber(frequencyHz, 0)} Hz, which may be mains hum. A calibrator gives ` +
        `${CALIBRATOR_FREQUENCIES_HZ.join(' or ')} Hz. Check that it is on, and that this is the microphone’s input.`,
    );
  }
  // A Hann window spreads a sine over 1.5 bins' worth of power.
  return { levelDbFs: powerToDb(tonePower / 1.5), frequencyHz };
}
