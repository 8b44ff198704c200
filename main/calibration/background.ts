import type { Synthesizer } from '../synthesis/synthesizer';
import type { CheckedSound } from './checked-sound';
import { prepareStimulus, type StimulusUse } from './prepare-stimulus';

/**
 * Returns a stimulus as an endless sound with no seam, corrected for the rig. Its `levels` are measured over at
 * least two periods of every source in it, and the rest is checked as it plays.
 * Rejects with a Refusal that names the stimulus if it cannot be made, or is too loud.
 */
export function checkBackground(
  synthesizer: Synthesizer,
  name: string,
  options: StimulusUse,
): Promise<CheckedSound> {
  return prepareStimulus(synthesizer.forBackground(), name, { ...options, looped: true });
}
