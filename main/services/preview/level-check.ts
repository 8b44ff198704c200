import type { Request } from '../../../shared/api/contract';
import type { LevelCheck } from '../../../shared/api/views';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { Work } from '../../../shared/util/pacing';
import { problemIn } from '../../../shared/util/refusal';
import { prepareStimulus } from '../../calibration/prepare-stimulus';
import { earPaths } from '../../calibration/present-stimulus';
import { designedLevelsDbFs, shownLevelsDbFs, statedLevel } from '../../calibration/shown-levels';
import { requireNoFaults } from '../../synthesis/checks/stimulus-checks';
import type { Synthesizer } from '../../synthesis/synthesizer';

/** Returns the levels that Play would give this stimulus, or why it would refuse. It makes the same check as Play. */
export async function checkLevel(
  synthesizer: Synthesizer,
  rig: Rig | null,
  { name, looped }: Request<'stimulus.verdict'>,
  work: Work,
): Promise<LevelCheck> {
  const result: LevelCheck = {
    levelDbFs: { left: null, right: null },
    statedLevel: null,
    headroomDb: null,
    heldDb: 0,
    problem: null,
    warnings: [],
  };
  try {
    await synthesizer.measureAhead([name], earPaths(rig), work);
    // A sound that is too loud still shows its level.
    result.levelDbFs = designedLevelsDbFs(synthesizer, name, rig);
    result.statedLevel = statedLevel(synthesizer, name, rig);
    result.warnings = requireNoFaults(synthesizer, name, earPaths(rig));
    const sound = await prepareStimulus(synthesizer, name, {
      rig,
      purpose: 'listening',
      looped,
      mayAttenuate: true,
      ...work,
    });
    const headroomDb = -Math.max(sound.levels.left.cardPeakDbFs, sound.levels.right.cardPeakDbFs);
    return {
      ...result,
      levelDbFs: shownLevelsDbFs(synthesizer, name, sound),
      headroomDb: Number.isFinite(headroomDb) ? headroomDb : null,
      heldDb: sound.heldDb,
    };
  } catch (error) {
    return { ...result, problem: problemIn(name, error) };
  }
}
