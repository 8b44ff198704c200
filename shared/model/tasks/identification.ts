import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { choiceOf } from '../listener/responses';
import { nameSchema } from '../stimuli/stimulus';
import { defineTask, RIGHT_OR_WRONG } from './definition';

export const identification = defineTask({
  label: 'Identification',
  settings: {
    choices: z
      .array(z.strictObject({ label: nameSchema, stimulus: nameSchema }))
      .max(LIMITS.answers)
      .default([]),
  },
  settingLabels: { choices: 'the choices' },
  uses: ['feedback'],
  words: { whichChoice: { text: 'Which was it?', label: 'Identification question' } },
  offers: ['single-trials', 'score', 'known-chance'],
  score: RIGHT_OR_WRONG,
  responseForm: ({ choices }) => choiceOf(choices.map(({ label }) => label)),
});
