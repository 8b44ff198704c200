import { z } from 'zod';
import { choiceOf } from '../listener/responses';
import { defineTask } from './definition';

export const yesNo = defineTask({
  label: 'Yes or no',
  settings: {
    /** Null stands for 0.5 with constant stimuli, and for 0 with an adaptive procedure. */
    catchProportion: z.number().min(0).max(0.95).nullable().default(null),
  },
  settingLabels: { catchProportion: 'the catch proportion' },
  uses: ['target', 'reference', 'feedback'],
  words: {
    heardIt: { text: 'Did you hear it?', label: 'Yes-no question' },
    yes: { text: 'Yes', label: 'Yes button' },
    no: { text: 'No', label: 'No button' },
  },
  offers: ['single-trials', 'score', 'yes-or-no'],
  score: { label: 'Hits', zeroLabel: 'no', hasRightAnswer: true },
  responseForm: (_, { yes, no }) => choiceOf([yes, no]),
});
