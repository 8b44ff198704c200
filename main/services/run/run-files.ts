import type { RunHeader } from '../../../shared/model/run';
import type { Work } from '../../../shared/util/pacing';
import { stimuliUsed } from '../../experiment/condition-stimuli';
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
