import type { RealisedValues } from '../../../shared/api/views';
import type { Sine } from '../../../shared/util/sine';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { msToFrames, TWO_PI } from '../../../shared/util/units';
import type { Filter, PowerSpectrum } from '../../dsp/frequency-domain';
import type { Harmonics } from '../../dsp/harmonics';
import type { Fill, Signal } from '../../dsp/signal';

/** The changes that one ear needs in a carrier. */
export interface Shaping {
  ear: Ear;
  correction?: Filter;
  /** The part of an interaural delay that is less than one frame. */
  delayFrames: number;
  looped: boolean;
}

/** A headphone whose response was measured with its phase, so that the waveform at the ear can be computed. */
export interface Headphone {
  response: Filter;
  correction: Filter;
}

/** One kind of stimulus before its level, ramps and ears. A carrier at 0 dB has the power of a unit sine. */
export interface SoundGenerator {
  frames: number;
  /** Whether the carrier continues past `frames` without a discontinuity. */
  endless: boolean;
  /** Whether the two ears get different waveforms. */
  stereo?: boolean;
  /** The level at which the carrier is played as it is, if the source may have none of its own. */
  inputLevel?: { levelDb: number; levelUnit: 'spl' | 'fs' };
  /** True if one ear is known to get nothing. */
  isSilentIn?(ear: Ear): boolean;
  /** Returns the whole carrier’s amplitude in this ear, re the amplitude that `levelDb` names. */
  totalGain(ear: Ear): number;
  carrier(shaping: Shaping): Fill;
  /** Returns the carrier's spectrum, in one or more parts. */
  spectra(ear: Ear): PowerSpectrum[];
  /** Returns the components. Only a complex or a sweep has this method. */
  harmonics?(): Harmonics;
  /** Returns the sines of a tone, a complex, a sweep or components, from the lowest frequency up. */
  sines?(): Sine[];
  /** Returns the starting phase of the sine at this frequency, or undefined if the sound has none. */
  phaseAtRad?(frequencyHz: number): number | undefined;
  /** The carrier's peak-to-peak amplitude, if a formula gives it. Otherwise it is measured from the samples. */
  peakToPeak?: number;
  /** Set if the first sample belongs to a pulse, so that not even a ramp of length 0 may remove it. */
  startsWithPulse?: boolean;
  /** How much of the duration holds sound, if the rest is silent. */
  soundingFrames?: number;
  /** Set for a short sweep, which is chosen for its waveform: the band that must arrive in gain and in phase. */
  accurateBandHz?: [number, number];
  /** Values that are not exactly as typed, or that follow from several fields. The names carry their units. */
  realised?: RealisedValues;
  /** What to tell a user whose rig cannot correct this sound, if it is not the usual advice. */
  correctionRemedy?: string;
  /**
   * Corrects and delays a changed copy of the carrier. Only a generator that is filtered in the time domain has
   * this method.
   */
  shape?(carrier: Fill, shaping: Shaping): Fill;
  /**
   * Returns what reaches the ear if the card plays `card`, for plots. Only a generator whose correction may leave another
   * waveform than the designed one has this method.
   */
  atEar?(card: Signal, delayFrames: number, headphone: Headphone): Signal;
  /** Returns the sidebands that amplitude modulation adds to `spectra`, in the same unit. */
  sidebands?(ear: Ear): PowerSpectrum[];
  /** The same sound without its amplitude modulation, if it has any. */
  unmodulated?: SoundGenerator;
}

/** Returns the shaping that changes nothing. */
export function plainShaping(ear: Ear, looped: boolean = false): Shaping {
  return { ear, delayFrames: 0, looped };
}

/** Returns all parts of a generator's spectrum: its own, and any sidebands. */
export function spectraOf(generator: SoundGenerator, ear: Ear): PowerSpectrum[] {
  return [...generator.spectra(ear), ...(generator.sidebands?.(ear) ?? [])];
}

/** Returns the correction and the delay as one filter, or undefined if there is neither. */
export function filterOf({ correction, delayFrames }: Shaping, sampleRateHz: number): Filter | undefined {
  if (delayFrames === 0) return correction;
  return (frequencyHz) => {
    const { gain, phaseRad } = correction?.(frequencyHz) ?? { gain: 1, phaseRad: 0 };
    return { gain, phaseRad: phaseRad - (TWO_PI * frequencyHz * delayFrames) / sampleRateHz };
  };
}

/** Returns a duration in whole frames. Throws a Refusal if it rounds to 0. */
export function durationFrames(durationMs: number, sampleRateHz: number): number {
  const frames = msToFrames(durationMs, sampleRateHz);
  if (frames > 0) return frames;
  throw new Refusal(`${durationMs} ms is less than one sample. Make it longer.`, { field: 'durationMs' });
}

export function requireBelowNyquist(frequencyHz: number, sampleRateHz: number, field: string): void {
  if (frequencyHz < sampleRateHz / 2) return;
  throw new Refusal(
    `${frequencyHz} Hz is not below the Nyquist frequency, ${sampleRateHz / 2} Hz. ` +
      `Lower it, or use a sample rate above ${2 * frequencyHz} Hz.`,
    { field },
  );
}

/** Throws a Refusal unless lowHz < highHz < the Nyquist frequency. */
export function requireBand(
  { lowHz, highHz }: { lowHz: number; highHz: number },
  sampleRateHz: number,
): void {
  requireBelowNyquist(highHz, sampleRateHz, 'highHz');
  if (lowHz < highHz) return;
  throw new Refusal(`The high edge must lie above the low edge, ${lowHz} Hz.`, { field: 'highHz' });
}

/** Returns the keys of a random source's random numbers. `freshSeed` counts only if the source is marked fresh. */
export function seedKeysOf(
  { seed, fresh }: { seed: number; fresh: boolean },
  freshSeed: number | undefined,
): number[] {
  return fresh && freshSeed !== undefined ? [seed, freshSeed] : [seed];
}
