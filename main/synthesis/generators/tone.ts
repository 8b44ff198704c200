import type { Tone } from '../../../shared/model/stimuli/stimulus';
import { degToRad } from '../../../shared/util/units';
import { repeatFrames } from '../../dsp/repetition';
import { phaseAtFrameRad, withFacts, type Fill } from '../../dsp/signal';
import { durationFrames, filterOf, requireBelowNyquist, type SoundGenerator } from './generator';

/**
 * Returns the generator of a sine. Throws a Refusal if it is not below the Nyquist frequency, or is too
 * short.
 */
export function toneGenerator(
  { frequencyHz, phaseDeg, durationMs }: Pick<Tone, 'frequencyHz' | 'phaseDeg' | 'durationMs'>,
  sampleRateHz: number,
): SoundGenerator {
  requireBelowNyquist(frequencyHz, sampleRateHz, 'frequencyHz');
  const cyclesPerFrame = frequencyHz / sampleRateHz;
  return {
    frames: durationFrames(durationMs, sampleRateHz),
    endless: true,
    peakToPeak: 2,
    sines: () => [{ frequencyHz, amplitude: 1, phaseRad: degToRad(phaseDeg) }],
    totalGain: () => 1,
    carrier(shaping) {
      const filter = filterOf(shaping, sampleRateHz);
      const { gain, phaseRad } = filter?.(frequencyHz) ?? { gain: 1, phaseRad: 0 };
      const startRad = degToRad(phaseDeg) + phaseRad;
      const sine: Fill = (out, start) => {
        for (let i = 0; i < out.length; i++) {
          out[i] = gain * Math.sin(phaseAtFrameRad(start + i, cyclesPerFrame) + startRad);
        }
      };
      const periodFrames = repeatFrames(frequencyHz, sampleRateHz);
      return withFacts(sine, { periodFrames, peakBound: () => Math.abs(gain) });
    },
    spectra: () => [{ firstHz: frequencyHz, stepHz: 1, powers: Float64Array.of(1) }],
    phaseAtRad: (hz) => (Math.abs(hz - frequencyHz) < 1e-6 ? degToRad(phaseDeg) : undefined),
  };
}
