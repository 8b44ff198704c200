import type { Dose } from '../../../shared/model/rigs/dose';
import type { Rig } from '../../../shared/model/rigs/rig';
import { EARS, type ByEar } from '../../../shared/model/stimuli/stimulus';
import { isNoise, isRandom } from '../../../shared/model/stimuli/stimulus-traits';
import { dbToGain, formatNumber, gainToDb } from '../../../shared/util/units';
import { checkBackground } from '../../calibration/background';
import { measureDosePerSecond } from '../../calibration/dose';
import { combineLevels, type EarLevels } from '../../calibration/check/measure-levels';
import type { StimulusUse } from '../../calibration/prepare-stimulus';
import { earPaths } from '../../calibration/present-stimulus';
import { layerLevelsDbFs } from '../../synthesis/design';
import type { Synthesizer } from '../../synthesis/synthesizer';

/** A random background is measured for seconds and plays for minutes, so it will get a little louder. */
const RANDOM_MARGIN_DB = 1.5;

export interface LikelyBackground {
  levels: ByEar<EarLevels>;
  dosePerSecond: Dose;
}

/** Returns the levels that a background is likely to reach, and its dose. Rejects with a Refusal if it is too loud alone. */
export async function likelyBackground(
  synthesizer: Synthesizer,
  name: string,
  use: Omit<StimulusUse, 'purpose'> & { rig: Rig },
): Promise<LikelyBackground> {
  const sound = await checkBackground(synthesizer, name, { ...use, purpose: 'listening' });
  const marginDb = synthesizer.withParts([name]).some((each) => isRandom(each) || each.kind === 'processed')
    ? RANDOM_MARGIN_DB
    : 0;
  return {
    levels: combineLevels(sound.levels, sound.levels, (levelDb) => levelDb + marginDb),
    dosePerSecond: await measureDosePerSecond(sound, use.rig),
  };
}

/** Warns of parts that could pass the ceiling by beating too slowly for the measurement to show it. */
export function beatWarnings(synthesizer: Synthesizer, name: string, rig: Rig): string[] {
  const layers = synthesizer.layers(name);
  const steadyLevels = layerLevelsDbFs(synthesizer, name, earPaths(rig)).filter(
    (_, i) => !isNoise(layers[i].source),
  );
  const sumsDbSpl = EARS.map((ear) => {
    const amplitude = steadyLevels.reduce((total, levelsDbFs) => total + dbToGain(levelsDbFs[ear]), 0);
    return gainToDb(amplitude) + Number(rig[ear].fullScaleDbSpl);
  });
  const loudestDbSpl = Math.max(...sumsDbSpl);
  if (steadyLevels.length < 2 || loudestDbSpl <= rig.ceilingDbSpl) return [];
  return [
    `If the parts of the background "${name}" drift into phase, they reach ${formatNumber(loudestDbSpl)} dB SPL. ` +
      'The run would then pause before that is played.',
  ];
}
