import { bisectRight, cumsum } from 'd3-array';
import type { StepOf } from '../../../shared/model/stimuli/steps';
import { msToFrames, TWO_PI } from '../../../shared/util/units';
import type { Kernel } from '../../dsp/convolution';
import { interpolateAt } from '../../dsp/interpolation';
import { kernelOf } from '../../dsp/kernels';
import type { Signal } from '../../dsp/signal';
import {
  convolvedFromZero,
  curveOfKernel,
  cutRingingWarnings,
  framesWithTail,
  keptKernel,
  sortedPoints,
} from './filtering';
import type { StepContext, StepResult } from './step';

/** The phase at the Nyquist frequency must be a multiple of π. It is bent to one within this share of the band. */
const BENT_SHARE = 0.04;
/** The tail ends where less than this share of the energy is left: −100 dB. */
const NEGLIGIBLE_TAIL = 1e-10;
const GAIN_TOLERANCE_DB = 0.1;

/** Returns the integral of the delay from 0 Hz on, as a phase. */
function phaseFunction(frequenciesHz: number[], delaysMs: number[]): (frequencyHz: number) => number {
  const radBetween = (fromHz: number, toHz: number): number => {
    const meanMs = interpolateAt(frequenciesHz, delaysMs, (fromHz + toHz) / 2);
    return (-TWO_PI * (toHz - fromHz) * meanMs) / 1000;
  };
  const cornersHz = [0, ...frequenciesHz];
  const cornersRad = cumsum(cornersHz, (hz, i) => radBetween(cornersHz[Math.max(0, i - 1)], hz));
  return (hz) => {
    const corner = bisectRight(cornersHz, hz) - 1;
    return cornersRad[corner] + radBetween(cornersHz[corner], hz);
  };
}

function allPass(frequenciesHz: number[], delaysMs: number[], sampleRateHz: number): Kernel {
  const nyquistHz = sampleRateHz / 2;
  const phaseAt = phaseFunction(frequenciesHz, delaysMs);
  const bendRad = Math.PI * Math.round(phaseAt(nyquistHz) / Math.PI) - phaseAt(nyquistHz);
  const bendAt = (hz: number): number => {
    const share = Math.max(0, 1 - (1 - hz / nyquistHz) / BENT_SHARE);
    return bendRad * Math.sin((Math.PI / 2) * share) ** 2;
  };
  const longestFrames = msToFrames(Math.max(...delaysMs), sampleRateHz);
  const { samples, leadFrames } = kernelOf(
    (hz) => ({ gain: 1, phaseRad: phaseAt(hz) + bendAt(hz) }),
    sampleRateHz,
    longestFrames,
  );
  let end = samples.length;
  for (let energy = 0; end > leadFrames + 1; end--) {
    energy += samples[end - 1] ** 2;
    if (energy > NEGLIGIBLE_TAIL) break;
  }
  return { samples: samples.subarray(0, end), leadFrames };
}

/** An all-pass filter. Its delay is interpolated over linear frequency, and held beyond the ends. */
export function groupDelay(
  step: StepOf<'group-delay'>,
  input: Signal,
  { sampleRateHz }: StepContext,
): StepResult {
  const points = sortedPoints(step.points);
  const frequenciesHz = points.map((point) => point.frequencyHz);
  const delaysMs = points.map((point) => point.delayMs);
  const kernel = keptKernel([points, sampleRateHz], () => allPass(frequenciesHz, delaysMs, sampleRateHz));
  const frames = framesWithTail(input, kernel);
  const listed = points.map(({ frequencyHz, delayMs }) => `${delayMs} ms at ${frequencyHz} Hz`);
  return {
    output: convolvedFromZero(input, () => kernel, frames),
    description: `passed through an all-pass filter with group delays of ${listed.join(', ')}, interpolated linearly`,
    curve: () => ({ unit: 'ms', valueAt: (hz) => interpolateAt(frequenciesHz, delaysMs, hz) }),
    warnings() {
      const { valueAt } = curveOfKernel(kernel, sampleRateHz);
      const missedHz = frequenciesHz.find((hz) => Math.abs(valueAt(hz)) > GAIN_TOLERANCE_DB);
      if (missedHz === undefined) return cutRingingWarnings(input, kernel, frames, sampleRateHz);
      return [
        `The filter cannot follow so steep a change of delay, and changes the level near ${missedHz} Hz.`,
      ];
    },
  };
}
