// A noise that is as long as one item is too short for another, so it needs a tail.
import type { Mix, MixPart, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { heardIn } from '../../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import type { Problem } from '../../../shared/util/refusal';
import type { Layer } from '../mix';
import type { Synthesizer } from '../synthesizer';

function shortNoisesOf(synthesizer: Synthesizer, mix: Mix, stored: Stimulus[]): string[] {
  const partsWhere = (test: (heard: Stimulus[]) => boolean): MixPart[] =>
    mix.parts.filter((part) => part.tailMs === null && test(heardIn(stored, [part.stimulus])));
  if (partsWhere((heard) => heard.some(isPooled)).length === 0) return [];
  const noises = partsWhere((heard) => heard.every(({ kind }) => kind === 'noise' || kind === 'processed'));
  const endFrameOf = (layer: Layer): number => layer.onsetFrame + synthesizer.generator(layer.source).frames;
  const layers = synthesizer.layers(mix.name);
  const lastFrame = Math.max(...layers.map(endFrameOf));
  const lasting = layers.filter((layer) => endFrameOf(layer) === lastFrame).map(({ source }) => source.name);
  return noises.map(({ stimulus }) => stimulus).filter((name) => !lasting.includes(name));
}

/** Returns a warning for each noise in a stimulus that ends before the items beside it, as they are now drawn. */
export function shortNoiseWarnings(synthesizer: Synthesizer, name: string): Problem[] {
  const stored = synthesizer.storedWithParts([name]);
  if (!stored.some(isPooled)) return [];
  return heardIn(stored, [name]).flatMap((mix) =>
    (mix.kind === 'mix' ? shortNoisesOf(synthesizer, mix, stored) : []).map((noise) => ({
      stimulus: mix.name,
      field: 'parts',
      message: `The noise "${noise}" ends before the speech does. To cover every item, let it outlast the others (tailMs).`,
    })),
  );
}
