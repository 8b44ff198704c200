import { randomInt } from 'node:crypto';
import { stimulusNamesOf, type Experiment } from '../../../shared/model/experiment';
import { byEar, type ByEar } from '../../../shared/model/stimulus';
import type { Work } from '../../../shared/util/pacing';
import { msToFrames } from '../../../shared/util/units';
import { CheckedSound } from '../../calibration/checked-sound';
import { presentStimulus } from '../../calibration/present-stimulus';
import { earPaths } from '../../calibration/present-stimulus';
import {
  framesAsDesigned,
  placeOnTimeline,
  uncorrected,
  type Presentation,
} from '../../calibration/presentation';
import { gated, type Signal } from '../../dsp/signal';
import type { RenderContext } from '../../experiment/render-context';
import { runTypeOf } from '../../experiment/run-types';
import { Synthesizer } from '../../synthesis/synthesizer';
import { BACKGROUND_LEAD_MS, type Background } from '../run/run-background';

const FADE_MS = 10;

/** Returns the trial with the background before it, under it and after it. */
function overBackground(
  trial: Presentation,
  { name, stimuli }: Background,
  context: RenderContext,
): Presentation {
  const { sampleRateHz, openSoundFile, rig } = context;
  const synthesizer = new Synthesizer({ sampleRateHz, stimuli }, openSoundFile).forBackground();
  const endless = presentStimulus(synthesizer, name, rig, { looped: true });
  const leadFrames = msToFrames(BACKGROUND_LEAD_MS, sampleRateHz);
  const frames = framesAsDesigned(trial) + 2 * leadFrames;
  const cut = (signals: ByEar<Signal>): ByEar<Signal> =>
    byEar((ear) => gated(signals[ear].fill, frames, msToFrames(FADE_MS, sampleRateHz)));
  const design = cut(endless.design);
  const card = endless.card === endless.design ? design : cut(endless.card);
  const background = { ...uncorrected(design, frames, sampleRateHz), card };
  const parts = [
    { content: background, onsetFrame: 0, gain: 1 },
    { content: trial, onsetFrame: leadFrames, gain: 1 },
  ];
  return placeOnTimeline(parts, frames, sampleRateHz);
}

/**
 * Returns one trial for the experimenter to hear, with new draws and no triggers. Like any audition, it is turned
 * down if the rig is not calibrated. Rejects with a Refusal if it cannot be made, or is too loud.
 */
export async function checkExample(
  context: RenderContext,
  experiment: Experiment,
  conditionIndex: number,
  value: number | null,
  work: Work,
): Promise<CheckedSound> {
  const { rig, openSoundFile } = context;
  await new Synthesizer(context, openSoundFile).measureAhead(
    stimulusNamesOf(experiment),
    earPaths(rig),
    work,
  );
  const { sound, background } = runTypeOf(experiment).example(
    context,
    conditionIndex,
    value,
    randomInt(2 ** 32),
  );
  const whole = background ? overBackground(sound, background, context) : sound;
  return CheckedSound.check(
    { ...whole, trigger: undefined },
    { rig, purpose: 'listening', mayAttenuate: true, ...work },
  );
}
