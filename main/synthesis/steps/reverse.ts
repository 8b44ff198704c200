import type { StepOf } from '../../../shared/model/stimuli/steps';
import type { Signal } from '../../dsp/signal';
import type { StepResult } from './step';

/** Plays the input backwards. It must have an end. */
export function reverse(_step: StepOf<'reverse'>, input: Signal): StepResult {
  const { frames } = input;
  const output: Signal = {
    frames,
    fill(out, start) {
      input.fill(out, frames - start - out.length);
      out.reverse();
    },
  };
  return { output, description: 'reversed in time' };
}
