import { choiceOf } from '../listener/responses';
import { defineTask, RIGHT_OR_WRONG } from './definition';

export const sameDifferent = defineTask({
  label: 'Same or different',
  settings: {},
  settingLabels: {},
  uses: ['target', 'reference', 'gapMs', 'feedback'],
  words: {
    sameOrDifferent: { text: 'Were they the same?', label: 'Same-different question' },
    same: { text: 'Same', label: 'Same button' },
    different: { text: 'Different', label: 'Different button' },
  },
  offers: ['single-trials', 'score', 'known-chance'],
  score: RIGHT_OR_WRONG,
  responseForm: (_, { same, different }) => choiceOf([same, different]),
});
