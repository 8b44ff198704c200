import { choiceOfInterval } from '../listener/responses';
import { defineTask } from './definition';

export const comparison = defineTask({
  label: 'Comparison',
  settings: {},
  settingLabels: {},
  uses: ['target', 'reference', 'gapMs'],
  words: { whichIsMore: { text: 'Which was louder?', label: 'Comparison question' } },
  offers: ['single-trials', 'score'],
  score: { label: 'Target chosen', zeroLabel: 'reference chosen', hasRightAnswer: false },
  resultLabel: 'Match',
  responseForm: () => choiceOfInterval(2),
});
