import { LEVEL_UNIT_LABELS } from '../../shared/model/stimuli/fields';
import { calibrationRemedy, isCalibrated, type Rig } from '../../shared/model/rigs/rig';
import type { LevelUnit } from '../../shared/model/stimuli/stimulus';
import { isNoise, modulationRatesHz, repetitionRateHz } from '../../shared/model/stimuli/stimulus-traits';
import type { Work } from '../../shared/util/pacing';
import { addStimulusContext, Refusal } from '../../shared/util/refusal';
import { levelUnitsOf } from '../synthesis/processing/inputs';
import { requireNoFaults } from '../synthesis/checks/stimulus-checks';
import type { Synthesizer } from '../synthesis/synthesizer';
import { CheckedSound } from './check/checked-sound';
import { earPaths, presentStimulus, type PresentOptions } from './present-stimulus';
import type { Purpose } from './check/safety';

export interface StimulusUse extends Work, PresentOptions {
  rig: Rig | null;
  purpose: Purpose;
  /** Set for auditioning. If the rig is not calibrated, the sound is then turned down and not refused. */
  mayAttenuate?: boolean;
  /** See `CheckOptions`. */
  mayUseBounds?: boolean;
}

/** Returns the unit of the first source whose level is a sound pressure, which is any unit but dBFS. */
export function acousticUnitOf(synthesizer: Synthesizer, name: string): LevelUnit | undefined {
  return [...levelUnitsOf(synthesizer, name)].find((unit) => unit !== 'fs');
}

/** Returns how much of a loop is checked before it plays: twice its longest pass or period, plus a second. */
function loopCheckFrames(synthesizer: Synthesizer, name: string): number {
  const { sampleRateHz } = synthesizer;
  const spans = synthesizer.layers(name).map(({ source, onsetFrame }) => {
    const ratesHz = [repetitionRateHz(source, sampleRateHz) ?? Infinity, ...modulationRatesHz(source)];
    const periodFrames = sampleRateHz / Math.min(...ratesHz);
    const noiseFrames = isNoise(source) ? sampleRateHz : 0;
    return Math.max(onsetFrame + synthesizer.generator(source).frames, periodFrames, noiseFrames);
  });
  return Math.ceil(2 * Math.max(...spans)) + sampleRateHz;
}

/**
 * Synthesizes a stimulus, applies the calibration and checks its safety. Rejects with a Refusal if any step
 * fails.
 */
export async function prepareStimulus(
  synthesizer: Synthesizer,
  name: string,
  use: StimulusUse,
): Promise<CheckedSound> {
  // This refuses an unknown name before the refusal could be labelled with that name.
  synthesizer.find(name);
  try {
    await synthesizer.measureAhead([name], earPaths(use.rig), use);
    const acousticUnit = acousticUnitOf(synthesizer, name);
    if (!use.mayAttenuate && !isCalibrated(use.rig) && acousticUnit) {
      const remedy = calibrationRemedy(use.rig, 'Choose one (--rig), or give the level in dBFS.');
      throw new Refusal(
        `Its level is in ${LEVEL_UNIT_LABELS[acousticUnit]}, which needs a calibrated rig. ${remedy}`,
        { field: 'levelUnit' },
      );
    }
    requireNoFaults(synthesizer, name, earPaths(use.rig));
    const aheadFrames = use.looped ? loopCheckFrames(synthesizer, name) : undefined;
    const presentation = presentStimulus(synthesizer, name, use.rig, use);
    return await CheckedSound.check(presentation, { ...use, aheadFrames });
  } catch (error) {
    throw addStimulusContext(name, error);
  }
}
