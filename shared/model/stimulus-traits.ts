// Questions about a stimulus that several kinds can answer with yes.
import { realisedRateHz } from './harmonic-band';
import type { FmSweep, Noise, Schroeder, Source, Stimulus } from './stimulus';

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

/** True for a noise or a random-phase complex: a sound that depends on its seed. */
export function isRandom(stimulus: Stimulus): stimulus is Noise | Schroeder {
  if (stimulus.kind === 'schroeder') return hasUnsweptPhases(stimulus) && stimulus.phaseRule === 'random';
  return stimulus.kind === 'noise';
}

/** True for a random sound that is drawn anew for each presentation in a run. */
export function isFresh(stimulus: Stimulus): boolean {
  return isRandom(stimulus) && stimulus.fresh;
}

export function hasFreshSound(stimuli: readonly Stimulus[]): boolean {
  return stimuli.some(isFresh);
}

/** True for a single click or a cochlear chirp: a short sound at the start of a duration that is otherwise silent. */
export function isTransient(stimulus: Stimulus): boolean {
  if (stimulus.kind === 'click') return stimulus.rateHz === null;
  return stimulus.kind === 'chirp' && stimulus.trajectory === 'cochlear';
}

/** Returns how often a complex, a sweep or a click train repeats, in Hz. Returns null for any other sound. */
export function repetitionRateHz(source: Source, sampleRateHz: number): number | null {
  if (isHarmonic(source)) return realisedRateHz(source, sampleRateHz);
  return source.kind === 'click' ? source.rateHz : null;
}

/** Returns the rates of the amplitude and the frequency modulation that are in use, in Hz. */
export function modulationRatesHz(source: Source): number[] {
  const ratesHz: number[] = [];
  if (source.amDepth > 0 && source.amRateHz) ratesHz.push(source.amRateHz);
  if (source.kind === 'tone' && source.fmDepthHz > 0 && source.fmRateHz) ratesHz.push(source.fmRateHz);
  return ratesHz;
}

/** Returns the band that a source is designed to fill, before modulation. Returns null if it has no edges. */
export function nominalBandHz(source: Source): [number, number] | null {
  if (source.kind === 'tone') return [source.frequencyHz, source.frequencyHz];
  if (source.kind === 'file' || source.kind === 'click') return null;
  if (source.kind === 'noise' && source.spectrum === 'white') return null;
  return [source.lowHz, source.highHz];
}
