// Makes impulse responses: from a frequency response, and from one at another sample rate.
import { greatestCommonDivisor } from '../../shared/util/divisor';
import type { Kernel } from './convolution';
import { powerOfTwoAtLeast, realInverse, rotateBin } from './fft';
import type { Filter } from './frequency-domain';
import { resampled } from './resample';
import { read, scale, sum, type Signal } from './signal';
import { filterTaps } from './spectral';

/** The resampler rings for fewer frames than this, at the lower of its two rates. */
const RESAMPLER_RINGING_FRAMES = 70;

/** Returns how far a designed filter can ring before and after its delays: at least a quarter of a second. */
export function ringingFrames(sampleRateHz: number): number {
  return filterTaps(sampleRateHz);
}

/**
 * Returns the impulse response of a filter whose delays lie between 0 and `longestDelayFrames`. The outer half of its
 * ringing is faded out.
 */
export function kernelOf(filter: Filter, sampleRateHz: number, longestDelayFrames: number = 0): Kernel {
  const leadFrames = ringingFrames(sampleRateHz);
  const taps = longestDelayFrames + 2 * leadFrames;
  const size = powerOfTwoAtLeast(2 * taps);
  const bins = new Float64Array(size + 2);
  for (let k = 0; k <= size / 2; k++) {
    const { gain, phaseRad } = filter((k * sampleRateHz) / size);
    bins[2 * k] = gain;
    if (phaseRad !== 0) rotateBin(bins, k, 1, phaseRad);
  }
  const impulse = realInverse(bins);
  const samples = new Float64Array(taps).map((_, i) => {
    const fadeShare = Math.min(1, (2 * Math.min(i, taps - i)) / leadFrames);
    return Math.sin((Math.PI / 2) * fadeShare) ** 2 * impulse[(i - leadFrames + size) % size];
  });
  return { samples, leadFrames };
}

/** Returns a measured response as a kernel for this sample rate. A conversion keeps its gain and its timing. */
export function kernelAtRate(response: Signal, fromHz: number, toHz: number): Kernel {
  if (fromHz === toHz) return { samples: read(response, 0, response.frames), leadFrames: 0 };
  const ratio = toHz / fromHz;
  const leadFrames = Math.ceil(RESAMPLER_RINGING_FRAMES * Math.max(1, ratio));
  // Silence before the response makes room for the ringing. It must be a whole number of frames at both rates.
  const divisor = greatestCommonDivisor(fromHz, toHz);
  const units = Math.ceil((leadFrames * divisor) / toHz);
  const delayed = sum([{ content: response, onsetFrame: (units * fromHz) / divisor, gain: 1 }]);
  const converted = resampled(
    { frames: delayed.frames + Math.ceil((2 * leadFrames) / ratio), fill: delayed.fill },
    ratio,
  );
  const taps = Math.ceil(response.frames * ratio) + 2 * leadFrames;
  const samples = read(converted, (units * toHz) / divisor - leadFrames, taps);
  scale(samples, 1 / ratio);
  return { samples, leadFrames };
}
