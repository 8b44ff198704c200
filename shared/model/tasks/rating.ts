import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { choiceOf } from '../listener/responses';
import { defineTask } from './definition';

/** With `min` and `max` it is a slider. Otherwise it is a row of buttons, one for each label. */
const scaleSchema = z.strictObject({
  labels: z.array(z.string().max(LIMITS.nameLength)).max(LIMITS.answers).default([]),
  min: z.number().optional(),
  max: z.number().optional(),
  step: z.number().positive().optional(),
});
export type Scale = z.infer<typeof scaleSchema>;

export const rating = defineTask({
  label: 'Rating',
  settings: { scale: scaleSchema.prefault({}) },
  settingLabels: { scale: 'the scale' },
  initialSettings: { scale: { labels: ['Very soft', 'Soft', 'Medium', 'Loud', 'Very loud'] } },
  uses: ['target', 'reference', 'gapMs'],
  words: { rateIt: { text: 'How would you rate it?', label: 'Rating question' } },
  offers: ['single-trials'],
  isOrdered: true,
  responseForm({ scale: { labels, min, max, step = 1 } }) {
    return min === undefined || max === undefined
      ? choiceOf(labels)
      : { kind: 'scale', min, max, step, labels };
  },
});
