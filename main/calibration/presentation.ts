import { hasResponse, type Rig } from '../../shared/model/rig';
import { byEar, EARS, type ByEar, type Ear } from '../../shared/model/stimulus';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { Refusal, withStimulusContext } from '../../shared/util/refusal';
import { read, sum, type Placed, type Signal } from '../dsp/signal';
import { designSound } from '../synthesis/design';
import type { DesignedSource } from '../synthesis/designed-source';
import type { EarPath } from '../synthesis/ear-path';
import { spectraOf } from '../synthesis/generator';
import { lagFrames } from '../synthesis/interaural-delay';
import type { Synthesizer } from '../synthesis/synthesizer';
import { responsesOf } from './response';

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

/** Returns what a design needs of each ear’s calibration. An uncalibrated ear gets a nominal level. */
export function earPaths(rig: Rig | null): ByEar<EarPath> {
  const responses = responsesOf(rig);
  return byEar((ear) => ({
    fullScaleDbSpl: rig?.[ear].fullScaleDbSpl ?? NOMINAL_FULL_SCALE_DB_SPL,
    headphone: responses[ear]?.hasPhase ? responses[ear] : undefined,
    referenceThresholds: rig?.referenceThresholds,
  }));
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
  const { sampleRateHz, frames, signals, amplitude, arrange } = designSound(synthesizer, name, paths, looped);
  if (!hasResponse(rig)) return { sampleRateHz, frames, ear: signals, card: signals, amplitude };
  const cardPass = (source: DesignedSource, ear: Ear): Signal =>
    withStimulusContext(source.source.name, () => {
      const response = responsesOf(rig)[ear];
      if (!response || !source.isPlayedIn(ear)) return source.passes[ear];
      response.requireCorrectable(spectraOf(source.generator, ear), source.generator.correctionRemedy);
      return source.passWithCarrierThrough(response.correction, ear);
    });
  const earPass = (source: DesignedSource, ear: Ear): Signal => {
    const { headphone } = paths[ear];
    if (!headphone || !source.generator.atEar || !source.isPlayedIn(ear)) return source.passes[ear];
    const [, delayFrames] = lagFrames(source.source, ear, sampleRateHz);
    return source.generator.atEar(cardPass(source, ear), delayFrames, headphone);
  };
  return {
    sampleRateHz,
    frames,
    card: byEar((ear) => arrange(ear, (source) => cardPass(source, ear))),
    ear: byEar((ear) => arrange(ear, (source) => earPass(source, ear))),
    amplitude,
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
