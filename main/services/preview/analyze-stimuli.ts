import { figuresSchema } from '../../../shared/api/views';
import { isCalibrated, type Rig } from '../../../shared/model/rigs/rig';
import type { Work } from '../../../shared/util/pacing';
import { withStimulusContext, type Problem } from '../../../shared/util/refusal';
import { figuresOf, realisedValuesOf } from '../../analysis/figures';
import { acousticUnitOf } from '../../calibration/prepare-stimulus';
import { measureLevels } from '../../calibration/check/measure-levels';
import { earPaths, presentStimulus } from '../../calibration/present-stimulus';
import type { Presentation } from '../../calibration/presentation';
import { designedFrames } from '../../synthesis/design';
import { checkStimulus } from '../../synthesis/checks/stimulus-checks';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { LoadedSession } from '../session/session-files';

/** The name, kind, figures and headroom of one stimulus. A figure that does not apply is null. */
type FigureRow = Record<string, string | number | null>;

const NO_FIGURES = Object.fromEntries(Object.keys(figuresSchema.shape).map((key) => [key, null]));

/** The headroom is that of the card, so the headphones are left out. */
async function headroomDbOf(sound: Presentation): Promise<number> {
  const { levels } = await measureLevels(sound, { left: undefined, right: undefined });
  return -Math.max(levels.left.cardPeakDbFs, levels.right.cardPeakDbFs);
}

/**
 * Returns the figures of each stimulus, and what the checks of the stimuli found. The headroom of a level
 * in dB SPL needs a calibrated rig. Throws a Refusal that names a stimulus that cannot be made.
 */
export async function analyzeStimuli(
  { design, folder }: LoadedSession,
  rig: Rig | null,
  work: Work = {},
): Promise<{ rows: FigureRow[]; findings: Problem[] }> {
  const rows: FigureRow[] = [];
  const findings: Problem[] = [];
  const whole = new Synthesizer(design, folder.openSoundFile);
  for (const [i, stimulus] of design.stimuli.entries()) {
    work.progress?.(i / design.stimuli.length);
    const { name, kind } = stimulus;
    const synthesizer = whole.withEmptyCache();
    const isLevelKnown = withStimulusContext(
      name,
      () => isCalibrated(rig) || !acousticUnitOf(synthesizer, name),
    );
    // This refuses a stimulus that cannot be made, even if its level is not known.
    withStimulusContext(name, () => designedFrames(synthesizer, name));
    const sound = isLevelKnown && withStimulusContext(name, () => presentStimulus(synthesizer, name, rig));
    const { faults, warnings } = checkStimulus(synthesizer, name, earPaths(rig));
    findings.push(...faults, ...warnings);
    const headroomDb = sound ? await headroomDbOf(sound) : null;
    const figures = figuresOf(synthesizer, stimulus) ?? NO_FIGURES;
    rows.push({
      name,
      kind,
      ...figures,
      headroomDb,
      ...realisedValuesOf(synthesizer, synthesizer.find(name)),
    });
  }
  return { rows, findings };
}
