import type { Plots, Range, Series } from '../../shared/api/views';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { framesToMs } from '../../shared/util/units';
import { multiplyBin, powerOfTwoAbove, realForward, realInverse } from '../dsp/fft';
import { peak, read, type Signal } from '../dsp/signal';

const COLUMNS = 320;
const LONGEST_HILBERT_FRAMES = 2 ** 16;

/** The Hilbert envelope, taken with a margin so that the ends of the stretch leave no mark. */
function hilbertEnvelope(signal: Signal, start: number, frames: number): Float64Array {
  const size = powerOfTwoAbove(frames + 4096);
  const margin = (size - frames) >> 1;
  const samples = read(signal, start - margin, size);
  const bins = realForward(samples);
  for (let k = 0; k <= size / 2; k++) multiplyBin(bins, k, 0, -1);
  const quadrature = realInverse(bins);
  return new Float64Array(frames).map((_, i) =>
    Math.sqrt(samples[margin + i] ** 2 + quadrature[margin + i] ** 2),
  );
}

/** Every sample of a short stretch; of a long one, each column's lowest and highest. */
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
  const fine = frames <= LONGEST_HILBERT_FRAMES ? hilbertEnvelope(signal, start, frames) : null;
  const waveform: Series = { x: [], y: [] };
  const envelope: Series = { x: [], y: [] };
  const checkpoint = makeCheckpoint(work);
  for (let column = 0; column < columns; column++) {
    await checkpoint(column / columns);
    const [first, end] = [column, column + 1].map((at) => Math.floor((at * frames) / columns));
    const samples = read(signal, start + first, end - first);
    let [lowAt, highAt] = [0, 0];
    for (let i = 1; i < samples.length; i++) {
      if (samples[i] < samples[lowAt]) lowAt = i;
      if (samples[i] > samples[highAt]) highAt = i;
    }
    for (const i of columns === frames ? [0] : [lowAt, highAt]) {
      waveform.x.push(framesToMs(start + first + i, sampleRateHz));
      waveform.y.push(gain * samples[i]);
    }
    envelope.x.push(framesToMs(start + (first + end - 1) / 2, sampleRateHz));
    envelope.y.push(gain * peak(fine?.subarray(first, end) ?? samples));
  }
  return { waveform, waveformIsBand: columns < frames, envelope };
}
