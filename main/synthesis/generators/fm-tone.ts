import type { Sine } from '../../../shared/util/sine';
import type { Tone } from '../../../shared/model/stimuli/stimulus';
import { lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { degToRad } from '../../../shared/util/units';
import { besselFunctions, highestBesselOrder } from '../../dsp/bessel';
import type { Filter } from '../../dsp/frequency-domain';
import { interpolatedWaveform } from '../../dsp/harmonics';
import { commonPeriodFrames, repeatFrames } from '../../dsp/repetition';
import { phaseAtFrameRad, samplesOf, withFacts, type Fill } from '../../dsp/signal';
import { durationFrames, filterOf, requireBelowNyquist, type SoundGenerator } from './generator';
import { requireNoFolding } from './sidebands';

/** A component this weak, as the carrier is at a zero of J₀, has no phase to count from. */
const NEGLIGIBLE_AMPLITUDE = 1e-6;

/** The components of an FM tone: sines that lie `stepHz` apart, from `firstHz` up. An amplitude may be negative. */
interface Components {
  firstHz: number;
  stepHz: number;
  amplitudes: Float64Array;
  phasesRad: Float64Array;
}

/**
 * The phase is the integral of the frequency: 2πft + φ + β·(cos ψ − cos(ωt + ψ)), with β = depth/rate. By the
 * Jacobi–Anger expansion, sideband n then has the amplitude J|n|(β) and the phase φ + β·cos ψ − |n|·π/2 + n·ψ.
 */
function componentsOf({ frequencyHz, phaseDeg, fmDepthHz, fmPhaseDeg }: Tone, rateHz: number): Components {
  const index = fmDepthHz / rateHz;
  const count = 2 * highestBesselOrder(index) + 1;
  if (count > LIMITS.harmonics) {
    throw new Refusal(
      `This needs ${count} sidebands, more than the limit of ${LIMITS.harmonics}. Raise the FM rate, or lower the depth.`,
      { field: 'fmRateHz' },
    );
  }
  const bessels = besselFunctions(index);
  const highestOrder = bessels.length - 1;
  const orders = new Float64Array(count).map((_, i) => Math.abs(i - highestOrder));
  const fmStartRad = degToRad(fmPhaseDeg);
  const carrierRad = degToRad(phaseDeg) + index * Math.cos(fmStartRad);
  return {
    firstHz: frequencyHz - highestOrder * rateHz,
    stepHz: rateHz,
    amplitudes: orders.map((order) => bessels[order]),
    phasesRad: orders.map((order, i) => carrierRad - (order * Math.PI) / 2 + (i - highestOrder) * fmStartRad),
  };
}

/** Returns the starting phase of the carrier or the sideband at this frequency, or undefined if there is none. */
function componentPhaseRad(
  { firstHz, stepHz, amplitudes, phasesRad }: Components,
  frequencyHz: number,
): number | undefined {
  const index = Math.round((frequencyHz - firstHz) / stepHz);
  const isOnComponent = Math.abs(firstHz + index * stepHz - frequencyHz) < 1e-6;
  const amplitude = index >= 0 && index < amplitudes.length ? amplitudes[index] : 0;
  if (!isOnComponent || Math.abs(amplitude) < NEGLIGIBLE_AMPLITUDE) return undefined;
  return phasesRad[index] + (amplitude < 0 ? Math.PI : 0);
}

/** Sidebands that the samples cannot hold are left out. A tone is refused unless they are negligible. */
function sinesOf({ firstHz, stepHz, amplitudes, phasesRad }: Components, sampleRateHz: number): Sine[] {
  const sines = Array.from(amplitudes, (amplitude, i) => ({
    frequencyHz: firstHz + i * stepHz,
    amplitude: Math.abs(amplitude),
    phaseRad: phasesRad[i] + (amplitude < 0 ? Math.PI : 0),
  }));
  return sines.filter(({ frequencyHz }) => frequencyHz > 0 && frequencyHz < sampleRateHz / 2);
}

function unfilteredTone(
  { frequencyHz, phaseDeg, fmDepthHz, fmPhaseDeg }: Tone,
  rateHz: number,
  sampleRateHz: number,
): Fill {
  const index = fmDepthHz / rateHz;
  const startRad = degToRad(phaseDeg);
  const fmStartRad = degToRad(fmPhaseDeg);
  const startCosine = Math.cos(fmStartRad);
  return (out, start) => {
    for (let i = 0; i < out.length; i++) {
      const carrierRad = phaseAtFrameRad(start + i, frequencyHz / sampleRateHz);
      const modulatorRad = phaseAtFrameRad(start + i, rateHz / sampleRateHz) + fmStartRad;
      out[i] = Math.sin(carrierRad + startRad + index * (startCosine - Math.cos(modulatorRad)));
    }
  };
}

/**
 * Sums the filtered components. They are harmonics 1, 2, … of the FM rate, shifted by one frequency, so the sum
 * follows from sin(a + b) = sin a · cos b + cos a · sin b. That takes the same time for any number of them.
 */
function filteredTone(components: Components, filter: Filter, sampleRateHz: number): Fill {
  const { firstHz, stepHz } = components;
  const amplitudes = components.amplitudes.slice();
  const phasesRad = components.phasesRad.slice();
  for (let i = 0; i < amplitudes.length; i++) {
    const { gain, phaseRad } = filter(Math.abs(firstHz + i * stepHz));
    amplitudes[i] *= gain;
    phasesRad[i] += phaseRad;
  }
  const harmonics = { rateHz: stepHz, first: 1, amplitudes, phasesRad };
  const cosinePhasesRad = phasesRad.map((phaseRad) => phaseRad + Math.PI / 2);
  const sineSum = lazy(() => interpolatedWaveform(harmonics, sampleRateHz));
  const cosineSum = lazy(() =>
    interpolatedWaveform({ ...harmonics, phasesRad: cosinePhasesRad }, sampleRateHz),
  );
  const shiftHz = firstHz - stepHz;
  return (out, start) => {
    sineSum()(out, start);
    const cosines = samplesOf(cosineSum(), start, out.length);
    for (let i = 0; i < out.length; i++) {
      const shiftRad = phaseAtFrameRad(start + i, shiftHz / sampleRateHz);
      out[i] = out[i] * Math.cos(shiftRad) + cosines[i] * Math.sin(shiftRad);
    }
  };
}

/**
 * Returns the generator of a tone whose frequency is f + depth·sin(2π·rate·t + ψ). Throws a Refusal if the rate is
 * missing, or if its sidebands reach 0 Hz or the Nyquist frequency.
 */
export function fmToneGenerator(tone: Tone, sampleRateHz: number): SoundGenerator {
  const rateHz = tone.fmRateHz;
  if (rateHz === null) {
    throw new Refusal('Frequency modulation needs a rate. Give fmRateHz, or set the depth to 0.', {
      field: 'fmRateHz',
    });
  }
  requireBelowNyquist(tone.frequencyHz, sampleRateHz, 'frequencyHz');
  const components = componentsOf(tone, rateHz);
  const powers = components.amplitudes.map((amplitude) => amplitude * amplitude);
  const periodFrames = commonPeriodFrames(
    [tone.frequencyHz, rateHz].map((hz) => repeatFrames(hz, sampleRateHz)),
  );
  const generator: SoundGenerator = {
    frames: durationFrames(tone.durationMs, sampleRateHz),
    endless: true,
    peakToPeak: 2,
    sines: () => sinesOf(components, sampleRateHz),
    totalGain: () => 1,
    carrier(shaping) {
      const filter = filterOf(shaping, sampleRateHz);
      const fill = filter
        ? filteredTone(components, filter, sampleRateHz)
        : unfilteredTone(tone, rateHz, sampleRateHz);
      return withFacts(fill, { periodFrames, peakBound: () => (filter ? Infinity : 1) });
    },
    spectra: () => [{ firstHz: components.firstHz, stepHz: rateHz, powers }],
    phaseAtRad: (frequencyHz) => componentPhaseRad(components, frequencyHz),
  };
  requireNoFolding(generator, sampleRateHz, 'fmDepthHz');
  return generator;
}
