import { z } from 'zod';
import { TASK_WORDS, TASKS, type TaskName } from '../tasks';

/** These are shown only in a study, so an experiment has no use for its own. */
export const STUDY_WORDS = {
  nextStep: { text: 'One moment, please…', label: 'Between two steps' },
  send: { text: 'Go on', label: 'Button under a form' },
  agree: { text: 'Yes', label: 'Consent is given' },
  disagree: { text: 'No', label: 'Consent is not given' },
  optional: { text: 'optional', label: 'Beside an optional field' },
  answerNeeded: { text: 'Please answer this', label: 'An answer is missing' },
  numberNeeded: { text: 'Please enter a number', label: 'A number is missing or out of range' },
};

/** Every word that the listener's window shows, apart from the instructions and the labels of choices. */
export const WORDS = {
  title: { text: 'Listener – Sweepbench', label: 'Window’s title' },
  listen: { text: 'Listen…', label: 'During the sound' },
  right: { text: 'Right', label: 'After a right answer' },
  wrong: { text: 'Wrong', label: 'After a wrong answer' },
  start: { text: 'Start (Space)', label: 'Start button' },
  goOn: { text: 'Go on (Space)', label: 'Continue button' },
  stop: { text: 'Stop (Esc)', label: 'Stop button' },
  fullScreen: { text: 'Full screen', label: 'Full-screen button' },
  progress: { text: 'Progress', label: 'Progress bar' },
  afterPractice: {
    text: 'That was the practice. The real trials begin when you are ready.',
    label: 'After the practice',
  },
  afterBlock: { text: 'That block is done. Rest as long as you like.', label: 'After a block' },
  rest: { text: 'Time for a break. Rest as long as you like.', label: 'In a break' },
  afterPause: { text: 'Go on when you are ready.', label: 'After a pause' },
  idle: { text: 'Please wait for the experimenter.', label: 'Before the run' },
  paused: { text: 'Paused. Please wait for the experimenter.', label: 'While paused' },
  over: { text: 'That is all. Thank you!', label: 'At the end' },
  ...TASK_WORDS,
  ...STUDY_WORDS,
};

export type WordKey = keyof typeof WORDS;
export type Words = Record<WordKey, string>;
export const DEFAULT_WORDS = Object.fromEntries(
  Object.entries(WORDS).map(([key, { text }]) => [key, text]),
) as Words;
const wordKeySchema = z.enum(Object.keys(DEFAULT_WORDS) as WordKey[]);

/** The words that an experiment replaces. */
export const ownWordsSchema = z.partialRecord(wordKeySchema, z.string().max(2000));
export const wordsSchema = z.record(wordKeySchema, z.string());

/** Returns all the words of an experiment: its own, and the default for each that it does not replace. */
export function wordsOf({ words }: { words: Partial<Words> }): Words {
  return { ...DEFAULT_WORDS, ...words };
}

/** Returns the keys of a task's own words. The first is its question. */
export function wordKeysOf(task: TaskName): WordKey[] {
  return Object.keys(TASKS[task].words) as WordKey[];
}
