import { byEar, type ByEar } from '../../shared/model/stimuli/stimulus';
import { msToFrames } from '../../shared/util/units';
import { gated, sum, withLength, type Signal } from '../dsp/signal';
import type { Synthesizer } from '../synthesis/synthesizer';
import type { CheckedSound } from './check/checked-sound';
import { prepareStimulus, type StimulusUse } from './prepare-stimulus';
import { placeOnTimeline, type Presentation } from './presentation';

/** A background sounds alone for at least this long before a trial or a playlist. */
export const BACKGROUND_LEAD_MS = 500;
const FADE_MS = 10;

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

/**
 * Returns a stream with an endless background before it, under it and after it, so that the safety check sees their exact
 * sum. `delayFrames` is how much later the stream then begins.
 */
export function withBackground(
  stream: Presentation,
  background: Presentation,
): { sound: Presentation; delayFrames: number } {
  const { sampleRateHz } = stream;
  const delayFrames = msToFrames(BACKGROUND_LEAD_MS, sampleRateHz);
  const frames = stream.frames + 2 * delayFrames;
  const faded = (signals: ByEar<Signal>): ByEar<Signal> =>
    byEar((ear) => gated(withLength(signals[ear], Infinity).fill, frames, msToFrames(FADE_MS, sampleRateHz)));
  const design = faded(background.design);
  const card = background.card === background.design ? design : faded(background.card);
  const parts = [
    { content: stream, onsetFrame: delayFrames + stream.leadFrames, gain: 1 },
    {
      content: { ...background, frames, leadFrames: 0, tailFrames: 0, design, card },
      onsetFrame: 0,
      gain: 1,
    },
  ];
  const trigger = stream.trigger && sum([{ content: stream.trigger, onsetFrame: delayFrames, gain: 1 }]);
  return { sound: { ...placeOnTimeline(parts, frames, sampleRateHz), trigger }, delayFrames };
}
