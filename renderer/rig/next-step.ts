import { doubtAbout } from '../../shared/model/rigs/rig';
import { otherEarOf, type Ear } from '../../shared/model/stimuli/stimulus';
import { app } from '../state/app.svelte';

/** Returns what is left to do after a calibration of this ear was kept. */
export function nextStepAfter(ear: Ear): string {
  const { rig } = app.rigState;
  const otherEar = otherEarOf(ear);
  if (rig?.[ear].fullScaleDbSpl === undefined) return 'It still needs a meter reading.';
  if (rig[otherEar].fullScaleDbSpl === undefined) return `Calibrate the ${otherEar} ear too.`;
  if (doubtAbout(rig)) {
    return rig[ear].doubt ? 'It still needs a daily check.' : `Calibrate or check the ${otherEar} ear too.`;
  }
  return 'You can now run an experiment.';
}
