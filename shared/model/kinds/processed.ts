import { stepAddresses } from '../stimuli/step-fields';
import type { Processed } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const processed: KindDefinition<Processed> = {
  label: 'Processed',
  initialFields: { name: 'processed' },
  inputs: {
    namesOf: ({ input, steps }) => [input, ...steps.flatMap((step) => ('like' in step ? step.like : []))],
    heardOf: ({ input }) => [input],
    renamed: (stimulus, rename) => ({
      ...stimulus,
      input: rename(stimulus.input),
      steps: stimulus.steps.map((step) => ('like' in step ? { ...step, like: rename(step.like) } : step)),
    }),
  },
  isMeasured: true,
  bandHz: () => null,
  isFresh: ({ steps }) =>
    steps.some((step) => step.enabled && step.type === 'vocoder' && step.carrier === 'noise' && step.fresh),
  innerFields: ({ steps }, which) => stepAddresses(steps, which),
};
