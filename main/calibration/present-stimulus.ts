// Takes a stimulus through the first two stages of a sound: its design, and its correction for a rig.
import type { Rig } from '../../shared/model/rigs/rig';
import type { RunHeader } from '../../shared/model/run';
import { byEar, type ByEar, type Ear } from '../../shared/model/stimuli/stimulus';
import { Refusal } from '../../shared/util/refusal';
import type { Signal } from '../dsp/signal';
import { designSound } from '../synthesis/design';
import type { DesignedSource } from '../synthesis/designed-source';
import type { EarPath } from '../synthesis/ear-path';
import { lagFrames } from '../synthesis/interaural-delay';
import type { Synthesizer } from '../synthesis/synthesizer';
import { correctBeforeRamps, correctSound } from './correction/correct';
import { uncorrected, type Presentation } from './presentation';
import { responsesOf } from './response';

/** Used if there is no calibration, so that levels in dB SPL keep their differences. */
const NOMINAL_FULL_SCALE_DB_SPL = 110;

export interface StimulusPresentation extends Presentation {
  /** The designed steady level, as the amplitude of an equally strong sine. */
  amplitude: ByEar<number>;
}

export interface PresentOptions extends Pick<RunHeader, 'correction'> {
  looped?: boolean;
}

/** Returns what a design needs of each ear’s calibration. An uncalibrated ear gets a nominal level. */
export function earPaths(rig: Rig | null): ByEar<EarPath> {
  const responses = responsesOf(rig);
  return byEar((ear) => ({
    fullScaleDbSpl: rig?.[ear].fullScaleDbSpl ?? NOMINAL_FULL_SCALE_DB_SPL,
    isCorrected: responses[ear] !== undefined,
    headphone: responses[ear]?.hasPhase ? responses[ear] : undefined,
    referenceThresholds: rig?.referenceThresholds,
  }));
}

/**
 * Returns a stimulus as it is designed and as it leaves the card. It is not checked yet. Throws a Refusal if it
 * cannot be made or corrected.
 */
export function presentStimulus(
  synthesizer: Synthesizer,
  name: string,
  rig: Rig | null,
  { looped, correction }: PresentOptions = {},
): StimulusPresentation {
  const design = designSound(synthesizer, name, earPaths(rig), looped);
  const correct = correction === 'before-ramps' ? correctBeforeRamps : correctSound;
  return { ...correct(design, rig), amplitude: design.amplitude };
}

/** Only a click can arrive with another waveform than the designed one. */
function passAtEar(source: DesignedSource, ear: Ear, { headphone }: EarPath): Signal {
  const { generator, sampleRateHz } = source;
  if (!headphone || !generator.atEar || !source.isPlayedIn(ear)) return source.passes[ear];
  const [, delayFrames] = lagFrames(source.source, ear, sampleRateHz);
  try {
    const card = source.passWithCarrierThrough(headphone.correction, ear);
    return generator.atEar(card, delayFrames, headphone);
  } catch (error) {
    if (error instanceof Refusal) return source.passes[ear];
    throw error;
  }
}

/**
 * Returns a stimulus as it reaches the ears, for plots: both forms hold that sound. If the rig cannot deliver it,
 * it is the sound that is wanted there. Throws a Refusal if it cannot be made at all.
 */
export function presentAtEar(synthesizer: Synthesizer, name: string, rig: Rig | null): StimulusPresentation {
  const paths = earPaths(rig);
  const design = designSound(synthesizer, name, paths);
  const signals = byEar((ear) => design.arrange(ear, (source) => passAtEar(source, ear, paths[ear])));
  return { ...uncorrected(signals, design.frames, design.sampleRateHz), amplitude: design.amplitude };
}
