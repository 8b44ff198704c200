// Aligns and averages the presentations in a recording.
import { mean, range, sum } from 'd3-array';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { bestFitFrame } from '../../dsp/delay';
import { resampled } from '../../dsp/resample';
import { read, readInto, signalFromSamples, sumOfSquares, type Signal } from '../../dsp/signal';
import { requireUsable } from '../measuring/measurement';
import { driftFramesOf } from './clock-drift';
import { spanFramesOf, type Sequence } from './sequence';

const READ_FRAMES = 8192;
/** Presentations count as different if they vary this much more than the silences, and by more than −30 dB. */
const UNSTEADY_RATIO = 4;
const UNSTEADY_SHARE = 1e-3;

/** The Refusal for a recording whose presentations are not alike. Another recording may succeed. */
export class UnsteadyRecording extends Refusal {}

/** Each trace is as long as a presentation with its margins. */
export interface Traces {
  /** The mean of the presentations. */
  arrived: Float64Array;
  /**
   * Two samples of the noise in that mean. In the first, every other presentation is subtracted. The second is the mean
   * of the silences, which also shows a hum that keeps step with the presentations.
   */
  noises: Float64Array[];
}

function weightedMean(spans: Float64Array[], weightOf: (index: number) => number = () => 1): Float64Array {
  const result = new Float64Array(spans[0].length);
  for (const [index, span] of spans.entries()) {
    const weight = weightOf(index) / spans.length;
    for (let i = 0; i < result.length; i++) result[i] += weight * span[i];
  }
  return result;
}

/** Returns the mean energy by which the spans differ from their mean. */
function spreadOf(spans: Float64Array[]): number {
  return sum(spans, sumOfSquares) / spans.length - sumOfSquares(weightedMean(spans));
}

function requireSteady(presentations: Float64Array[], silences: Float64Array[]): void {
  const spread = spreadOf(presentations);
  const energy = sumOfSquares(weightedMean(presentations));
  if (spread <= UNSTEADY_RATIO * spreadOf(silences) || spread <= UNSTEADY_SHARE * energy) return;
  throw new UnsteadyRecording(
    'The presentations differ in the recording, so they cannot be averaged. Keep the room quiet and the headphone ' +
      'still, turn off any automatic gain or noise suppression of the input, and close other programs.',
  );
}

/** Returns one span from each period. A resampled recording is slow to read, so other events may run meanwhile. */
async function cutSpans(
  signal: Signal,
  firstFrame: number,
  sequence: Sequence,
  work: Work,
): Promise<Float64Array[]> {
  const checkpoint = makeCheckpoint({ signal: work.signal });
  const spans = range(sequence.count).map(() => new Float64Array(spanFramesOf(sequence)));
  for (const [i, span] of spans.entries()) {
    for (let offset = 0; offset < span.length; offset += READ_FRAMES) {
      await checkpoint(0);
      readInto(
        span.subarray(offset, offset + READ_FRAMES),
        signal,
        firstFrame + i * sequence.periodFrames + offset,
      );
    }
  }
  return spans;
}

function withoutOffset(recording: Float32Array): Float64Array {
  const samples = Float64Array.from(recording);
  const offset = mean(samples) ?? 0;
  return samples.map((sample) => sample - offset);
}

/**
 * Returns the averaged traces of a recording, on the card's clock, and the drift that was taken out. `design` is one
 * presentation. Rejects with a Refusal if the recording is short, clipped, silent or unsteady.
 */
export async function averageRecording(
  recording: Float32Array,
  design: Float64Array,
  sequence: Sequence,
  work: Work,
): Promise<Traces & { clockDriftPpm: number }> {
  const { count, firstFrame, periodFrames, marginFrames, longestLatencyFrames } = sequence;
  const samples = withoutOffset(recording);
  // Clipping shows before the offset is removed, and silence after.
  requireUsable(Float64Array.from(recording));
  requireUsable(samples);
  const recorded = signalFromSamples(samples);
  const latencyFrames = bestFitFrame(
    read(recorded, firstFrame, design.length + longestLatencyFrames),
    design,
  );
  const roughFrame = firstFrame + latencyFrames - marginFrames;
  const silenceOffset = Math.floor(periodFrames / 2);
  if (roughFrame + (count - 1) * periodFrames + silenceOffset + spanFramesOf(sequence) > samples.length) {
    throw new Refusal('The recording ended early. Check the microphone’s device, and measure again.');
  }
  const driftFrames = driftFramesOf(
    await cutSpans(recorded, roughFrame, sequence, work),
    design,
    periodFrames,
  );
  const ratio = periodFrames / (periodFrames + driftFrames);
  const signal = driftFrames === 0 ? recorded : resampled(recorded, ratio);
  const movedFrame = Math.round(roughFrame * ratio);
  const roughMean = weightedMean(await cutSpans(signal, movedFrame, sequence, work));
  const startFrame = movedFrame + bestFitFrame(roughMean, design) - marginFrames;
  const presentations = await cutSpans(signal, startFrame, sequence, work);
  const silences = await cutSpans(signal, startFrame + silenceOffset, sequence, work);
  requireSteady(presentations, silences);
  return {
    arrived: weightedMean(presentations),
    noises: [weightedMean(presentations, (i) => (i % 2 === 0 ? 1 : -1)), weightedMean(silences)],
    clockDriftPpm: (1e6 * driftFrames) / periodFrames,
  };
}
