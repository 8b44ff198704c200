import type { Rig } from '../../shared/model/rig';
import { byEar, EARS, type ByEar } from '../../shared/model/stimulus';
import { cached } from '../../shared/util/lazy';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { read, sum, type Placed, type Signal } from '../dsp/signal';
import type { EarPath, Synthesizer } from '../synthesis/synthesizer';
import { correctionFor, headphoneFor } from './response';

/** Used if there is no calibration, so that levels in dB SPL keep their differences. */
const NOMINAL_FULL_SCALE_DB_SPL = 110;
const COMPARED_FRAMES = 4096;

/** A sound before and after the headphones. In both forms, a sine of amplitude 1 is the ear’s full scale. */
export interface Presentation {
  sampleRateHz: number;
  frames: number;
  /** What reaches each ear: the ceilings are judged on this. */
  ear: ByEar<Signal>;
  /** What leaves the card: clipping is judged on this. The same object as `ear` if nothing is corrected. */
  card: ByEar<Signal>;
  /** Pulses of height 1, for the trigger channel. */
  trigger?: Signal;
}

export interface StimulusPresentation extends Presentation {
  amplitude: ByEar<number>;
}

const pathsByRig = new WeakMap<Rig, ByEar<EarPath>>();

/** Returns each ear’s full-scale level and correction. An uncalibrated ear gets a nominal level. */
export function earPaths(rig: Rig | null): ByEar<EarPath> {
  if (!rig) return byEar(() => ({ fullScaleDbSpl: NOMINAL_FULL_SCALE_DB_SPL }));
  return cached(pathsByRig, rig, () =>
    byEar((ear) => {
      const correction = correctionFor(rig, ear);
      return {
        fullScaleDbSpl: rig[ear].fullScaleDbSpl ?? NOMINAL_FULL_SCALE_DB_SPL,
        correction,
        headphone: headphoneFor(rig, ear, correction),
        referenceThresholds: rig.referenceThresholds,
      };
    }),
  );
}

/** Returns each ear’s path without its correction, which gives the sound as it reaches the ear. */
export function uncorrectedPaths(rig: Rig | null): ByEar<EarPath> {
  const paths = earPaths(rig);
  return byEar((ear) => ({ ...paths[ear], correction: undefined }));
}

/**
 * Returns a stimulus as it reaches the ears and as it leaves the card. Its safety is not checked yet. Throws
 * a Refusal if it cannot be made or corrected.
 */
export function presentStimulus(
  synthesizer: Synthesizer,
  name: string,
  rig: Rig | null,
  looped = false,
): StimulusPresentation {
  const paths = earPaths(rig);
  const atEar = synthesizer.sound(name, uncorrectedPaths(rig), looped);
  const ear = { left: atEar.left, right: atEar.right };
  const isCorrected = paths.left.correction || paths.right.correction;
  return {
    sampleRateHz: synthesizer.sampleRateHz,
    frames: atEar.frames,
    ear,
    card: isCorrected ? synthesizer.sound(name, paths, looped) : ear,
    amplitude: atEar.amplitude,
  };
}

/** Returns the sum of the presentations, `frames` long. Their triggers are left out. */
export function placeOnTimeline(
  parts: readonly Placed<Presentation>[],
  frames: number,
  sampleRateHz: number,
): Presentation {
  const sumAt = (point: 'ear' | 'card'): ByEar<Signal> =>
    byEar((ear) => sum(parts.map((part) => ({ ...part, content: part.content[point][ear] }))));
  const ear = sumAt('ear');
  const isCorrected = parts.some(({ content }) => content.card !== content.ear);
  return { sampleRateHz, frames, ear, card: isCorrected ? sumAt('card') : ear };
}

/** Returns the sound times a linear gain, without its trigger. A gain of −1 inverts it. */
export function withGain(presentation: Presentation, gain: number): Presentation {
  return placeOnTimeline(
    [{ content: presentation, onsetFrame: 0, gain }],
    presentation.frames,
    presentation.sampleRateHz,
  );
}

/** True if the two differ in any sample that reaches an ear. It stops at the first difference. */
export async function soundsDiffer(a: Presentation, b: Presentation, work: Work): Promise<boolean> {
  if (a.frames !== b.frames) return true;
  const checkpoint = makeCheckpoint(work);
  for (let start = 0; start < a.frames; start += COMPARED_FRAMES) {
    await checkpoint(start / a.frames);
    for (const ear of EARS) {
      const first = read(a.ear[ear], start, COMPARED_FRAMES);
      const second = read(b.ear[ear], start, COMPARED_FRAMES);
      if (first.some((sample, i) => sample !== second[i])) return true;
    }
  }
  return false;
}

/**
 * Returns a stimulus as it reaches the ears, for plots: both forms hold that sound. If the rig cannot deliver it,
 * it is the sound that is wanted there. Throws a Refusal if it cannot be made at all.
 */
export function presentAtEar(synthesizer: Synthesizer, name: string, rig: Rig | null): StimulusPresentation {
  const withoutResponses = rig && { ...rig, ...byEar((ear) => ({ ...rig[ear], response: undefined })) };
  const wanted = presentStimulus(synthesizer, name, withoutResponses);
  const arrivesAsWanted = synthesizer
    .layers(name)
    .every(({ source }) => !synthesizer.generator(source).atEar);
  if (arrivesAsWanted) return wanted;
  try {
    const presentation = presentStimulus(synthesizer, name, rig);
    return { ...presentation, card: presentation.ear };
  } catch (error) {
    if (error instanceof Refusal) return wanted;
    throw error;
  }
}
