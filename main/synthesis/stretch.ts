// Gives the part of a mix that has a tail its length.
import type { Stretch } from '../../shared/model/stimulus';
import { deriveSeed } from '../../shared/util/random';
import { Refusal } from '../../shared/util/refusal';
import { framesToMs } from '../../shared/util/units';
import type { SoundContext } from './design';
import type { Layer } from './mix';
import { channelsOf, startFrameOf } from './sound-file';

/** Returns the layers so that each ends with the stretch. Throws a Refusal for one that begins after that. */
export function withStretch(
  layers: readonly Layer[],
  { frames, seed }: Stretch,
  sampleRateHz: number,
): Layer[] {
  return layers.map((layer, index) => {
    const { source, onsetFrame } = layer;
    const ownFrames = frames - onsetFrame;
    if (ownFrames < 1) {
      const message = `"${source.name}" would begin after its tail has ended. Give it an earlier onset, or a longer tail.`;
      throw new Refusal(message, { field: 'parts' });
    }
    if ('durationMs' in source) {
      return { ...layer, source: { ...source, durationMs: framesToMs(ownFrames, sampleRateHz) } };
    }
    const stretch = { frames: ownFrames, seed: seed === null ? null : deriveSeed(seed, index) };
    return { ...layer, source: { ...source, stretch } };
  });
}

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
