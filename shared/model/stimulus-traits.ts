// Questions about a stimulus that several kinds can answer with yes.
import { greatestCommonDivisor } from '../util/divisor';
import type { Sine } from '../util/sine';
import { hasDraws } from './component-formulas';
import { ownSines } from './components';
import { realisedRateHz } from './harmonic-band';
import type { Components, FmSweep, Noise, Schroeder, Source, Stimulus } from './stimulus';

/** A component does not count in the band if it lies more than 60 dB below the strongest. */
const MIN_BAND_AMPLITUDE = 1e-3;
const LOWEST_FUNDAMENTAL_HZ = 1;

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
  if (stimulus.kind === 'components') return hasDraws(stimulus);
  if (stimulus.kind === 'schroeder') return hasUnsweptPhases(stimulus) && stimulus.phaseRule === 'random';
  return stimulus.kind === 'noise';
}

/** True for a random sound that is drawn anew for each presentation in a run. */
export function isFresh(stimulus: Stimulus): boolean {
  if (stimulus.kind !== 'processed') return isRandom(stimulus) && stimulus.fresh;
  return stimulus.steps.some(
    (step) => step.enabled && step.type === 'vocoder' && step.carrier === 'noise' && step.fresh,
  );
}

export function hasFreshSound(stimuli: readonly Stimulus[]): boolean {
  return stimuli.some(isFresh);
}

/** True for a single click or a cochlear chirp: a short sound at the start of a duration that is otherwise silent. */
export function isTransient(stimulus: Stimulus): boolean {
  if (stimulus.kind === 'click') return stimulus.rateHz === null;
  return stimulus.kind === 'chirp' && stimulus.trajectory === 'cochlear';
}

/** The list is empty if the frequencies change from one presentation to the next. */
function sinesAtFixedFrequencies(stimulus: Components): Sine[] {
  return stimulus.fresh && hasDraws(stimulus, ['frequencyHz']) ? [] : ownSines(stimulus);
}

/** Returns the highest frequency of which all components are harmonics, or null if there is none from 1 Hz up. */
export function fundamentalHz(stimulus: Components): number | null {
  let divisorMilliHz = 0;
  for (const { frequencyHz } of sinesAtFixedFrequencies(stimulus)) {
    const milliHz = Math.round(1000 * frequencyHz);
    if (Math.abs(milliHz - 1000 * frequencyHz) > 1e-6) return null;
    divisorMilliHz = greatestCommonDivisor(divisorMilliHz, milliHz);
  }
  return divisorMilliHz >= 1000 * LOWEST_FUNDAMENTAL_HZ ? divisorMilliHz / 1000 : null;
}

function bandOfComponents(stimulus: Components): [number, number] | null {
  const sines = sinesAtFixedFrequencies(stimulus);
  const strongest = Math.max(...sines.map(({ amplitude }) => amplitude));
  const counted = sines.filter(({ amplitude }) => amplitude >= MIN_BAND_AMPLITUDE * strongest);
  return counted.length > 0 ? [counted[0].frequencyHz, counted[counted.length - 1].frequencyHz] : null;
}

/** Returns how often a complex, a sweep or a click train repeats, in Hz. Returns null for any other sound. */
export function repetitionRateHz(source: Source, sampleRateHz: number): number | null {
  if (isHarmonic(source)) return realisedRateHz(source, sampleRateHz);
  if (source.kind === 'components') return fundamentalHz(source);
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
  if (source.kind === 'components') return bandOfComponents(source);
  if (source.kind === 'file' || source.kind === 'click' || source.kind === 'processed') return null;
  if (source.kind === 'noise' && source.spectrum === 'white') return null;
  return [source.lowHz, source.highHz];
}

/** True for a sound whose level follows from no formula, so that all its samples are measured before it plays. */
export function isMeasured({ kind }: Stimulus): boolean {
  return kind === 'file' || kind === 'processed';
}
