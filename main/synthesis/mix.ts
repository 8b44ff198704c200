import {
  byEar,
  type ByEar,
  type Mix,
  type MixPart,
  type Source,
  type Stimulus,
} from '../../shared/model/stimulus';
import { LIMITS } from '../../shared/util/limits';
import { withStimulusContext, Refusal } from '../../shared/util/refusal';
import { dbToGain, msToFrames, radToDeg } from '../../shared/util/units';
import type { SoundGenerator } from './generator';

/** One source of a stimulus, with the onset and the gains that all the mixes around it give it. */
export interface Layer {
  source: Source;
  onsetFrame: number;
  gains: ByEar<number>;
}

export interface MixContext {
  sampleRateHz: number;
  find(name: string): Stimulus;
  generator(source: Source): SoundGenerator;
}

function refuse(message: string): never {
  throw new Refusal(message, { field: 'parts' });
}

/** Returns the starting phase that puts a tone in phase with the component of its `phaseAgainst` part. */
function phaseAgainstDeg(mix: Mix, part: MixPart, tone: Stimulus, context: MixContext): number {
  const referencePart = mix.parts.find((other) => other !== part && other.stimulus === part.phaseAgainst);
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
function stimulusOfPart(mix: Mix, part: MixPart, context: MixContext): Stimulus {
  const stimulus = context.find(part.stimulus);
  const baseDeg = part.phaseAgainst === null ? undefined : phaseAgainstDeg(mix, part, stimulus, context);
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

/**
 * Returns a flat list of the sources in a stimulus, at any depth of mixing. Throws a Refusal for a mix that
 * is empty, contains itself, is past a limit, or has a part that cannot be used.
 */
export function layersOf(
  stimulus: Stimulus,
  context: MixContext,
  enclosingMixes: readonly string[] = [],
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
    const layers: Layer[] = [];
    for (const part of stimulus.parts) {
      const partLayers = layersOf(stimulusOfPart(stimulus, part, context), context, path);
      for (const layer of partLayers) layers.push(placeInPart(layer, part, context.sampleRateHz));
      if (layers.length > LIMITS.mixSounds) {
        refuse(`The mix has more than the limit of ${LIMITS.mixSounds} sounds. Remove some parts.`);
      }
    }
    return layers;
  });
}
