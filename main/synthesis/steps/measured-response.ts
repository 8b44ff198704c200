// What the steps that convolve with a file have in common.
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { framesToMs } from '../../../shared/util/units';
import type { Kernel } from '../../dsp/convolution';
import { kernelAtRate } from '../../dsp/kernels';
import { peak, type Signal } from '../../dsp/signal';
import { requireRateUsable, type SoundFileData } from '../generators/sound-file';
import { convolvedFromZero, curveOfKernel, cutRingingWarnings, framesWithTail } from './filtering';
import type { StepContext, StepResult } from './step';

const kernels = new WeakMap<Signal, Map<number, Kernel>>();

/** Says, for a Methods paragraph, that the file's sample rate was converted. It is empty if it was not. */
export function conversionNote(file: SoundFileData, sampleRateHz: number): string {
  return file.sampleRateHz === sampleRateHz ? '' : ` (converted from ${file.sampleRateHz} Hz)`;
}

/** Convolves with one channel of a file. Throws a Refusal if that is too long, or at a rate that may not be converted. */
export function convolvedWithChannel(
  input: Signal,
  { file, channel, resample }: { file: SoundFileData; channel: number; resample: boolean },
  { sampleRateHz, ear }: StepContext,
): Omit<StepResult, 'description'> {
  const response = file.channels[channel];
  if (framesToMs(response.frames, file.sampleRateHz) > LIMITS.responseMs) {
    throw new Refusal(`The response is longer than the limit of ${LIMITS.responseMs / 1000} s.`, {
      field: 'path',
    });
  }
  requireRateUsable(file, resample, sampleRateHz);
  const byRate = cached(kernels, response, () => new Map<number, Kernel>());
  const kernel = cached(byRate, sampleRateHz, () => kernelAtRate(response, file.sampleRateHz, sampleRateHz));
  const frames = framesWithTail(input, kernel);
  return {
    output: convolvedFromZero(input, () => kernel, frames),
    dependsOnEar: file.channels.length > 1,
    curve: () => curveOfKernel(kernel, sampleRateHz),
    warnings() {
      if (peak(kernel.samples) === 0) return [`The response is silent in the ${ear} ear.`];
      return kernel.leadFrames > 0 ? cutRingingWarnings(input, kernel, frames, sampleRateHz) : [];
    },
  };
}
