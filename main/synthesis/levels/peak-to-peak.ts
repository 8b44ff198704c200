// Measures the peak-to-peak amplitude on which a level in dB peSPL rests.
import { EARS, type Source } from '../../../shared/model/stimuli/stimulus';
import {
  modulationRatesHz,
  repetitionRateHz,
  toneFrequencyHz,
} from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { gainToDb, msToFrames } from '../../../shared/util/units';
import { gated, peakToPeak, samplesOf, type Fill } from '../../dsp/signal';
import { convolved, filterTaps } from '../../dsp/spectral';
import { plainShaping, type Headphone, type SoundGenerator } from '../generators/generator';

/** Keyed by the generator, and then by the headphone that changes its waveform, if one does. */
const peakToPeaks = new WeakMap<SoundGenerator, Map<Headphone | undefined, number>>();

function refuse(message: string): never {
  throw new Refusal(message, { field: 'levelUnit' });
}

/** Returns how many frames hold the sound's extremes. For a periodic sound that does not depend on its duration. */
function framesForPeaks(source: Source, generator: SoundGenerator, sampleRateHz: number): number {
  const rateHz = toneFrequencyHz(source) ?? repetitionRateHz(source, sampleRateHz);
  if (rateHz !== null) {
    const slowestHz = Math.min(Math.max(rateHz, LIMITS.minRateHz), ...modulationRatesHz(source));
    const durationS = Math.max(1, 1 / slowestHz);
    return Math.ceil(durationS * sampleRateHz);
  }
  const frames = generator.soundingFrames ?? generator.frames;
  if (frames <= msToFrames(LIMITS.measuredSoundMs, sampleRateHz)) return frames;
  refuse(
    `A level in dB peSPL needs a periodic sound, or one of at most ${LIMITS.measuredSoundMs / 1000} s. ` +
      'Shorten it, or give its level in dB SPL.',
  );
}

/** Returns the carrier of each ear that has one of its own. */
function carriersOf(generator: SoundGenerator): Fill[] {
  const ears = generator.stereo ? EARS : EARS.slice(0, 1);
  return ears.map((ear) => generator.carrier(plainShaping(ear)));
}

/** Both ears get one gain, so that a stereo sound keeps its balance. So the larger range counts. */
function largestRange(carriers: Fill[], frames: number): number {
  return Math.max(...carriers.map((carrier) => peakToPeak(samplesOf(carrier, 0, frames))));
}

/** Measures the corrected carrier behind the headphone, with what the headphone puts before and after it. */
function rangeBehind(
  { correction, response }: Headphone,
  generator: SoundGenerator,
  frames: number,
  sampleRateHz: number,
): number {
  const fill = generator.carrier({ ...plainShaping('left', generator.endless), correction });
  const card = { frames: generator.endless ? Infinity : generator.frames, fill };
  const arrived = convolved(card, response, sampleRateHz);
  const marginFrames = filterTaps(sampleRateHz) / 2;
  return peakToPeak(samplesOf(arrived, -marginFrames, frames + 2 * marginFrames));
}

function measure(
  source: Source,
  generator: SoundGenerator,
  headphone: Headphone | undefined,
  sampleRateHz: number,
): number {
  const frames = framesForPeaks(source, generator, sampleRateHz);
  const range = headphone
    ? rangeBehind(headphone, generator, frames, sampleRateHz)
    : largestRange(carriersOf(generator), frames);
  if (range > 1e-9) return range;
  refuse(
    'The modulation makes this sound silent, so it cannot be given a level in dB peSPL. Change the AM phase.',
  );
}

/**
 * Returns the carrier's peak-to-peak amplitude at the ear, before the ramps and the ITD. Throws a Refusal if the
 * sound is silent, or too long to be measured.
 */
export function peakToPeakAtEar(
  source: Source,
  generator: SoundGenerator,
  headphone: Headphone | undefined,
  sampleRateHz: number,
): number {
  if (generator.peakToPeak !== undefined) return generator.peakToPeak;
  const passedHeadphone = generator.atEar ? headphone : undefined;
  const known = cached(peakToPeaks, generator, () => new Map<Headphone | undefined, number>());
  return cached(known, passedHeadphone, () => measure(source, generator, passedHeadphone, sampleRateHz));
}

/**
 * Returns by how many dB the ramps and the duration change the peak-to-peak amplitude. It is −∞ if they leave
 * only silence, and 0 for a sound that is too long to be measured.
 */
export function peakToPeakChangeDb(source: Source, generator: SoundGenerator, sampleRateHz: number): number {
  const playedFrames = generator.soundingFrames ?? generator.frames;
  if (playedFrames > msToFrames(LIMITS.measuredSoundMs, sampleRateHz)) return 0;
  const carriers = carriersOf(generator);
  // Samples are compared with samples, since those of a high tone can miss the peaks of its formula.
  const steadyRange = largestRange(carriers, framesForPeaks(source, generator, sampleRateHz));
  const rampFrames = msToFrames(source.rampMs, sampleRateHz);
  const ramped = carriers.map((carrier) => gated(carrier, generator.frames, rampFrames).fill);
  return steadyRange > 0 ? gainToDb(largestRange(ramped, playedFrames) / steadyRange) : 0;
}
