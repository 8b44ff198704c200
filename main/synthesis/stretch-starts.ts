// Finds where in their files the parts with a tail begin.
import type { Stretch } from '../../shared/model/stimuli/stimulus';
import { framesToMs } from '../../shared/util/units';
import type { SoundContext } from './design';
import { channelsOf, startFrameOf } from './generators/sound-file';

/** Returns the name of each file in a stimulus that gives a stretch, with the time in the file at which that begins. */
export function stretchStarts(context: SoundContext, name: string, stretch?: Stretch): [string, number][] {
  const { sampleRateHz, openSoundFile } = context;
  return context.layers(name, stretch).flatMap(({ source }): [string, number][] => {
    if (source.kind === 'processed') return stretchStarts(context, source.input, source.stretch);
    if (source.kind !== 'file' || !source.stretch) return [];
    const fileFrames = channelsOf(source, sampleRateHz, openSoundFile).left.signal.frames;
    const startMs = framesToMs(startFrameOf(source.stretch, fileFrames, sampleRateHz), sampleRateHz);
    return [[source.name, Number(startMs.toFixed(4))]];
  });
}
