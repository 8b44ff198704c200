// A click starts at the first sample, so whatever a filter would put before it is lost. These filters put nothing there.
import { cached } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber, framesToMs } from '../../../shared/util/units';
import { allPassDelay, minimumPhase } from '../../dsp/causal-filters';
import { inSeries, type Filter } from '../../dsp/frequency-domain';
import { samplesOf, signalFromSamples, sumOfSquares } from '../../dsp/signal';
import { convolved, filterTaps } from '../../dsp/spectral';
import type { Shaping } from './generator';

/** At most this share of a filtered click's energy may be cut off, before it or after its duration: −30 dB. */
const MAX_LOST_SHARE = 1e-3;

/** Keyed by the correction, and then by width and sample rate. Every trial of a run asks again. */
const causalCorrections = new WeakMap<Filter, Map<string, Filter>>();

/** Returns one filtered pulse, and the index at which the pulse itself starts. */
export function filteredPulse(
  filter: Filter,
  widthFrames: number,
  sampleRateHz: number,
): { samples: Float64Array; onset: number } {
  const taps = filterTaps(sampleRateHz);
  const pulse = signalFromSamples(new Float64Array(widthFrames).fill(1));
  const onset = taps / 2;
  return { samples: samplesOf(convolved(pulse, filter, sampleRateHz), -onset, taps + widthFrames), onset };
}

/**
 * Returns the correction itself if it adds almost nothing before a click of this width. Otherwise it returns the
 * minimum-phase filter with the same gain.
 */
export function causalCorrection(correction: Filter, widthFrames: number, sampleRateHz: number): Filter {
  const known = cached(causalCorrections, correction, () => new Map<string, Filter>());
  return cached(known, `${widthFrames} ${sampleRateHz}`, () => {
    const { samples, onset } = filteredPulse(correction, widthFrames, sampleRateHz);
    const earlyShare = sumOfSquares(samples.subarray(0, onset)) / sumOfSquares(samples);
    return earlyShare <= MAX_LOST_SHARE ? correction : minimumPhase(correction, sampleRateHz);
  });
}

/** Returns the correction and the delay of a click as one filter, or undefined if there is neither. */
export function clickFilter(
  { correction, delayFrames }: Pick<Shaping, 'correction' | 'delayFrames'>,
  widthFrames: number,
  sampleRateHz: number,
): Filter | undefined {
  const causal = correction && causalCorrection(correction, widthFrames, sampleRateHz);
  if (delayFrames === 0) return causal;
  const delay = allPassDelay(delayFrames, sampleRateHz);
  return causal ? inSeries(causal, delay) : delay;
}

/** Throws a Refusal, which names a duration that is enough, if the filtered click outlasts `frames`. */
export function requireRingingFits(
  filter: Filter,
  widthFrames: number,
  frames: number,
  sampleRateHz: number,
): void {
  if (frames >= widthFrames + filterTaps(sampleRateHz) / 2) return;
  const { samples, onset } = filteredPulse(filter, widthFrames, sampleRateHz);
  let spareEnergy = MAX_LOST_SHARE * sumOfSquares(samples);
  let end = samples.length;
  while (spareEnergy >= samples[end - 1] ** 2) {
    spareEnergy -= samples[end - 1] ** 2;
    end--;
  }
  const neededFrames = end - onset;
  if (neededFrames <= frames) return;
  const neededMs = Math.ceil(10 * framesToMs(neededFrames, sampleRateHz)) / 10;
  throw new Refusal(
    `Once it is corrected or delayed, the click’s ringing lasts longer than its duration. Use ${formatNumber(neededMs)} ms or more.`,
    { field: 'durationMs' },
  );
}
