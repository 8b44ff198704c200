import { byEar, type ByEar } from '../../shared/model/stimulus';
import { dbToGain, gainToDb } from '../../shared/util/units';
import type { Synthesizer } from '../synthesis/synthesizer';
import { prepareStimulus } from './prepare-stimulus';
import type { CheckedSound, CheckOptions, EarLevels } from './safety';

/**
 * Returns a stimulus as an endless sound with no seam, corrected for the rig. Its `levels` are measured over at
 * least two periods of every source in it, whatever `aheadFrames` is, and the rest is checked as it plays.
 * Rejects with a Refusal that names the stimulus if it cannot be made, or is too loud.
 */
export function checkBackground(
  synthesizer: Synthesizer,
  name: string,
  options: CheckOptions,
): Promise<CheckedSound> {
  return prepareStimulus(synthesizer.forBackground(), name, { ...options, looped: true });
}

function addAmplitudesDb(aDb: number, bDb: number): number {
  return gainToDb(dbToGain(aDb) + dbToGain(bDb));
}

/** Returns the highest levels that the sum of two sounds can have at any alignment, in dBFS. Silence is −∞. */
export function levelsTogether(a: ByEar<EarLevels>, b: ByEar<EarLevels>): ByEar<EarLevels> {
  return byEar((ear) => ({
    loudestDbFs: addAmplitudesDb(a[ear].loudestDbFs, b[ear].loudestDbFs),
    peakDbFs: addAmplitudesDb(a[ear].peakDbFs, b[ear].peakDbFs),
    cardLoudestDbFs: addAmplitudesDb(a[ear].cardLoudestDbFs, b[ear].cardLoudestDbFs),
    cardPeakDbFs: addAmplitudesDb(a[ear].cardPeakDbFs, b[ear].cardPeakDbFs),
  }));
}
