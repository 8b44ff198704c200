import { z } from 'zod';

/** Every word that the listener's window shows, apart from the instructions and the labels of choices. */
export const DEFAULT_WORDS = {
  title: 'Listener – Sweepbench',
  listen: 'Listen…',
  whichInterval: 'Which one?',
  heardIt: 'Did you hear it?',
  sameOrDifferent: 'Were they the same?',
  whichChoice: 'Which was it?',
  whichIsMore: 'Which was louder?',
  adjust: 'Adjust the last sound, then accept.',
  yes: 'Yes',
  no: 'No',
  same: 'Same',
  different: 'Different',
  muchLess: 'Much less',
  less: 'Less',
  again: 'Hear again',
  more: 'More',
  muchMore: 'Much more',
  accept: 'Accept',
  right: 'Right',
  wrong: 'Wrong',
  start: 'Start (Space)',
  goOn: 'Go on (Space)',
  stop: 'Stop (Esc)',
  fullScreen: 'Full screen',
  progress: 'Progress',
  afterPractice: 'That was the practice. The real trials begin when you are ready.',
  afterBlock: 'That block is done. Rest as long as you like.',
  rest: 'Time for a break. Rest as long as you like.',
  afterPause: 'Go on when you are ready.',
  idle: 'Please wait for the experimenter.',
  paused: 'Paused. Please wait for the experimenter.',
  over: 'That is all. Thank you!',
};

export type WordKey = keyof typeof DEFAULT_WORDS;
export type Words = Record<WordKey, string>;
const wordKeySchema = z.enum(Object.keys(DEFAULT_WORDS) as WordKey[]);

/** The words that an experiment replaces. */
export const ownWordsSchema = z.partialRecord(wordKeySchema, z.string().max(2000));
export const wordsSchema = z.record(wordKeySchema, z.string());

/** Returns all the words of an experiment: its own, and the default for each that it does not replace. */
export function wordsOf({ words }: { words: Partial<Words> }): Words {
  return { ...DEFAULT_WORDS, ...words };
}
