// What a task declares about itself. Its trials are made by a class in main/experiment/tasks/.
import type { z } from 'zod';
import type { ResponseForm } from '../listener/responses';

/** What a procedure may need from a task, and why it cannot do without. */
export const NEEDS = {
  'single-trials': 'it needs an answer that stands for itself on each trial',
  score: 'it needs an answer to score on each trial',
  'scored-parts': 'it moves by the share of an answer that was right',
  'known-chance': 'it must know the chance of a right guess',
  'yes-or-no': 'it moves after a yes or a no',
  'value-steps': 'the listener sets the value, and no answer is scored',
};
export type Need = keyof typeof NEEDS;

/** The fields that every experiment with trials has, and that some tasks leave unused. */
export const OPTIONAL_TRIAL_FIELDS = ['target', 'reference', 'gapMs', 'feedback'] as const;

/** A word of the listener's window. `label` says where the listener sees it. */
export interface Word {
  text: string;
  label: string;
}

export interface TaskDefinition<Settings extends z.ZodRawShape = z.ZodRawShape, Key extends string = string> {
  label: string;
  /** Its own fields in an experiment. Each needs a default, which must never change. */
  settings: Settings;
  /** What those fields are called in a sentence. */
  settingLabels: Record<keyof Settings, string>;
  /** What they are when the user chooses this task, if that is not their default. */
  initialSettings?: Partial<z.input<z.ZodObject<Settings>>>;
  uses: readonly (typeof OPTIONAL_TRIAL_FIELDS)[number][];
  /** The first is the question. An experiment can replace each, so no two tasks may share a key. */
  words: Record<Key, Word>;
  /** A procedure can run the task if its need is among these. */
  offers: readonly Need[];
  /** If it offers a score: what the share of right answers is called, and what an answer that is not right is. */
  score?: { label: string; zeroLabel: string; hasRightAnswer: boolean };
  /** True if a higher response means more of what is asked about, so that a track can stop at one. */
  isOrdered?: boolean;
  /** What the value that a procedure finds is called, if it is no threshold. */
  resultLabel?: string;
  /** A button's `keys` are those that it has beside its digit and its button on a gamepad. */
  responseForm(settings: z.output<z.ZodObject<Settings>>, words: Record<Key, string>): ResponseForm;
}

/** Returns the definition, with the types of its settings and words. */
export function defineTask<Settings extends z.ZodRawShape, Key extends string>(
  definition: TaskDefinition<Settings, Key>,
): TaskDefinition<Settings, Key> {
  return definition;
}

export const RIGHT_OR_WRONG = { label: 'Correct', zeroLabel: 'wrong', hasRightAnswer: true };
