import type { Plots, Range, Series } from '../../shared/api/views';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { framesToMs } from '../../shared/util/units';
import { powerOfTwoAtLeast } from '../dsp/fft';
import { withFloat32Fft } from '../dsp/float32-fft';
import { peak, read, type Signal } from '../dsp/signal';

const COLUMNS = 320;
const LONGEST_HILBERT_FRAMES = 2 ** 16;

/** Returns the indices of the lowest and the highest sample. */
function indicesOfExtremes(samples: Float64Array): [number, number] {
  let lowest = 0;
  let highest = 0;
  for (let i = 1; i < samples.length; i++) {
    if (samples[i] < samples[lowest]) lowest = i;
    if (samples[i] > samples[highest]) highest = i;
  }
  return [lowest, highest];
}

function turnByMinus90Degrees(bins: Float32Array): void {
  // The values at 0 Hz and at Nyquist have no phase to turn.
  bins.fill(0, 0, 2);
  for (let i = 2; i < bins.length; i += 2) {
    const re = bins[i];
    bins[i] = bins[i + 1];
    bins[i + 1] = -re;
  }
}

/** Returns the Hilbert envelope. It is computed with a margin on each side, to avoid edge effects. */
function hilbertEnvelope(signal: Signal, start: number, frames: number): Promise<Float64Array> {
  const size = powerOfTwoAtLeast(frames + 4096);
  const margin = (size - frames) >> 1;
  const samples = read(signal, start - margin, size);
  return withFloat32Fft(size, (fft) => {
    fft.samples.set(samples);
    fft.forward();
    turnByMinus90Degrees(fft.bins);
    fft.inverse();
    const envelope = new Float64Array(frames);
    for (let i = 0; i < frames; i++) {
      const real = samples[margin + i];
      const quadrature = fft.samples[margin + i] / size;
      envelope[i] = Math.sqrt(real * real + quadrature * quadrature);
    }
    return envelope;
  });
}

/**
 * Returns the waveform and its envelope, times `gain`, against time in ms. The range is in frames. A short
 * range gives every sample, and a long one gives the lowest and the highest of each column.
 */
export async function waveformSeries(
  signal: Signal,
  sampleRateHz: number,
  [from, to]: Range,
  gain: number,
  work: Work,
): Promise<Pick<Plots, 'waveform' | 'waveformIsBand' | 'envelope'>> {
  const start = Math.floor(from);
  const frames = Math.ceil(to) - start + 1;
  const columns = frames <= 2 * COLUMNS ? frames : COLUMNS;
  const hilbert = frames <= LONGEST_HILBERT_FRAMES ? await hilbertEnvelope(signal, start, frames) : null;
  const waveform: Series = { x: [], y: [] };
  const envelope: Series = { x: [], y: [] };
  const checkpoint = makeCheckpoint(work);
  for (let column = 0; column < columns; column++) {
    await checkpoint(column / columns);
    const first = Math.floor((column * frames) / columns);
    const end = Math.floor(((column + 1) * frames) / columns);
    const samples = read(signal, start + first, end - first);
    const plottedIndices = columns === frames ? [0] : indicesOfExtremes(samples);
    for (const i of plottedIndices) {
      waveform.x.push(framesToMs(start + first + i, sampleRateHz));
      waveform.y.push(gain * samples[i]);
    }
    envelope.x.push(framesToMs(start + (first + end - 1) / 2, sampleRateHz));
    envelope.y.push(gain * peak(hilbert?.subarray(first, end) ?? samples));
  }
  return { waveform, waveformIsBand: columns < frames, envelope };
}
