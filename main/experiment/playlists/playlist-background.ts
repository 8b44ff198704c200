// A playlist's background is part of its stream, so the safety check sees the exact sum.
import { byEar, type ByEar } from '../../../shared/model/stimulus';
import { msToFrames } from '../../../shared/util/units';
import { placeOnTimeline, type Presentation } from '../../calibration/presentation';
import { gated, sum, withLength, type Signal } from '../../dsp/signal';

/** The background sounds alone for this long before the first onset and after the last sound. */
const MARGIN_MS = 500;
const FADE_MS = 50;

/** Returns the stream with an endless background around it, and by how many frames that delays the stream. */
export function withBackground(
  stream: Presentation,
  background: Presentation,
): { sound: Presentation; delayFrames: number } {
  const { sampleRateHz } = stream;
  const delayFrames = msToFrames(MARGIN_MS, sampleRateHz);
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
