// A click's correction cannot start before the click, so it may leave some of the headphone's phase uncorrected.
// The pulse at the ear is then no rectangle, and can be higher than one.
import { inSeries, type Filter } from '../../dsp/frequency-domain';
import { peak, type Signal } from '../../dsp/signal';
import { convolved } from '../../dsp/spectral';
import { clickFilter, filteredPulse } from './click-filter';
import type { Headphone } from './generator';

/**
 * Returns all that lies between a rectangular pulse and the ear: the correction, the delay and the headphone.
 * With no `headphone`, the correction is taken to be exact.
 */
export function filterToEar(
  headphone: Headphone | undefined,
  delayFrames: number,
  widthFrames: number,
  sampleRateHz: number,
): Filter {
  const toCard = clickFilter({ correction: headphone?.correction, delayFrames }, widthFrames, sampleRateHz);
  const unchanged: Filter = () => ({ gain: 1, phaseRad: 0 });
  return inSeries(toCard ?? unchanged, headphone?.response ?? unchanged);
}

/** Returns the card's clicks as they reach the ear, over the frames of the sound. */
export function clicksAtEar(
  card: Signal,
  headphone: Headphone,
  delayFrames: number,
  widthFrames: number,
  sampleRateHz: number,
): Signal {
  const filter = filterToEar(headphone, delayFrames, widthFrames, sampleRateHz);
  const { samples, onset } = filteredPulse(filter, widthFrames, sampleRateHz);
  const height = peak(samples);
  const peakFrame = samples.findIndex((sample) => Math.abs(sample) === height) - onset;
  // A measured phase has no fixed zero of time, so it can put the peak before the first frame.
  const earlyFrames = Math.max(0, -peakFrame);
  const arrived = convolved(card, headphone.response, sampleRateHz);
  return { frames: card.frames, fill: (out, start) => arrived(out, start - earlyFrames) };
}
