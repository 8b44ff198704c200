// A ripple's gain is periodic in θ + ψ(f). So it is a Fourier series, whose terms are fixed filters with gains that
// follow cos kθ and sin kθ.
import { mean, range } from 'd3-array';
import type { StepOf } from '../../../shared/model/stimuli/steps';
import { dbToGain, degToRad, formatNumber, gainToDb, TWO_PI } from '../../../shared/util/units';
import { powerIn } from '../../dsp/frequency-domain';
import { kernelOf, ringingFrames } from '../../dsp/kernels';
import { keepingRecentBlocks } from '../../dsp/recent-blocks';
import { phaseAtFrameRad, samplesOf, scale, type Signal } from '../../dsp/signal';
import { atLevelOf, convolvedFromZero, keptKernel } from './filtering';
import type { StepContext, StepResult } from './step';

type Ripple = StepOf<'ripple'>;

/** The series ends at a term that is this small beside the gain in a valley. */
const NEGLIGIBLE_TERM = 1e-3;
const POINTS_PER_CYCLE = 64;
const NEGLIGIBLE_UNRESOLVED_SHARE = 0.01;
const BLOCK_FRAMES = 32_768;

function gainAt({ depthDb }: Ripple, angleRad: number): number {
  return dbToGain((depthDb / 2) * Math.sin(angleRad));
}

/** Returns ψ. Below 1 Hz it is held, since it has no limit at 0 Hz. */
function spectralPhaseRad({ cyclesPerOctave, referenceHz }: Ripple, frequencyHz: number): number {
  return TWO_PI * cyclesPerOctave * Math.log2(Math.max(1, frequencyHz) / referenceHz);
}

/** Returns each c of gain(x) = Σ c[k]·cos(k·(x − π/2)). */
function termsOf(step: Ripple): number[] {
  const anglesRad = range(POINTS_PER_CYCLE).map((i) => (TWO_PI * i) / POINTS_PER_CYCLE);
  const terms = range(POINTS_PER_CYCLE / 2).map((k) => {
    const projection = mean(anglesRad, (rad) => gainAt(step, rad + Math.PI / 2) * Math.cos(k * rad));
    return (k === 0 ? 1 : 2) * Number(projection);
  });
  const valleyGain = gainAt(step, -Math.PI / 2);
  // The first cosine is always kept, however shallow the ripple is.
  return terms.filter((term, k) => k <= 1 || term > NEGLIGIBLE_TERM * valleyGain);
}

function filteredBy(
  input: Signal,
  key: unknown[],
  gainOf: (frequencyHz: number) => number,
  sampleRateHz: number,
): Signal {
  const design = (): ReturnType<typeof kernelOf> =>
    kernelOf((hz) => ({ gain: gainOf(hz), phaseRad: 0 }), sampleRateHz);
  return convolvedFromZero(input, () => keptKernel([...key, sampleRateHz], design), input.frames);
}

function moving(step: Ripple, input: Signal, terms: number[], sampleRateHz: number): Signal {
  const { cyclesPerOctave, referenceHz, rateHz } = step;
  const startRad = degToRad(step.phaseDeg) - Math.PI / 2;
  const filteredPairs = range(1, terms.length).map((k) =>
    [Math.cos, Math.sin].map((wave) => {
      const key = [wave.name, k * cyclesPerOctave, referenceHz];
      return filteredBy(input, key, (hz) => wave(k * spectralPhaseRad(step, hz)), sampleRateHz);
    }),
  );
  return {
    frames: input.frames,
    fill(out, start) {
      input.fill(out, start);
      scale(out, terms[0]);
      for (const [index, pair] of filteredPairs.entries()) {
        const k = index + 1;
        const [cosines, sines] = pair.map(({ fill }) => samplesOf(fill, start, out.length));
        for (let i = 0; i < out.length; i++) {
          const angleRad = k * (phaseAtFrameRad(start + i, rateHz / sampleRateHz) + startRad);
          out[i] += terms[k] * (Math.cos(angleRad) * cosines[i] - Math.sin(angleRad) * sines[i]);
        }
      }
    },
  };
}

/** Gives each frequency an envelope that is sinusoidal in dB, over time and over log frequency. It keeps the level. */
export function ripple(step: Ripple, input: Signal, context: StepContext): StepResult {
  const { sampleRateHz } = context;
  const { cyclesPerOctave, depthDb, rateHz, phaseDeg, referenceHz } = step;
  const terms = termsOf(step);
  const startGainAt = (hz: number): number => gainAt(step, degToRad(phaseDeg) + spectralPhaseRad(step, hz));
  const rippled =
    rateHz === 0
      ? filteredBy(input, [step], startGainAt, sampleRateHz)
      : keepingRecentBlocks(moving(step, input, terms, sampleRateHz), BLOCK_FRAMES, 4);
  const { output, getGain } = atLevelOf(input, rippled, context);
  return {
    output,
    description:
      `given a ripple that is sinusoidal in dB, with ${cyclesPerOctave} cycles per octave, a rate of ${rateHz} Hz, ` +
      `${depthDb} dB from peak to valley and a starting phase of ${phaseDeg}° at ${referenceHz} Hz, at the same level`,
    curve: () => ({ unit: 'dB', valueAt: (hz) => gainToDb(getGain() * startGainAt(hz)) }),
    warnings() {
      // Term k is a pair of echoes, k·density/(f·ln 2) seconds before and after the sound.
      const longestEchoS = ringingFrames(sampleRateHz) / 2 / sampleRateHz;
      const lowestHz = ((terms.length - 1) * Math.abs(cyclesPerOctave)) / (Math.LN2 * longestEchoS);
      const spectra = [context.measureStart(input).spectrum];
      const isResolved =
        powerIn(spectra, (hz) => hz < lowestHz) <= NEGLIGIBLE_UNRESOLVED_SHARE * powerIn(spectra);
      return isResolved
        ? []
        : [`Below ${formatNumber(lowestHz, 0)} Hz the filter cannot follow so dense a ripple.`];
    },
  };
}
