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

/** One source of a stimulus, once every mix is unfolded. */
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

/** The tone's starting phase that puts it `phaseDeg` ahead of the other part's component. */
function phaseAgainstDeg(mix: Mix, part: MixPart, tone: Stimulus, context: MixContext): number {
  const anchor = mix.parts.find((other) => other !== part && other.stimulus === part.phaseAgainst);
  if (tone.kind !== 'tone') {
    refuse(`Only a tone’s phase can be set against another part; "${tone.name}" is none.`);
  }
  if (!anchor) {
    refuse(`"${part.phaseAgainst}" is not another part of this mix, so no phase can count from it.`);
  }
  const masker = context.find(anchor.stimulus);
  const startRad =
    masker.kind === 'mix' ? undefined : context.generator(masker).phaseAtRad?.(tone.frequencyHz);
  if (startRad === undefined || masker.kind === 'mix') {
    refuse(
      `"${masker.name}" has no component at ${tone.frequencyHz} Hz. Put the tone on one of its harmonics.`,
    );
  }
  const { sampleRateHz } = context;
  const laterS =
    (msToFrames(part.onsetMs, sampleRateHz) - msToFrames(anchor.onsetMs, sampleRateHz)) / sampleRateHz;
  const inversionDeg = masker.polarity === 'inverted' ? 180 : 0;
  const anchorDeg = radToDeg(startRad) + (masker.kind === 'tone' ? anchor.phaseDeg : 0) + inversionDeg;
  return (anchorDeg + 360 * tone.frequencyHz * laterS) % 360;
}

/** The part's stimulus, with the part's own ear, level and phase in place. */
function adapted(mix: Mix, part: MixPart, context: MixContext): Stimulus {
  const stimulus = context.find(part.stimulus);
  const baseDeg = part.phaseAgainst === null ? undefined : phaseAgainstDeg(mix, part, stimulus, context);
  if (stimulus.kind !== 'tone' && part.phaseDeg !== 0) {
    refuse(`"${stimulus.name}" is no tone, so it takes no phase.`);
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
    levelDb: part.levelDb ?? stimulus.levelDb,
  };
  return source.kind === 'tone'
    ? { ...source, phaseDeg: (baseDeg ?? source.phaseDeg) + part.phaseDeg }
    : source;
}

export function layersOf(stimulus: Stimulus, context: MixContext, trail: readonly string[] = []): Layer[] {
  if (stimulus.kind !== 'mix') return [{ source: stimulus, onsetFrame: 0, gains: { left: 1, right: 1 } }];
  return withStimulusContext(stimulus.name, () => {
    const path = [...trail, stimulus.name];
    if (trail.includes(stimulus.name)) {
      refuse(`These mixes form a cycle: ${path.join(' → ')}. Remove one link.`);
    }
    if (path.length > LIMITS.mixDepth) refuse(`Mixes are nested past the limit of ${LIMITS.mixDepth} deep.`);
    if (stimulus.parts.length === 0) refuse('The mix is empty. Add a part.');
    const layers: Layer[] = [];
    for (const part of stimulus.parts) {
      for (const layer of layersOf(adapted(stimulus, part, context), context, path)) {
        layers.push({
          source: layer.source,
          onsetFrame: layer.onsetFrame + msToFrames(part.onsetMs, context.sampleRateHz),
          gains: byEar((ear) =>
            ['both', ear].includes(part.ear) ? layer.gains[ear] * dbToGain(part.gainDb) : 0,
          ),
        });
      }
      if (layers.length > LIMITS.mixSounds) {
        refuse(`The mix is past the limit of ${LIMITS.mixSounds} sounds.`);
      }
    }
    return layers;
  });
}
