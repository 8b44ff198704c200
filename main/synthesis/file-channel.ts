import { cached } from '../../shared/util/lazy';
import { runAtOnce, runInterruptibly, type Steps, type Work } from '../../shared/util/pacing';
import { msToFrames } from '../../shared/util/units';
import { powerOfTwoAtLeast } from '../dsp/fft';
import type { PowerSpectrum } from '../dsp/frequency-domain';
import { resampled } from '../dsp/resample';
import { read, sumOfSquares, type Signal } from '../dsp/signal';
import { meanSpectrum } from '../dsp/spectral';

export interface ChannelLevel {
  rms: number;
  /** The mean of the samples, which is the DC offset. */
  mean: number;
  /** The share of its duration in which the channel is silent. */
  silentShare: number;
}

/** The stored hashes of trials depend on the order in which the energy is summed, and so on this size. */
const BLOCK_FRAMES = 65_536;
const FRAMES_PER_STEP = 4096;
const WINDOW_MS = 1;
/** A window is quiet if it has less than this share of the loudest window's energy: −40 dB. */
const QUIET_ENERGY_RATIO = 1e-4;
/** Fewer quiet windows in a row are part of the sound, as between the pulses of a complex. */
const MIN_SILENT_WINDOWS = 10;

function silentShareOf(windowEnergies: Float32Array): number {
  let loudest = 0;
  for (const energy of windowEnergies) loudest = Math.max(loudest, energy);
  let silentWindows = 0;
  let quietInARow = 0;
  for (const energy of windowEnergies) {
    quietInARow = energy < QUIET_ENERGY_RATIO * loudest ? quietInARow + 1 : 0;
    if (quietInARow === MIN_SILENT_WINDOWS) silentWindows += MIN_SILENT_WINDOWS;
    if (quietInARow > MIN_SILENT_WINDOWS) silentWindows++;
  }
  return silentWindows / windowEnergies.length;
}

function* measureLevel(signal: Signal, sampleRateHz: number): Steps<ChannelLevel> {
  const windowFrames = msToFrames(WINDOW_MS, sampleRateHz);
  const windowEnergies = new Float32Array(Math.ceil(signal.frames / windowFrames));
  const block = new Float64Array(BLOCK_FRAMES);
  let energy = 0;
  let total = 0;
  for (let start = 0; start < signal.frames; start += BLOCK_FRAMES) {
    const frames = Math.min(BLOCK_FRAMES, signal.frames - start);
    for (let offset = 0; offset < frames; offset += FRAMES_PER_STEP) {
      yield (start + offset) / signal.frames;
      block.set(read(signal, start + offset, FRAMES_PER_STEP), offset);
    }
    energy += sumOfSquares(block.subarray(0, frames));
    for (let i = 0; i < frames; i++) {
      windowEnergies[Math.floor((start + i) / windowFrames)] += block[i] ** 2;
      total += block[i];
    }
  }
  return {
    rms: Math.sqrt(energy / signal.frames),
    mean: total / signal.frames,
    silentShare: silentShareOf(windowEnergies),
  };
}

function measureSpectrum(signal: Signal, sampleRateHz: number): Steps<PowerSpectrum> {
  const size = powerOfTwoAtLeast(sampleRateHz / 8);
  const count = Math.ceil((2 * signal.frames) / size) + 1;
  const startFrames = Array.from({ length: count }, (_, i) => ((i - 1) * size) / 2);
  return meanSpectrum(signal, sampleRateHz, size, startFrames);
}

/** One channel of a sound file or of a processed sound, at the session's sample rate. It is measured once, on first use or in advance. */
export class FileChannel {
  private static readonly instances = new WeakMap<Signal, Map<number, FileChannel>>();
  private cachedLevel: ChannelLevel | undefined;
  private cachedSpectrum: PowerSpectrum | undefined;

  private constructor(
    readonly signal: Signal,
    readonly sampleRateHz: number,
    /** The channel at the file's own rate, if converting it can have removed its highest frequencies. */
    readonly beforeConversion: FileChannel | null,
  ) {}

  /** Returns the same object for the same channel and rate. */
  static of(original: Signal, fileRateHz: number, sampleRateHz: number): FileChannel {
    const byRate = cached(FileChannel.instances, original, () => new Map<number, FileChannel>());
    return cached(byRate, sampleRateHz, () => {
      const signal = fileRateHz === sampleRateHz ? original : resampled(original, sampleRateHz / fileRateHz);
      const beforeConversion =
        fileRateHz > sampleRateHz ? FileChannel.of(original, fileRateHz, fileRateHz) : null;
      return new FileChannel(signal, sampleRateHz, beforeConversion);
    });
  }

  get level(): ChannelLevel {
    return this.cachedLevel ?? runAtOnce(this.measuringLevel());
  }

  get spectrum(): PowerSpectrum {
    return this.cachedSpectrum ?? runAtOnce(this.measuringSpectrum());
  }

  *measuringLevel(): Steps<ChannelLevel> {
    this.cachedLevel ??= yield* measureLevel(this.signal, this.sampleRateHz);
    return this.cachedLevel;
  }

  *measuringSpectrum(): Steps<PowerSpectrum> {
    this.cachedSpectrum ??= yield* measureSpectrum(this.signal, this.sampleRateHz);
    return this.cachedSpectrum;
  }

  /** Measures in small steps, so that `level` and `spectrum` will not block other events later. */
  async measureAhead(withSpectrum: boolean, work: Work): Promise<void> {
    await runInterruptibly(this.measuringLevel(), work);
    await this.beforeConversion?.measureAhead(false, work);
    if (withSpectrum) await runInterruptibly(this.measuringSpectrum(), work);
  }
}
