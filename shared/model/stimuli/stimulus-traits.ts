// Questions about a stimulus that several kinds can answer with yes.
import { kindOf } from '../kinds';
import type { BandHz } from '../kinds/definition';
import type { Components, Corpus, FmSweep, Noise, Pooled, Schroeder, Source, Stimulus } from './stimulus';
import { heardIn, inputsOf, partsOf } from './stimulus-lookup';

export type RandomSource = Noise | Schroeder | Components;

/** True for a complex or a periodic FM sweep. Both have a rate, a band and a list of harmonics. */
export function isHarmonic(stimulus: Stimulus): stimulus is Schroeder | FmSweep {
  return stimulus.kind === 'schroeder' || stimulus.kind === 'fm-sweep';
}

/** True for a complex whose phases are random or alternating, so that it has no sweep and no curvature. */
export function hasUnsweptPhases(stimulus: Stimulus): boolean {
  if (stimulus.kind !== 'schroeder' || stimulus.trajectory === 'table') return false;
  return stimulus.phaseRule === 'random' || stimulus.phaseRule === 'alternating';
}

/** True for a tapered complex that has the phases of its hard edge. */
export function isTwin(stimulus: Stimulus): boolean {
  if (stimulus.kind !== 'schroeder' || hasUnsweptPhases(stimulus)) return false;
  return stimulus.phasesOf === 'hard' && stimulus.edge !== 'hard' && stimulus.trajectory === 'linear';
}

/** True for a sound that depends on its seed: a noise, a random-phase complex, or components with a draw. */
export function isRandom(stimulus: Stimulus): stimulus is RandomSource {
  return kindOf(stimulus).isRandom?.(stimulus) ?? false;
}

/** True for a random sound that is drawn anew for each presentation in a run. */
export function isFresh(stimulus: Stimulus): boolean {
  return kindOf(stimulus).isFresh?.(stimulus) ?? false;
}

/** True for a corpus or a pick. */
export function isPooled(stimulus: Stimulus): stimulus is Pooled {
  return stimulus.kind === 'corpus' || stimulus.kind === 'pick';
}

/** True for a stimulus with a level, a unit, ears and a modulation of its own: any but a mix and a pick. */
export function hasOwnSettings(stimulus: Stimulus): stimulus is Source | Corpus {
  return 'levelUnit' in stimulus;
}

/** True if a part of one of these mixes may take a stretch from a random place in a file. */
function hasRandomStretch(stimuli: readonly Stimulus[]): boolean {
  const parts = stimuli.flatMap(partsOf);
  const names = parts.filter(({ tailMs }) => tailMs !== null).map(({ stimulus }) => stimulus);
  return names.length > 0 && heardIn(stimuli, names).some((each) => each.kind === 'file' || isPooled(each));
}

/** True if the samples of these stimuli depend on the seed of the presentation. The list must hold all their parts. */
export function hasFreshSound(stimuli: readonly Stimulus[]): boolean {
  return stimuli.some(isFresh) || hasRandomStretch(stimuli);
}

/** True for a single click or a cochlear chirp: a short sound at the start of a duration that is otherwise silent. */
export function isTransient(stimulus: Stimulus): boolean {
  return kindOf(stimulus).isTransient?.(stimulus) ?? false;
}

/** True for a sound whose level follows from no formula, so that all its samples are measured before it plays. */
export function isMeasured(stimulus: Stimulus): boolean {
  return kindOf(stimulus).isMeasured ?? false;
}

/** Returns how often a complex, a sweep or a click train repeats, in Hz. Returns null for any other sound. */
export function repetitionRateHz(source: Source, sampleRateHz: number): number | null {
  return kindOf(source).repetitionRateHz?.(source, sampleRateHz) ?? null;
}

/** Returns the rates of the amplitude and the frequency modulation that are in use, in Hz. */
export function modulationRatesHz(source: Source): number[] {
  const amRateHz = source.amDepth > 0 ? source.amRateHz : null;
  const fmRateHz = kindOf(source).frequencyModulation?.(source)?.rateHz;
  return [amRateHz, fmRateHz].flatMap((rateHz) => rateHz ?? []);
}

/** Returns the band that a source is designed to fill, before modulation. Returns null if it has no edges. */
export function nominalBandHz(source: Source): BandHz | null {
  return kindOf(source).bandHz(source);
}

/** True if a stimulus's own duration never counts, since among `used` it only sounds in parts that have a tail. */
export function isOnlyInTails(name: string, used: readonly Stimulus[], played: readonly string[]): boolean {
  const givesLength = (user: Stimulus): boolean => {
    if (user.kind === 'processed') return user.input === name && isOnlyInTails(user.name, used, played);
    return user.kind === 'mix' && user.parts.every((part) => part.stimulus !== name || part.tailMs !== null);
  };
  const users = used.filter((each) => inputsOf(each).includes(name));
  return !played.includes(name) && users.length > 0 && users.every(givesLength);
}

/** True for a sound that has no period, and whose level and spectrum hold only on average. */
export function isNoise(stimulus: Stimulus): boolean {
  return kindOf(stimulus).isNoise ?? false;
}

/** Returns the frequency of a single sine, before modulation. Returns null for any other sound. */
export function toneFrequencyHz(stimulus: Stimulus): number | null {
  return kindOf(stimulus).frequencyHz?.(stimulus) ?? null;
}

/** Returns the names of the parameters that a stimulus's formulas use. */
export function parametersUsedBy(stimulus: Stimulus): string[] {
  return kindOf(stimulus).usedParameters?.(stimulus) ?? [];
}
