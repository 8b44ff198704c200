// A correction spreads a sound in time. The headphone gathers it again only if that ringing is played too.
import { msToFrames } from '../../../shared/util/units';
import { excerpt, read, type Placed, type Signal } from '../../dsp/signal';
import { convolved, filterTaps, withRinging } from '../../dsp/spectral';
import type { DesignedSource } from '../../synthesis/designed-source';
import { WINDOW_MS } from '../check/meter';
import type { EarResponse } from '../response';

/** The ringing that is cut off at each end has at most this share of the weakest source's energy: −60 dB. */
const CUT_OFF_SHARE = 1e-6;

/** Returns the energy of a source's loudest 50 ms, as far as its level and its ramps tell it. */
export function nominalEnergy(source: DesignedSource, { ear }: EarResponse): number {
  const windowFrames = msToFrames(WINDOW_MS, source.sampleRateHz);
  // A sin² ramp has 3/8 of the energy of a steady stretch of its length.
  const lostFrames = 2 * (5 / 8) * source.rampFrames;
  const frames = Math.min(windowFrames, source.passes[ear].frames - lostFrames);
  return (frames * source.amplitude[ear] ** 2) / 2;
}

/** Returns how many of the first samples together have no more than this energy. */
function negligibleFrames(samples: Float64Array, allowedEnergy: number): number {
  let energy = 0;
  for (let i = 0; i < samples.length; i++) {
    energy += samples[i] ** 2;
    if (energy > allowedEnergy) return i;
  }
  return samples.length;
}

/**
 * Returns a signal after the correction, with the ringing before it and after it. Its onset is 0 or negative.
 * `sources` are those that the signal holds, and the weakest decides how much of the ringing is kept.
 */
export function correctedWithRinging(
  signal: Signal,
  sources: DesignedSource[],
  response: EarResponse,
): Placed<Signal> {
  const { sampleRateHz } = sources[0];
  const marginFrames = filterTaps(sampleRateHz) / 2;
  const whole = withRinging(signal, convolved(signal, response.correction, sampleRateHz), sampleRateHz);
  const weakestEnergy = Math.min(...sources.map((source) => nominalEnergy(source, response)));
  // What is missing at the card is missed most where the headphone is most sensitive.
  const allowedEnergy = (CUT_OFF_SHARE * weakestEnergy) / response.largestGain ** 2;
  const before = read(whole, 0, marginFrames);
  const cutAtStart = negligibleFrames(before, allowedEnergy);
  const hasEnd = signal.frames < Infinity;
  const after = hasEnd ? read(whole, whole.frames - marginFrames, marginFrames) : new Float64Array(0);
  const cutAtEnd = negligibleFrames(after.reverse(), allowedEnergy);
  const content = excerpt(whole, cutAtStart, whole.frames - cutAtEnd);
  return { content, onsetFrame: cutAtStart - marginFrames, gain: 1 };
}
