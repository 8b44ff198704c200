import type { Rig } from '../../../shared/model/rig';
import type { RunHeader } from '../../../shared/model/run';
import type { Work } from '../../../shared/util/pacing';
import { stimuliUsed } from '../../experiment/trials/condition-stimuli';
import type { RenderContext } from '../../experiment/render-context';
import type { SessionFolder } from '../../storage/session-folder';
import { Synthesizer } from '../../synthesis/synthesizer';

/** Reads and converts the run's own copies of its sound files ahead, so that no trial holds up Stop. */
export async function prepareRunFiles(folder: SessionFolder, header: RunHeader, work: Work): Promise<void> {
  const { sampleRateHz, stimuli, experiment, rig } = header;
  const openSoundFile = folder.soundOpenerForRun(header);
  for (const stimulus of stimuliUsed(stimuli, experiment)) {
    if (stimulus.kind !== 'file') continue;
    const synthesizer = new Synthesizer({ sampleRateHz, stimuli: [stimulus] }, openSoundFile);
    await synthesizer.prepareFiles([stimulus.name], rig, work);
  }
}

/** Returns what makes a stored run's sounds as it played them. `rig` is the header's, or one that sounds the same. */
export function renderContextOf(folder: SessionFolder, header: RunHeader, rig: Rig | null): RenderContext {
  const { sampleRateHz, stimuli, thresholds, correction } = header;
  return {
    sampleRateHz,
    stimuli,
    rig,
    thresholds,
    correction,
    openSoundFile: folder.soundOpenerForRun(header),
  };
}
