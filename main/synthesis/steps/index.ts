import type { Step, StepOf, StepType } from '../../../shared/model/stimuli/steps';
import type { Signal } from '../../dsp/signal';
import { band } from './band';
import { gains } from './gains';
import { groupDelay } from './group-delay';
import { hrtf } from './hrtf';
import { impulseResponse } from './impulse-response';
import { matchSpectrum } from './match-spectrum';
import { modulate } from './modulate';
import { reverse } from './reverse';
import { ripple } from './ripple';
import type { StepContext, StepResult } from './step';
import { vocoder } from './vocoder';

type Apply<S> = (step: S, input: Signal, context: StepContext) => StepResult;

const STEPS: { [T in StepType]: Apply<StepOf<T>> } = {
  gains,
  band,
  'match-spectrum': matchSpectrum,
  'group-delay': groupDelay,
  'impulse-response': impulseResponse,
  hrtf,
  vocoder,
  modulate,
  ripple,
  reverse,
};

/** Applies a step to the signal of one ear. Throws a Refusal if the step cannot be made. */
export function applyStep(step: Step, input: Signal, context: StepContext): StepResult {
  return (STEPS[step.type] as Apply<Step>)(step, input, context);
}
