import type { Rig } from '../../shared/model/rig';
import { byEar, EARS, type ByEar } from '../../shared/model/stimulus';
import { cached } from '../../shared/util/lazy';
import { makeCheckpoint, type Work } from '../../shared/util/pacing';
import { read, sum, type Placed, type Signal } from '../dsp/signal';
import type { EarPath, Synthesizer } from '../synthesis/synthesizer';
import { correctionFor } from './response';

/** Stands in for a missing calibration, so that levels in dB SPL keep their differences. */
const NOMINAL_FULL_SCALE_DB_SPL = 110;
const COMPARED_FRAMES = 4096;

/** A sound on both sides of the headphones. In either, a sine of amplitude 1 stands for the ear's full scale. */
export interface Presentation {
  sampleRateHz: number;
  frames: number;
  /** What reaches each ear: the ceilings are judged on this. */
  ear: ByEar<Signal>;
  /** What leaves the card: clipping is judged on this. The same object as `ear` where nothing is corrected. */
  card: ByEar<Signal>;
  /** Pulses of height 1, for the trigger channel. */
  trigger?: Signal;
}

export interface StimulusPresentation extends Presentation {
  amplitude: ByEar<number>;
}

const knownPaths = new WeakMap<Rig, ByEar<EarPath>>();

export function earPaths(rig: Rig | null): ByEar<EarPath> {
  if (!rig) return byEar(() => ({ fullScaleDbSpl: NOMINAL_FULL_SCALE_DB_SPL }));
  return cached(knownPaths, rig, () =>
    byEar((ear) => ({
      fullScaleDbSpl: rig[ear].fullScaleDbSpl ?? NOMINAL_FULL_SCALE_DB_SPL,
      correction: correctionFor(rig, ear),
    })),
  );
}

export function presentStimulus(
  synthesizer: Synthesizer,
  name: string,
  rig: Rig | null,
  looped = false,
): StimulusPresentation {
  const paths = earPaths(rig);
  const uncorrected = byEar((ear) => ({ fullScaleDbSpl: paths[ear].fullScaleDbSpl }));
  const wanted = synthesizer.sound(name, uncorrected, looped);
  const ear = byEar((side) => wanted[side]);
  const corrected = paths.left.correction || paths.right.correction;
  return {
    sampleRateHz: synthesizer.sampleRateHz,
    frames: wanted.frames,
    ear,
    card: corrected ? synthesizer.sound(name, paths, looped) : ear,
    amplitude: wanted.amplitude,
  };
}

/** Lays presentations on one time line of `frames` frames. */
export function placeOnTimeline(
  parts: readonly Placed<Presentation>[],
  frames: number,
  sampleRateHz: number,
): Presentation {
  const lay = (side: 'ear' | 'card'): ByEar<Signal> =>
    byEar((ear) => sum(parts.map((part) => ({ ...part, content: part.content[side][ear] }))));
  const ear = lay('ear');
  const corrected = parts.some(({ content }) => content.card !== content.ear);
  return { sampleRateHz, frames, ear, card: corrected ? lay('card') : ear };
}

export function attenuated(presentation: Presentation, gain: number): Presentation {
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
      const [first, second] = [a, b].map((sound) => read(sound.ear[ear], start, COMPARED_FRAMES));
      if (first.some((sample, i) => sample !== second[i])) return true;
    }
  }
  return false;
}
