// What a processed stimulus is made from, and the scale on which that is designed.
import {
  byEar,
  type ByEar,
  type LevelUnit,
  type Processed,
  type Stimulus,
} from '../../../shared/model/stimuli/stimulus';
import { inputsOf } from '../../../shared/model/stimuli/stimulus-lookup';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import type { SoundContext } from '../design';
import type { EarPath } from '../ear-path';

/** Steps work on the sound at the ear, on a scale that is the same for both ears and for every rig. */
export const INPUT_FULL_SCALE_DB_SPL = 100;

/** Throws a Refusal if a stimulus is made from itself, from one that does not exist, or through too many others. */
export function requireValidInputs(context: SoundContext, processed: Processed): void {
  const depths = new Map<string, number>();
  const refuse = (message: string): never => {
    throw new Refusal(message, { stimulus: processed.name, field: 'input' });
  };
  const tooDeep = `Processed stimuli and mixes are nested more than ${LIMITS.mixDepth} deep.`;
  const depthOf = (stimulus: Stimulus, users: string[]): number => {
    const path = [...users, stimulus.name];
    if (users.includes(stimulus.name)) {
      refuse(`These stimuli feed themselves: ${path.join(' → ')}. Remove one link.`);
    }
    if (users.length > LIMITS.mixDepth) refuse(tooDeep);
    return cached(depths, stimulus.name, () =>
      Math.max(0, ...inputsOf(stimulus).map((name) => 1 + depthOf(context.find(name), path))),
    );
  };
  if (depthOf(processed, []) > LIMITS.mixDepth) refuse(tooDeep);
}

function isMixedScale(units: ReadonlySet<LevelUnit>): boolean {
  return units.has('fs') && units.size > 1;
}

/** Returns the level units on which the samples of a stimulus depend. Throws a Refusal if it is not valid. */
export function levelUnitsOf(context: SoundContext, name: string): Set<LevelUnit> {
  const known = new Map<string, Set<LevelUnit>>();
  const unitsOf = (wanted: string): Set<LevelUnit> =>
    cached(known, wanted, () => {
      const units = context.layers(wanted).flatMap(({ source }) => {
        if (source.kind !== 'processed') return source.levelUnit;
        requireValidInputs(context, source);
        const ofInput = unitsOf(source.input);
        if (source.levelDb === null) return [...ofInput];
        // A level of its own replaces that of the input, but not the balance of the input's parts.
        return [source.levelUnit, ...(isMixedScale(ofInput) ? ofInput : [])];
      });
      return new Set(units);
    });
  return unitsOf(name);
}

/** True if any of these units is a sound pressure. */
export function isAcoustic(units: ReadonlySet<LevelUnit>): boolean {
  return [...units].some((unit) => unit !== 'fs');
}

/** Returns the paths with which to design an input. They hold only what it needs, so that more rigs give the same. */
export function inputPaths(context: SoundContext, name: string, paths: ByEar<EarPath>): ByEar<EarPath> {
  const sources = context.withParts([name]).filter((each) => each.kind !== 'mix');
  const uses = (unit: LevelUnit): boolean => sources.some(({ levelUnit }) => levelUnit === unit);
  const isMixed = isMixedScale(levelUnitsOf(context, name));
  return byEar((ear) => {
    const { fullScaleDbSpl, cardOffsetDb = 0, headphone, referenceThresholds } = paths[ear];
    return {
      fullScaleDbSpl: INPUT_FULL_SCALE_DB_SPL,
      cardOffsetDb: isMixed ? fullScaleDbSpl + cardOffsetDb - INPUT_FULL_SCALE_DB_SPL : 0,
      headphone: uses('pe-spl') ? headphone : undefined,
      referenceThresholds: uses('hl') ? referenceThresholds : undefined,
    };
  });
}
