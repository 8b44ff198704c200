import {
  componentRefusal,
  componentsOf,
  powerOfSines,
  seededDraws,
  sinesOf,
  type ComponentDraws,
} from '../../../shared/model/stimuli/components';
import type { Components } from '../../../shared/model/stimuli/stimulus';
import { lazy } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import type { Sine } from '../../../shared/util/sine';
import { roundOffFloatError } from '../../../shared/util/units';
import { filteredSines, spectraOfSines, waveformOfSines } from '../../dsp/sines';
import { durationFrames, filterOf, seedKeysOf, type SoundGenerator } from './generator';

/** Returns the sines with these draws. Throws a Refusal, with its number, for a component that cannot be played. */
export function playableSines(stimulus: Components, sampleRateHz: number, draws: ComponentDraws): Sine[] {
  const components = componentsOf(stimulus, draws);
  const index = components.findIndex(({ frequencyHz }) => frequencyHz >= sampleRateHz / 2);
  if (index < 0) return sinesOf(components);
  const predicate =
    `lies at ${roundOffFloatError(components[index].frequencyHz)} Hz, which is not below the Nyquist frequency, ` +
    `${sampleRateHz / 2} Hz. Lower it, or use a higher sample rate.`;
  throw componentRefusal(stimulus, index, 'frequencyHz', predicate);
}

/** Returns the generator of a sum of sines. Throws a Refusal if it cannot be made. */
export function componentsGenerator(
  stimulus: Components,
  sampleRateHz: number,
  freshSeed: number | undefined,
): SoundGenerator {
  const given = playableSines(stimulus, sampleRateHz, seededDraws(seedKeysOf(stimulus, freshSeed)));
  const norm = Math.sqrt(powerOfSines(given));
  if (norm === 0) throw new Refusal('The components add up to silence. Change their gains or phases.');
  const divisor = stimulus.levelPer === 'total' ? norm : 1;
  const sines = given.map((sine) => ({ ...sine, amplitude: sine.amplitude / divisor }));
  return {
    frames: durationFrames(stimulus.durationMs, sampleRateHz),
    endless: true,
    sines: () => sines,
    totalGain: () => norm / divisor,
    carrier: (shaping) =>
      waveformOfSines(filteredSines(sines, filterOf(shaping, sampleRateHz)), sampleRateHz),
    spectra: lazy(() => spectraOfSines(sines)),
    phaseAtRad: (hz) => sines.find(({ frequencyHz }) => Math.abs(frequencyHz - hz) < 1e-6)?.phaseRad,
  };
}
