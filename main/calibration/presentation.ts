// A sound on its way to the card, and the ways to combine such sounds.
import { byEar, EARS, type ByEar } from '../../shared/model/stimuli/stimulus';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { read, sum, type Placed, type Signal } from '../dsp/signal';

const COMPARED_FRAMES = 4096;

/** A sound as it is designed and as it leaves the card. In both forms, a sine of amplitude 1 is the ear’s full scale. */
export interface Presentation {
  sampleRateHz: number;
  /** The whole length, with the lead and the tail. */
  frames: number;
  /** For how many frames the correction rings before the designed sound starts. All signals include them. */
  leadFrames: number;
  /** For how many frames the correction rings after the designed sound has ended. */
  tailFrames: number;
  /** What each ear should get. */
  design: ByEar<Signal>;
  /** What leaves the card. The same object as `design` if nothing is corrected. */
  card: ByEar<Signal>;
  /** Set for a calibration signal and for the sounds of an old run, which need not arrive as designed. */
  mayDifferFromDesign?: boolean;
  /** Pulses of height 1, for the trigger channel. */
  trigger?: Signal;
  /**
   * Set for a stream that makes its sounds as it is read. If reading up to this frame would take long, it does that
   * work in small steps, and returns a promise of its end. Otherwise it returns null.
   */
  prepareUntil?: (frame: number) => Promise<void> | null;
}

/** Returns signals that go to the card as they are. */
export function uncorrected(signals: ByEar<Signal>, frames: number, sampleRateHz: number): Presentation {
  return { sampleRateHz, frames, leadFrames: 0, tailFrames: 0, design: signals, card: signals };
}

/** Returns the length of a sound without the ringing of its correction. */
export function framesAsDesigned(sound: Pick<Presentation, 'frames' | 'leadFrames' | 'tailFrames'>): number {
  return sound.frames - sound.leadFrames - sound.tailFrames;
}

/**
 * Returns the sum of the presentations, without their triggers. Each designed sound starts at its `onsetFrame`,
 * on a timeline of `frames`. Ringing that reaches past the timeline becomes the lead or the tail of the sum.
 */
export function placeOnTimeline(
  parts: readonly Placed<Presentation>[],
  frames: number,
  sampleRateHz: number,
): Presentation {
  const firstFrames = parts.map(({ content, onsetFrame }) => onsetFrame - content.leadFrames);
  const leadFrames = Math.max(0, ...firstFrames.map((frame) => -frame));
  const endFrames = parts.map(({ content }, i) => firstFrames[i] + content.frames);
  const tailFrames = frames === Infinity ? 0 : Math.max(0, ...endFrames.map((frame) => frame - frames));
  const sumOf = (form: 'design' | 'card'): ByEar<Signal> =>
    byEar((ear) =>
      sum(
        parts.map(({ content, gain }, i) => ({
          content: content[form][ear],
          onsetFrame: leadFrames + firstFrames[i],
          gain,
        })),
      ),
    );
  const design = sumOf('design');
  const isCorrected = parts.some(({ content }) => content.card !== content.design);
  return {
    sampleRateHz,
    frames: leadFrames + frames + tailFrames,
    leadFrames,
    tailFrames,
    design,
    card: isCorrected ? sumOf('card') : design,
    mayDifferFromDesign: parts.some(({ content }) => content.mayDifferFromDesign),
  };
}

/** Returns the sound times a linear gain, without its trigger. A gain of −1 inverts it. */
export function withGain(sound: Presentation, gain: number): Presentation {
  const parts = [{ content: sound, onsetFrame: 0, gain }];
  return placeOnTimeline(parts, framesAsDesigned(sound), sound.sampleRateHz);
}

/** True if the two differ in any designed sample. It stops at the first difference. */
export async function soundsDiffer(a: Presentation, b: Presentation, work: Work): Promise<boolean> {
  const frames = framesAsDesigned(a);
  if (frames !== framesAsDesigned(b)) return true;
  const checkpoint = makeCheckpoint(work);
  for (let start = 0; start < frames; start += COMPARED_FRAMES) {
    await checkpoint(start / frames);
    for (const ear of EARS) {
      const first = read(a.design[ear], a.leadFrames + start, COMPARED_FRAMES);
      const second = read(b.design[ear], b.leadFrames + start, COMPARED_FRAMES);
      if (first.some((sample, i) => sample !== second[i])) return true;
    }
  }
  return false;
}
