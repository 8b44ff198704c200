// Joins any number of sounds into one, and makes each only when its frames are read.
import { bisectRight, range } from 'd3-array';
import { hasResponse } from '../../../shared/model/rigs/rig';
import { byEar, type ByEar } from '../../../shared/model/stimuli/stimulus';
import { placeOnTimeline, type Presentation } from '../../calibration/presentation';
import { addPlaced, type Placed, type Signal } from '../../dsp/signal';
import { filterTaps } from '../../dsp/spectral';
import type { RenderContext } from '../render-context';

/** Each function takes a position in the list of onsets. */
export interface StreamItems {
  sound: (position: number) => Presentation;
  /** Left out if there are no trigger pulses. */
  pulse?: (position: number) => Signal;
}

/**
 * Returns the sounds at their onsets, on a timeline of `designedFrames`. The designed sounds may share one frame.
 * The ringing of their corrections may overlap further.
 */
export function streamOf(
  { sampleRateHz, rig, correction }: RenderContext,
  onsetFrames: Float64Array,
  designedFrames: number,
  items: StreamItems,
): Presentation {
  const isCorrected = hasResponse(rig);
  const longestRingingFrames = isCorrected ? filterTaps(sampleRateHz) / 2 : 0;
  const positionsIn = (fromFrame: number, toFrame: number, ringingFrames: number): number[] => {
    const first = Math.max(0, bisectRight(onsetFrames, fromFrame - ringingFrames - 1) - 1);
    const end = bisectRight(onsetFrames, toFrame + ringingFrames - 1);
    return range(first, end);
  };

  const endFrames = isCorrected ? [0, designedFrames] : [];
  const soundsAtEnds = endFrames
    .flatMap((frame) => positionsIn(frame, frame, longestRingingFrames))
    .map((position) => ({ content: items.sound(position), onsetFrame: onsetFrames[position], gain: 1 }));
  const { frames, leadFrames, tailFrames } = placeOnTimeline(soundsAtEnds, designedFrames, sampleRateHz);

  const channelOf = (partAt: (position: number) => Placed<Signal>, ringingFrames: number): Signal => ({
    frames,
    fill(out, start) {
      out.fill(0);
      const fromFrame = start - leadFrames;
      for (const position of positionsIn(fromFrame, fromFrame + out.length, ringingFrames)) {
        addPlaced(out, fromFrame, partAt(position));
      }
    },
  });
  const earsOf = (form: 'design' | 'card', ringingFrames: number): ByEar<Signal> =>
    byEar((ear) =>
      channelOf((position) => {
        const sound = items.sound(position);
        return { content: sound[form][ear], onsetFrame: onsetFrames[position] - sound.leadFrames, gain: 1 };
      }, ringingFrames),
    );
  const { pulse } = items;
  const design = earsOf('design', 0);
  return {
    sampleRateHz,
    frames,
    leadFrames,
    tailFrames,
    design,
    card: isCorrected ? earsOf('card', longestRingingFrames) : design,
    mayDifferFromDesign: correction !== undefined,
    trigger:
      pulse &&
      channelOf((position) => ({ content: pulse(position), onsetFrame: onsetFrames[position], gain: 1 }), 0),
  };
}
