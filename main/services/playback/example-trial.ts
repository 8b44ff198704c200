import { randomInt } from 'node:crypto';
import { stimulusNamesOf, type Experiment } from '../../../shared/model/experiments/experiment';
import type { Work } from '../../../shared/util/pacing';
import { withBackground } from '../../calibration/background';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { earPaths, presentStimulus } from '../../calibration/present-stimulus';
import type { Presentation } from '../../calibration/presentation';
import type { RenderContext } from '../../experiment/render-context';
import { runTypeOf } from '../../experiment/run-types';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { Background } from '../run/run-background';

/** Returns the trial with the background before it, under it and after it. */
function overBackground(
  trial: Presentation,
  { name, stimuli }: Background,
  context: RenderContext,
): Presentation {
  const { sampleRateHz, openSoundFile, rig } = context;
  const synthesizer = new Synthesizer({ sampleRateHz, stimuli }, openSoundFile).forBackground();
  const endless = presentStimulus(synthesizer, name, rig, { looped: true });
  return withBackground(trial, endless).sound;
}

/** Returns one trial with the draws of this seed, over its background. A value of null is the first. */
export function exampleSound(
  context: RenderContext,
  experiment: Experiment,
  conditionIndex: number,
  value: number | null,
  seed: number,
): Presentation {
  const { sound, background } = runTypeOf(experiment).example(context, conditionIndex, value, seed);
  return background ? overBackground(sound, background, context) : sound;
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
  const whole = exampleSound(context, experiment, conditionIndex, value, randomInt(2 ** 32));
  return CheckedSound.check(
    { ...whole, trigger: undefined },
    { rig, purpose: 'listening', mayAttenuate: true, ...work },
  );
}
