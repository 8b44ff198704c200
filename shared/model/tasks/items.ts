import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { labelNameSchema } from '../stimuli/pick';
import { nameSchema } from '../stimuli/value-schemas';
import { defineTask, RIGHT_OR_WRONG } from './definition';

export const items = defineTask({
  label: 'Report the items (speech)',
  settings: {
    /** Each entry is one thing to report: a label of the item that a pick has drawn. */
    ask: z
      .array(z.strictObject({ pick: nameSchema, label: labelNameSchema }))
      .max(LIMITS.pickRules)
      .default([]),
    entry: z.enum(['buttons', 'typed', 'experimenter']).default('buttons'),
    /** Whether a trial counts as right only if all of it is, or by the share that was right. */
    scoring: z.enum(['all', 'each']).default('all'),
  },
  settingLabels: { ask: 'what is asked', entry: 'the way of answering', scoring: 'the scoring' },
  uses: ['target', 'feedback'],
  words: {
    whatWasIt: { text: 'What did you hear?', label: 'Question about the items' },
    sayIt: { text: 'Please say what you heard.', label: 'Request to answer aloud' },
    confirm: { text: 'OK (Enter)', label: 'Button that confirms the answer' },
    erase: { text: 'Delete', label: 'Button that takes back an entry' },
  },
  offers: ['single-trials', 'score', 'scored-parts'],
  score: { ...RIGHT_OR_WRONG, zeroLabel: 'not all right' },
  resultLabel: 'Speech reception threshold',
  // The options of the buttons are in the pools, so the task's class adds them.
  responseForm({ ask, entry }) {
    if (entry === 'buttons') return { kind: 'sequence', options: ask.map(() => []) };
    return { kind: entry === 'typed' ? 'typed' : 'spoken', entries: ask.length };
  },
});
