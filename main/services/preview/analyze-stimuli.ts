import { figuresSchema } from '../../../shared/api/views';
import { isCalibrated, type Rig } from '../../../shared/model/rig';
import { withStimulusContext, type Problem } from '../../../shared/util/refusal';
import { figuresOf } from '../../analysis/figures';
import { usesSpl } from '../../calibration/prepare-stimulus';
import { presentStimulus, type Presentation } from '../../calibration/presentation';
import { measureLevels } from '../../calibration/safety';
import { checkStimulus } from '../../synthesis/stimulus-checks';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { LoadedSession } from '../session/session-files';

/** The name, kind, figures and headroom of one stimulus. A figure that does not apply is null. */
type FigureRow = Record<string, string | number | null>;

const NO_FIGURES = Object.fromEntries(Object.keys(figuresSchema.shape).map((key) => [key, null]));

async function headroomDbOf(sound: Presentation): Promise<number> {
  const { levels } = await measureLevels(sound);
  return -Math.max(levels.left.cardPeakDbFs, levels.right.cardPeakDbFs);
}

/**
 * Returns the figures of each stimulus, and what the checks of the stimuli found. The headroom of a level
 * in dB SPL needs a calibrated rig. Throws a Refusal that names a stimulus that cannot be made.
 */
export async function analyzeStimuli(
  { design, folder }: LoadedSession,
  rig: Rig | null,
): Promise<{ rows: FigureRow[]; findings: Problem[] }> {
  const rows: FigureRow[] = [];
  const findings: Problem[] = [];
  for (const stimulus of design.stimuli) {
    const { name, kind } = stimulus;
    const synthesizer = new Synthesizer(design, folder.openSoundFile);
    const sound = withStimulusContext(name, () => presentStimulus(synthesizer, name, rig));
    const { faults, warnings } = checkStimulus(synthesizer, name);
    findings.push(...faults, ...warnings);
    const isLevelKnown = isCalibrated(rig) || !usesSpl(synthesizer, name);
    const headroomDb = isLevelKnown ? await headroomDbOf(sound) : null;
    const figures = figuresOf(synthesizer, stimulus) ?? NO_FIGURES;
    rows.push({ name, kind, ...figures, headroomDb });
  }
  return { rows, findings };
}
