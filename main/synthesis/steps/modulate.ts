import { mean, range, sum } from 'd3-array';
import type { StepOf } from '../../../shared/model/stimuli/steps';
import { lazy } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { dbToGain, degToRad, TWO_PI } from '../../../shared/util/units';
import { powerIn } from '../../dsp/frequency-domain';
import { waveform } from '../../dsp/harmonics';
import { samplesOf, type Fill, type Signal } from '../../dsp/signal';
import { requireBelowNyquist } from '../generators/generator';
import type { StepContext, StepResult } from './step';

type Modulate = StepOf<'modulate'>;
interface Envelope {
  fill: Fill;
  meanSquare: number;
  description: string;
}

const HIGHEST_TRANSPOSED_HZ = 2000;
/** The mean over this many points of a cycle is exact for the smooth exponential envelope. */
const POINTS_PER_CYCLE = 256;
/** Keeps a sample that lies exactly on an edge of a rectangle on the same side of it in every cycle. */
const EDGE_MARGIN_CYCLES = 1e-9;
const NEGLIGIBLE_FOLDED_SHARE = 0.01;

/** `valueAt` takes the share of its cycle that the envelope has passed. */
function periodic(
  { rateHz, phaseDeg }: Modulate,
  sampleRateHz: number,
  valueAt: (share: number) => number,
): Fill {
  return (out, start) => {
    for (let i = 0; i < out.length; i++) {
      const cycles = ((start + i) * rateHz) / sampleRateHz + phaseDeg / 360;
      out[i] = valueAt(cycles - Math.floor(cycles + EDGE_MARGIN_CYCLES));
    }
  };
}

/** A half-wave rectified sine is 1/π + ½·sin θ − (2/π)·Σ cos(nθ)/(n² − 1), over the even n. */
function transposed({ rateHz, phaseDeg }: Modulate, depth: number, sampleRateHz: number): Envelope {
  const count = Math.floor(HIGHEST_TRANSPOSED_HZ / rateHz + 1e-9);
  if (count === 0) {
    throw new Refusal(`A transposed envelope has no rate above ${HIGHEST_TRANSPOSED_HZ} Hz.`, {
      field: 'rateHz',
    });
  }
  const numbers = Float64Array.from(range(1, count + 1));
  const amplitudes = numbers.map(
    (n) => depth * (n === 1 ? 0.5 : ((1 - (n % 2)) * 2) / (Math.PI * (n * n - 1))),
  );
  const phasesRad = numbers.map((n) => n * degToRad(phaseDeg) - (n === 1 ? 0 : Math.PI / 2));
  const offset = 1 - depth + depth / Math.PI;
  const harmonics = lazy(() => waveform({ rateHz, first: 1, amplitudes, phasesRad }, sampleRateHz));
  return {
    fill(out, start) {
      harmonics()(out, start);
      for (let i = 0; i < out.length; i++) out[i] += offset;
    },
    meanSquare: offset ** 2 + sum(amplitudes, (amplitude) => amplitude ** 2) / 2,
    description: `a half-wave rectified sine without its harmonics above ${HIGHEST_TRANSPOSED_HZ} Hz, with a depth of ${depth}`,
  };
}

function exponential(step: Modulate, sampleRateHz: number): Envelope {
  const { depthDb } = step;
  if (depthDb === null) {
    throw new Refusal('Give its depth in dB, from peak to valley (depthDb).', { field: 'depthDb' });
  }
  const valueAt = (share: number): number => dbToGain((depthDb / 2) * Math.sin(TWO_PI * share));
  return {
    fill: periodic(step, sampleRateHz, valueAt),
    meanSquare: Number(mean(range(POINTS_PER_CYCLE), (i) => valueAt(i / POINTS_PER_CYCLE) ** 2)),
    description: `an envelope that is sinusoidal in dB, with ${depthDb} dB from peak to valley`,
  };
}

function envelopeOf(step: Modulate, sampleRateHz: number): Envelope {
  const { shape, duty } = step;
  if (shape === 'exponential') return exponential(step, sampleRateHz);
  if (step.depth === null && step.depthDb !== null) {
    throw new Refusal('Only the exponential shape takes a depth in dB. Give a depth from 0 to 1.', {
      field: 'depth',
    });
  }
  const depth = step.depth ?? 1;
  if (shape === 'transposed') return transposed(step, depth, sampleRateHz);
  if (shape === 'sine') {
    return {
      fill: periodic(step, sampleRateHz, (share) => 1 + depth * Math.sin(TWO_PI * share)),
      meanSquare: 1 + depth ** 2 / 2,
      description: `a sine envelope with a depth of ${depth}`,
    };
  }
  return {
    fill: periodic(step, sampleRateHz, (share) =>
      share < duty - EDGE_MARGIN_CYCLES ? 1 + depth : 1 - depth,
    ),
    meanSquare: duty * (1 + depth) ** 2 + (1 - duty) * (1 - depth) ** 2,
    description: `a rectangular envelope with a depth of ${depth} and a duty cycle of ${duty}`,
  };
}

/** Multiplies by an envelope whose RMS is 1. Throws a Refusal if the depth does not suit the shape. */
export function modulate(step: Modulate, input: Signal, context: StepContext): StepResult {
  const { sampleRateHz } = context;
  const { rateHz, phaseDeg } = step;
  requireBelowNyquist(rateHz, sampleRateHz, 'rateHz');
  const { fill, meanSquare, description } = envelopeOf(step, sampleRateHz);
  const gain = 1 / Math.sqrt(meanSquare);
  const output: Signal = {
    frames: input.frames,
    fill(out, start) {
      input.fill(out, start);
      const envelope = samplesOf(fill, start, out.length);
      for (let i = 0; i < out.length; i++) out[i] *= gain * envelope[i];
    },
  };
  return {
    output,
    description: `multiplied at ${rateHz} Hz by ${description} (starting phase ${phaseDeg}°, RMS 1)`,
    warnings() {
      const spectra = [context.measureStart(input).spectrum];
      const foldedPower = powerIn(spectra, (hz) => hz + rateHz > sampleRateHz / 2);
      const folds = foldedPower > NEGLIGIBLE_FOLDED_SHARE * powerIn(spectra);
      return folds
        ? ['Sidebands lie above the Nyquist frequency, and fold back. Limit the input’s band first.']
        : [];
    },
  };
}
