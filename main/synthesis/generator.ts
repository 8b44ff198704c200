import type { Ear } from '../../shared/model/stimulus';
import { Refusal } from '../../shared/util/refusal';
import { msToFrames, TWO_PI } from '../../shared/util/units';
import type { Filter, PowerSpectrum } from '../dsp/frequency-domain';
import type { Harmonics } from '../dsp/harmonics';
import type { Fill } from '../dsp/signal';

/** The changes that one ear needs in a carrier. */
export interface Shaping {
  ear: Ear;
  correction?: Filter;
  /** The part of an interaural delay that is less than one frame. */
  delayFrames: number;
  looped: boolean;
}

/** One kind of stimulus before its level, ramps and ears. A carrier at 0 dB has the power of a unit sine. */
export interface SoundGenerator {
  frames: number;
  /** Whether the carrier continues past `frames` without a discontinuity. */
  endless: boolean;
  /** Whether the two ears get different waveforms. */
  stereo?: boolean;
  /** Returns the whole carrier’s amplitude in this ear, re the amplitude that `levelDb` names. */
  totalGain(ear: Ear): number;
  carrier(shaping: Shaping): Fill;
  spectrum(ear: Ear): PowerSpectrum;
  /** Returns the components. Only a complex or a sweep has this method. */
  harmonics?(): Harmonics;
  /** Returns the starting phase of the sine at this frequency, or undefined if the sound has none. */
  phaseAtRad?(frequencyHz: number): number | undefined;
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
