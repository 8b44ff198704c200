import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { choiceOfInterval } from '../listener/responses';
import { defineTask, RIGHT_OR_WRONG } from './definition';

export const forcedChoice = defineTask({
  label: 'Forced choice',
  settings: {
    intervals: z.int().min(2).max(LIMITS.intervals).default(2),
    /** The intervals, from 1, that always hold the reference and cannot be chosen. */
    cues: z.array(z.int().min(1).max(LIMITS.intervals)).max(LIMITS.intervals).default([]),
  },
  settingLabels: { intervals: 'the number of intervals', cues: 'the cues' },
  uses: ['target', 'reference', 'gapMs', 'feedback'],
  words: { whichInterval: { text: 'Which one?', label: 'Forced-choice question' } },
  offers: ['single-trials', 'score', 'known-chance'],
  score: RIGHT_OR_WRONG,
  responseForm: ({ intervals, cues }) => choiceOfInterval(intervals, cues),
});
