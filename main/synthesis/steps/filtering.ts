// What the steps that filter have in common.
import { LRUCache } from 'lru-cache';
import { cached, lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { dbToGain, formatNumber, gainToDb, msToFrames } from '../../../shared/util/units';
import { convolution, gainOfKernel, type Kernel } from '../../dsp/convolution';
import { kernelOf } from '../../dsp/kernels';
import { read, scale, sumOfSquares, type Signal } from '../../dsp/signal';
import type { StepContext, StepCurve, StepResult } from './step';

const FOLLOWING_TOLERANCE_DB = 0.5;
/** What lies this far below the filter's highest gain is not heard beside it. */
const RELEVANT_RANGE_DB = 100;
/** Ringing that is cut off gets a warning if it has more than this share of the energy: −30 dB. */
const NEGLIGIBLE_CUT_SHARE = 1e-3;

/** Most runs use the same filters in every trial. */
const recentKernels = new LRUCache<string, Kernel>({ max: 48 });

/** Returns the kernel that `make` gives. `key` must hold all that it depends on. */
export function keptKernel(key: unknown[], make: () => Kernel): Kernel {
  return cached(recentKernels, JSON.stringify(key), make);
}

/** Returns the points from the lowest frequency up. Throws a Refusal if two have the same frequency. */
export function sortedPoints<T extends { frequencyHz: number }>(points: readonly T[]): T[] {
  const sorted = points.toSorted((a, b) => a.frequencyHz - b.frequencyHz);
  const repeated = sorted.find((point, i) => point.frequencyHz === sorted[i - 1]?.frequencyHz);
  if (repeated) throw new Refusal(`It has ${repeated.frequencyHz} Hz twice. Remove one.`);
  return sorted;
}

/** Returns the first `frames` of the convolution, from time 0 on. The kernel is made when they are first read. */
export function convolvedFromZero(input: Signal, getKernel: () => Kernel, frames: number): Signal {
  const whole = lazy(() => ({ signal: convolution(input, getKernel()), leadFrames: getKernel().leadFrames }));
  return { frames, fill: (out, start) => whole().signal.fill(out, start + whole().leadFrames) };
}

/** Returns the length of a convolution from time 0 to the end of its tail. */
export function framesWithTail(input: Signal, { samples, leadFrames }: Kernel): number {
  return input.frames + samples.length - 1 - leadFrames;
}

export function curveOfKernel(kernel: Kernel, sampleRateHz: number): StepCurve {
  const gainAt = gainOfKernel(kernel, sampleRateHz);
  return { unit: 'dB', valueAt: (frequencyHz) => gainToDb(gainAt(frequencyHz)) };
}

export function withGain({ unit, valueAt }: StepCurve, gain: number): StepCurve {
  return { unit, valueAt: (hz) => valueAt(hz) + gainToDb(gain) };
}

/** Warns if much of a filter's ringing lies outside the `frames` that are kept. A long sound is not tried. */
export function cutRingingWarnings(
  input: Signal,
  kernel: Kernel,
  frames: number,
  sampleRateHz: number,
): string[] {
  if (input.frames > msToFrames(LIMITS.measuredSoundMs, sampleRateHz)) return [];
  const whole = convolution(input, kernel);
  const samples = read(whole, 0, whole.frames);
  const kept = samples.subarray(kernel.leadFrames, kernel.leadFrames + frames);
  const cutShare = 1 - sumOfSquares(kept) / sumOfSquares(samples);
  if (!(cutShare > NEGLIGIBLE_CUT_SHARE)) return [];
  return [
    `The filter rings past the ends of the sound, and ${formatNumber(100 * cutShare)} % of the energy is cut off there. ` +
      'That spreads the spectrum. Give the input longer ramps, or put it into a mix with a later onset.',
  ];
}

/** A filter with no delay. `checkedHz` are the frequencies at which it is compared with `gainDbAt`. */
export interface GainCurve {
  key: unknown;
  gainDbAt(frequencyHz: number): number;
  checkedHz: number[];
}

function followingWarnings(
  { gainDbAt, checkedHz }: GainCurve,
  realised: StepCurve,
  sampleRateHz: number,
): string[] {
  const playableHz = checkedHz.filter((hz) => hz < sampleRateHz / 2);
  const floorDb = Math.max(...playableHz.map(gainDbAt)) - RELEVANT_RANGE_DB;
  const errorAt = (hz: number): number =>
    Math.max(floorDb, realised.valueAt(hz)) - Math.max(floorDb, gainDbAt(hz));
  const [worstHz] = playableHz.toSorted((a, b) => Math.abs(errorAt(b)) - Math.abs(errorAt(a)));
  if (!(Math.abs(errorAt(worstHz)) > FOLLOWING_TOLERANCE_DB)) return [];
  return [
    `The filter cannot follow so steep a curve. At ${formatNumber(worstHz)} Hz its gain is ` +
      `${formatNumber(realised.valueAt(worstHz))} dB, and not ${formatNumber(gainDbAt(worstHz))} dB.`,
  ];
}

/** Applies a gain at each frequency, and keeps the input's length and timing. */
export function filteredWithNoDelay(
  input: Signal,
  gains: GainCurve,
  sampleRateHz: number,
): Required<Pick<StepResult, 'output' | 'curve' | 'warnings'>> {
  const design = (): Kernel =>
    kernelOf((hz) => ({ gain: dbToGain(gains.gainDbAt(hz)), phaseRad: 0 }), sampleRateHz);
  const getKernel = lazy(() => keptKernel([gains.key, sampleRateHz], design));
  const curve = (): StepCurve => curveOfKernel(getKernel(), sampleRateHz);
  return {
    output: convolvedFromZero(input, getKernel, input.frames),
    curve,
    warnings: () => [
      ...followingWarnings(gains, curve(), sampleRateHz),
      ...cutRingingWarnings(input, getKernel(), input.frames, sampleRateHz),
    ],
  };
}

/** Returns `changed` at the RMS of `input`, and a function that gives the gain that this takes. */
export function atLevelOf(
  input: Signal,
  changed: Signal,
  context: StepContext,
): { output: Signal; getGain(): number } {
  const [before, after] = [input, changed].map((signal) => context.measure(signal));
  const getGain = (): number => (after.level.rms > 0 ? before.level.rms / after.level.rms : 0);
  const output: Signal = {
    frames: changed.frames,
    fill(out, start) {
      const gain = getGain();
      changed.fill(out, start);
      scale(out, gain);
    },
  };
  return { output, getGain };
}
