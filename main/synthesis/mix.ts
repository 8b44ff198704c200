import {
  byEar,
  type ByEar,
  type MixPart,
  type Sound,
  type Source,
  type Stretch,
} from '../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../shared/util/limits';
import { deriveSeed } from '../../shared/util/random';
import { withStimulusContext, Refusal } from '../../shared/util/refusal';
import { dbToGain, framesToMs, msToFrames, radToDeg } from '../../shared/util/units';
import type { SoundGenerator } from './generators/generator';

/** One source of a stimulus, with the onset and the gains that all the mixes around it give it. */
export interface Layer {
  source: Source;
  onsetFrame: number;
  gains: ByEar<number>;
}

export interface MixContext {
  sampleRateHz: number;
  freshSeed: number | undefined;
  find(name: string): Sound;
  generator(source: Source): SoundGenerator;
  /** Returns the context in which sounds have their own durations. */
  forOnePass(): MixContext;
}

function refuse(message: string): never {
  throw new Refusal(message, { field: 'parts' });
}

/** Returns the starting phase that puts a tone in phase with the component of its `phaseAgainst` part. */
function phaseAgainstDeg(parts: MixPart[], part: MixPart, tone: Sound, context: MixContext): number {
  const referencePart = parts.find((other) => other !== part && other.stimulus === part.phaseAgainst);
  if (tone.kind !== 'tone') {
    refuse(`Only a tone’s phase can be set against another part; "${tone.name}" is not a tone.`);
  }
  if (!referencePart) {
    refuse(
      `"${part.phaseAgainst}" is not another part of this mix, so a phase cannot be relative to it. Choose another part.`,
    );
  }
  const masker = context.find(referencePart.stimulus);
  const startRad =
    masker.kind === 'mix' ? undefined : context.generator(masker).phaseAtRad?.(tone.frequencyHz);
  if (startRad === undefined || masker.kind === 'mix') {
    const proviso = masker.kind !== 'mix' && masker.amDepth > 0 ? ' before its amplitude modulation' : '';
    refuse(
      `"${masker.name}" has no component at ${tone.frequencyHz} Hz${proviso}. Put the tone on one of its harmonics.`,
    );
  }
  const { sampleRateHz } = context;
  const delayFrames =
    msToFrames(part.onsetMs, sampleRateHz) - msToFrames(referencePart.onsetMs, sampleRateHz);
  const delayS = delayFrames / sampleRateHz;
  const inversionDeg = masker.polarity === 'inverted' ? 180 : 0;
  const partDeg = masker.kind === 'tone' ? referencePart.phaseDeg : 0;
  const referenceDeg = radToDeg(startRad) + partDeg + inversionDeg;
  return (referenceDeg + 360 * tone.frequencyHz * delayS) % 360;
}

/** Returns the part’s stimulus, with the part’s own ear, level and phase applied. */
function stimulusOfPart(parts: MixPart[], part: MixPart, context: MixContext): Sound {
  const stimulus = context.find(part.stimulus);
  const baseDeg = part.phaseAgainst === null ? undefined : phaseAgainstDeg(parts, part, stimulus, context);
  if (stimulus.kind !== 'tone' && part.phaseDeg !== 0) {
    refuse(`"${stimulus.name}" is not a tone, so its phase cannot be set. Clear the phase.`);
  }
  if (stimulus.kind === 'mix') {
    if (part.levelDb !== null) {
      refuse(`"${stimulus.name}" is a mix, and has no level to replace. Use its gain.`);
    }
    return stimulus;
  }
  const source = {
    ...stimulus,
    ear: part.ear === 'both' ? stimulus.ear : part.ear,
    ...(part.levelDb !== null && { levelDb: part.levelDb }),
  };
  if (source.kind !== 'tone') return source;
  return { ...source, phaseDeg: (baseDeg ?? source.phaseDeg) + part.phaseDeg };
}

/** Returns the layer with the part's onset, gain and choice of ear added. */
function placeInPart(layer: Layer, part: MixPart, sampleRateHz: number): Layer {
  return {
    source: layer.source,
    onsetFrame: layer.onsetFrame + msToFrames(part.onsetMs, sampleRateHz),
    gains: byEar((ear) => {
      const isPlayed = part.ear === 'both' || part.ear === ear;
      return isPlayed ? layer.gains[ear] * dbToGain(part.gainDb) : 0;
    }),
  };
}

/** Returns the frame at which the last of these layers ends. */
function endFrameOf(layers: readonly Layer[], context: MixContext): number {
  const onePass = context.forOnePass();
  return Math.max(...layers.map(({ source, onsetFrame }) => onsetFrame + onePass.generator(source).frames));
}

/** Returns the parts with every onset counted from the start of the mix. `layersOfPart` need not know a part's phase. */
function withOnsetsFromStart(
  parts: MixPart[],
  layersOfPart: (part: MixPart) => Layer[],
  context: MixContext,
): MixPart[] {
  const timed: MixPart[] = [];
  for (const [index, part] of parts.entries()) {
    const before = part.after ? timed.at(-1) : undefined;
    if (before && before.tailMs !== null) {
      refuse(
        `Part ${index + 1} cannot come after part ${index}, which lasts until all the others have ended.`,
      );
    }
    const startFrame = before ? endFrameOf(layersOfPart(before), context) : 0;
    timed.push({ ...part, onsetMs: framesToMs(startFrame, context.sampleRateHz) + part.onsetMs });
  }
  return timed;
}

/** Returns each part's layers, with those of a part that has a tail made to last. */
function withTails(parts: MixPart[], layers: Layer[][], place: number[], context: MixContext): Layer[][] {
  const { sampleRateHz, freshSeed } = context;
  if (parts.every(({ tailMs }) => tailMs === null)) return layers;
  const others = layers.filter((_, i) => parts[i].tailMs === null).flat();
  if (others.length === 0) {
    refuse('Every part has a tail, so none gives the mix its length. Remove one tail.');
  }
  const endFrame = endFrameOf(others, context);
  return parts.map(({ tailMs }, i) => {
    if (tailMs === null) return layers[i];
    const seed = freshSeed === undefined ? null : deriveSeed(freshSeed, ...place, i);
    return withStretch(
      layers[i],
      { frames: endFrame + msToFrames(tailMs, sampleRateHz), seed },
      sampleRateHz,
    );
  });
}

/**
 * Returns a flat list of the sources in a stimulus, at any depth of mixing. Throws a Refusal for a mix that
 * is empty, contains itself, is past a limit, or has a part that cannot be used. `place` holds the number of the part
 * that leads here, for each of the enclosing mixes.
 */
export function layersOf(
  stimulus: Sound,
  context: MixContext,
  enclosingMixes: readonly string[] = [],
  place: number[] = [],
): Layer[] {
  if (stimulus.kind !== 'mix') return [{ source: stimulus, onsetFrame: 0, gains: { left: 1, right: 1 } }];
  return withStimulusContext(stimulus.name, () => {
    const path = [...enclosingMixes, stimulus.name];
    if (enclosingMixes.includes(stimulus.name)) {
      refuse(`These mixes form a cycle: ${path.join(' → ')}. Remove one link.`);
    }
    if (path.length > LIMITS.mixDepth) {
      refuse(`Mixes are nested more than ${LIMITS.mixDepth} deep. Put the parts into fewer mixes.`);
    }
    if (stimulus.parts.length === 0) refuse('The mix is empty. Add a part.');
    const layersOfPart = (parts: MixPart[], part: MixPart): Layer[] => {
      const inner = layersOf(stimulusOfPart(parts, part, context), context, path, [
        ...place,
        parts.indexOf(part),
      ]);
      return inner.map((layer) => placeInPart(layer, part, context.sampleRateHz));
    };
    const withoutPhase = (part: MixPart): Layer[] => layersOfPart([], { ...part, phaseAgainst: null });
    const parts = withOnsetsFromStart(stimulus.parts, withoutPhase, context);
    let count = 0;
    const layers = parts.map((part) => {
      const own = layersOfPart(parts, part);
      count += own.length;
      if (count > LIMITS.mixSounds) {
        refuse(`The mix has more than the limit of ${LIMITS.mixSounds} sounds. Remove some parts.`);
      }
      return own;
    });
    return withTails(parts, layers, place, context).flat();
  });
}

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
