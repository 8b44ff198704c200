// The presentations of a measurement. Each has a silence after it that is longer than itself, and shows the noise.
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { framesToMs, msToFrames } from '../../../shared/util/units';
import { framesAsDesigned, placeOnTimeline, type Presentation } from '../presentation';

const LEAD_MS = 200;
const LONGEST_LATENCY_MS = 1000;
/** What is analysed starts this long before the sound and ends as long after it, for the headphone's ringing. */
const MARGIN_MS = 50;
const SETTLING_MS = 100;
/** With this added to whole tenths of a second, mains hum of 50 and of 60 Hz cancels in the mean of eight. */
const HUM_OFFSET_MS = 12.5;
const LONG_SOUND_MS = 2000;

export interface Sequence {
  sampleRateHz: number;
  /** An even number. */
  count: number;
  /** The length of one presentation, with the ringing of its correction. */
  soundFrames: number;
  marginFrames: number;
  /** The first frame of the first presentation. */
  firstFrame: number;
  periodFrames: number;
  longestLatencyFrames: number;
}

/** Throws a Refusal if the sound is too long to be measured. */
export function planSequence(sound: Presentation): Sequence {
  const { sampleRateHz, frames } = sound;
  const toFrames = (ms: number): number => msToFrames(ms, sampleRateHz);
  const designedMs = framesToMs(framesAsDesigned(sound), sampleRateHz);
  // An interaural delay adds to a duration that is just at the limit.
  if (designedMs > LIMITS.measuredSoundMs + MARGIN_MS) {
    throw new Refusal(
      `A sound of at most ${LIMITS.measuredSoundMs / 1000} s can be measured. Measure a shorter copy of it.`,
    );
  }
  const halfPeriodMs = framesToMs(frames, sampleRateHz) + 2 * MARGIN_MS + SETTLING_MS;
  const shortestMs = Math.max(2 * halfPeriodMs, LONGEST_LATENCY_MS + SETTLING_MS);
  return {
    sampleRateHz,
    count: designedMs > LONG_SOUND_MS ? 4 : 8,
    soundFrames: frames,
    marginFrames: toFrames(MARGIN_MS),
    firstFrame: toFrames(LEAD_MS),
    periodFrames: toFrames(100 * Math.ceil(shortestMs / 100) + HUM_OFFSET_MS),
    longestLatencyFrames: toFrames(LONGEST_LATENCY_MS),
  };
}

/** Returns the length of a presentation with its two margins. */
export function spanFramesOf({ soundFrames, marginFrames }: Sequence): number {
  return soundFrames + 2 * marginFrames;
}

/** Returns all presentations as one sound, which goes on until the last silence has reached the microphone. */
export function sequenceSound(sound: Presentation, sequence: Sequence): Presentation {
  const { count, firstFrame, periodFrames, longestLatencyFrames } = sequence;
  const parts = Array.from({ length: count }, (_, i) => ({
    content: sound,
    onsetFrame: firstFrame + sound.leadFrames + i * periodFrames,
    gain: 1,
  }));
  return placeOnTimeline(parts, firstFrame + count * periodFrames + longestLatencyFrames, sound.sampleRateHz);
}
