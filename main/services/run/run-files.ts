import type { Rig } from '../../../shared/model/rigs/rig';
import type { RunHeader } from '../../../shared/model/run';
import { isScript } from '../../../shared/model/script';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import type { Work } from '../../../shared/util/pacing';
import { earPaths } from '../../calibration/present-stimulus';
import { stimuliUsed } from '../../experiment/trials/condition-stimuli';
import type { RenderContext } from '../../experiment/render-context';
import type { SessionFolder } from '../../storage/session-folder';
import { REMEMBERED_CHAINS } from '../../synthesis/processing/chain-cache';
import { Synthesizer } from '../../synthesis/synthesizer';

/** Measures the run's own copies of its sound files, and its processed sounds, ahead, so that no trial holds up Stop. */
export async function prepareRunFiles(folder: SessionFolder, header: RunHeader, work: Work): Promise<void> {
  const { sampleRateHz, stimuli, experiment, rig } = header;
  if (isScript(experiment)) return;
  const openSoundFile = folder.soundOpenerForRun(header);
  const measureAhead = (design: Stimulus[], { name }: Stimulus): Promise<void> =>
    new Synthesizer({ sampleRateHz, stimuli: design }, openSoundFile).measureAhead(
      [name],
      earPaths(rig),
      work,
    );
  for (const stimulus of stimuliUsed(stimuli, experiment)) {
    if (stimulus.kind === 'file') await measureAhead([stimulus], stimulus);
  }
  const isSameInEveryTrial = ({ name, kind }: Stimulus): boolean =>
    kind === 'processed' && !withParts(stimuli, [name]).some(isPooled);
  // Only the last few are remembered, so the first ones of the list come last.
  const processed = stimuli.filter(isSameInEveryTrial).slice(0, REMEMBERED_CHAINS);
  for (const stimulus of processed.reverse()) await measureAhead(stimuli, stimulus);
}

/** Returns what makes a stored run's sounds as it played them. `rig` is the header's, or one that sounds the same. */
export function renderContextOf(folder: SessionFolder, header: RunHeader, rig: Rig | null): RenderContext {
  const { sampleRateHz, stimuli, thresholds, formValues, balanceRow, correction } = header;
  return {
    sampleRateHz,
    stimuli,
    rig,
    thresholds,
    formValues,
    balanceRow,
    correction,
    openSoundFile: folder.soundOpenerForRun(header),
  };
}
