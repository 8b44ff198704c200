// Gets a stimulus ready to be measured.
import { calibrationRemedy, isCalibrated, microphoneFieldOf, type Rig } from '../../../shared/model/rigs/rig';
import { otherEarOf, type Ear } from '../../../shared/model/stimuli/stimulus';
import type { Work } from '../../../shared/util/pacing';
import { Refusal, withStimulusContext } from '../../../shared/util/refusal';
import { roundOffFloatError } from '../../../shared/util/units';
import { designSound } from '../../synthesis/design';
import type { Synthesizer } from '../../synthesis/synthesizer';
import { prepareStimulus } from '../prepare-stimulus';
import { earPaths, presentStimulus } from '../present-stimulus';
import { shownLevelsDbFs } from '../shown-levels';
import type { Setup } from './comparison';
import { planSequence } from './sequence';

const MICROPHONE_PLACE = 'On the Rig screen, choose “Microphone” under “Calibrate”';

function requireKnownMicrophone(rig: Rig, ear: Ear): Setup['microphone'] {
  const microphone = rig[microphoneFieldOf(rig, ear)];
  if (!microphone) throw new Refusal(`The rig has no microphone. ${MICROPHONE_PLACE}, and pick its input.`);
  const { fullScaleDbSpl, response } = microphone;
  if (fullScaleDbSpl !== undefined) return { fullScaleDbSpl, response };
  throw new Refusal(
    `The microphone’s sensitivity is not known. ${MICROPHONE_PLACE}, and record a calibrator.`,
  );
}

/**
 * Checks a stimulus as for a listener, and plans its measurement. With no ear given, it is the left one unless that is
 * silent. Rejects with a Refusal if the sound or the rig does not allow it.
 */
export async function prepareMeasurement(
  synthesizer: Synthesizer,
  name: string,
  rig: Rig,
  wantedEar: Ear | null,
  work: Work = {},
): Promise<Setup> {
  if (!isCalibrated(rig)) {
    throw new Refusal(
      `Measuring needs a calibrated rig. ${calibrationRemedy(rig, 'Calibrate it on the Rig screen.')}`,
    );
  }
  await synthesizer.measureAhead([name], earPaths(rig), work);
  const sound = withStimulusContext(name, () => presentStimulus(synthesizer, name, rig));
  const sequence = withStimulusContext(name, () => planSequence(sound));
  const ear = wantedEar ?? (sound.amplitude.left > 0 ? 'left' : 'right');
  const microphone = requireKnownMicrophone(rig, ear);
  const checked = await prepareStimulus(synthesizer, name, { rig, purpose: 'listening', ...work });
  const designedDbFs = shownLevelsDbFs(synthesizer, name, checked)[ear];
  if (designedDbFs === null) {
    throw new Refusal(`It is silent in the ${ear} ear. Measure the ${otherEarOf(ear)} ear.`, {
      stimulus: name,
    });
  }
  const paths = earPaths(rig);
  const earFullScaleDbSpl = paths[ear].fullScaleDbSpl;
  const sources = designSound(synthesizer, name, paths).sources.filter((source) => source.isPlayedIn(ear));
  const designedDbSpl = roundOffFloatError(designedDbFs + earFullScaleDbSpl);
  return { sound, sources, ear, sequence, designedDbSpl, earFullScaleDbSpl, microphone };
}
