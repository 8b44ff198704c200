// The second stage of a sound: it passes the design through the inverse of the headphone's response.
import { hasResponse, type Rig } from '../../../shared/model/rigs/rig';
import { byEar, EARS } from '../../../shared/model/stimuli/stimulus';
import { withStimulusContext } from '../../../shared/util/refusal';
import { SILENCE, sum, type Placed, type Signal } from '../../dsp/signal';
import type { DesignedSound } from '../../synthesis/design';
import type { DesignedSource } from '../../synthesis/designed-source';
import { spectraOf } from '../../synthesis/generators/generator';
import { correctedWithRinging } from './correction-filter';
import { agreeingOwnCorrection } from './own-correction';
import { uncorrected, type Presentation } from '../presentation';
import { responsesOf, type EarResponse } from '../response';
import { requireShortSoundCorrectable } from './short-sounds';

function requireCorrectable({ generator }: DesignedSource, response: EarResponse): void {
  response.requireCorrectable(spectraOf(generator, response.ear), generator.correctionRemedy);
}

/** Returns the parts of one ear's signal for the card. A part that rings before the sound has a negative onset. */
function correctEar(design: DesignedSound, response: EarResponse): Placed<Signal>[] {
  const { ear } = response;
  const ownPasses = new Map<DesignedSource, Signal>();
  const others = new Set<DesignedSource>();
  for (const source of design.sources.filter((each) => each.isPlayedIn(ear))) {
    withStimulusContext(source.source.name, () => {
      requireCorrectable(source, response);
      const ownPass = agreeingOwnCorrection(source, response);
      requireShortSoundCorrectable(source, response, ownPass !== null);
      if (ownPass) ownPasses.set(source, ownPass);
      else others.add(source);
    });
  }
  const ownPart = design.arrange(ear, (source) => ownPasses.get(source) ?? SILENCE);
  const parts = [{ content: ownPart, onsetFrame: 0, gain: 1 }];
  if (others.size === 0) return parts;
  const rest = design.arrange(ear, (source) => (others.has(source) ? source.passes[ear] : SILENCE));
  return [...parts, correctedWithRinging(rest, [...others], response)];
}

function delayedSum(parts: Placed<Signal>[], delayFrames: number): Signal {
  const delayed = parts.map((part) => ({ ...part, onsetFrame: part.onsetFrame + delayFrames }));
  const isUnchanged = delayed.length === 1 && delayed[0].onsetFrame === 0;
  return isUnchanged ? delayed[0].content : sum(delayed);
}

/**
 * Returns a designed sound with the signals that deliver it through the rig's headphones. These may start earlier
 * and end later than the design. Throws a Refusal if a source needs frequencies that the rig cannot correct.
 */
export function correctSound(design: DesignedSound, rig: Rig | null): Presentation {
  const { signals, frames, sampleRateHz } = design;
  if (!hasResponse(rig)) return uncorrected(signals, frames, sampleRateHz);
  const designParts = byEar((ear) => [{ content: signals[ear], onsetFrame: 0, gain: 1 }]);
  const cardParts = byEar((ear) => {
    const response = responsesOf(rig)[ear];
    return response ? correctEar(design, response) : designParts[ear];
  });
  const allParts = EARS.flatMap((ear) => cardParts[ear]);
  const leadFrames = Math.max(0, ...allParts.map(({ onsetFrame }) => -onsetFrame));
  const endFrame = Math.max(frames, ...allParts.map((part) => part.onsetFrame + part.content.frames));
  return {
    sampleRateHz,
    frames: leadFrames + endFrame,
    leadFrames,
    tailFrames: frames === Infinity ? 0 : endFrame - frames,
    design: byEar((ear) => delayedSum(designParts[ear], leadFrames)),
    card: byEar((ear) => delayedSum(cardParts[ear], leadFrames)),
  };
}

/**
 * Like `correctSound`, as format versions 1 and 2 did it: every generator corrects its carrier, and the ramps come
 * after that. A short sound then arrives at another level than designed. It serves only to rebuild those runs.
 */
export function correctBeforeRamps(design: DesignedSound, rig: Rig | null): Presentation {
  const plain = uncorrected(design.signals, design.frames, design.sampleRateHz);
  if (!hasResponse(rig)) return plain;
  const card = byEar((ear) =>
    design.arrange(ear, (source) => {
      const response = responsesOf(rig)[ear];
      if (!response || !source.isPlayedIn(ear)) return source.passes[ear];
      return withStimulusContext(source.source.name, () => {
        requireCorrectable(source, response);
        return source.passWithCarrierThrough(response.correction, ear);
      });
    }),
  );
  return { ...plain, card, mayDifferFromDesign: true };
}
