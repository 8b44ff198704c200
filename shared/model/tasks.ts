// What the window needs to know about each task: its fields, its question and its answer buttons.
import type { Experiment, TaskName, TrialExperiment } from './experiment';
import { wordsOf, type WordKey } from './listener-words';

/** The fields of an experiment that only some tasks use. */
export const TASK_FIELDS = [
  'target',
  'reference',
  'intervals',
  'cues',
  'catchProportion',
  'choices',
  'gapMs',
  'feedback',
] as const;

interface TaskInfo {
  label: string;
  fields: readonly (typeof TASK_FIELDS)[number][];
  question: WordKey;
  /** The words on its buttons. Null if the buttons are the intervals, or the experiment's own choices. */
  answerWords: readonly WordKey[] | null;
  /** A further usual key for each of those buttons, if it has one. */
  answerKeys?: readonly (string | null)[];
  /** Whether the listener answers by choosing an interval, whose light is then its button. */
  choosesInterval: boolean;
  /** What the share of answers that count as 1 is called, on a plot's axis. */
  scoreLabel: string;
  /** What the value that a procedure finds is called, if it is no threshold. */
  resultLabel?: string;
}

export const TASKS: Record<TaskName, TaskInfo> = {
  'forced-choice': {
    label: 'Forced choice',
    fields: ['target', 'reference', 'intervals', 'cues', 'gapMs', 'feedback'],
    question: 'whichInterval',
    answerWords: null,
    choosesInterval: true,
    scoreLabel: 'Correct',
  },
  'yes-no': {
    label: 'Yes or no',
    fields: ['target', 'reference', 'catchProportion', 'feedback'],
    question: 'heardIt',
    answerWords: ['yes', 'no'],
    choosesInterval: false,
    scoreLabel: 'Hits',
  },
  'same-different': {
    label: 'Same or different',
    fields: ['target', 'reference', 'gapMs', 'feedback'],
    question: 'sameOrDifferent',
    answerWords: ['same', 'different'],
    choosesInterval: false,
    scoreLabel: 'Correct',
  },
  identification: {
    label: 'Identification',
    fields: ['choices', 'feedback'],
    question: 'whichChoice',
    answerWords: null,
    choosesInterval: false,
    scoreLabel: 'Correct',
  },
  comparison: {
    label: 'Comparison',
    fields: ['target', 'reference', 'gapMs'],
    question: 'whichIsMore',
    answerWords: null,
    choosesInterval: true,
    scoreLabel: 'Target chosen',
    resultLabel: 'Match',
  },
  adjustment: {
    label: 'Adjustment',
    fields: ['target', 'reference', 'gapMs'],
    question: 'adjust',
    answerWords: ['muchLess', 'less', 'again', 'more', 'muchMore', 'accept'],
    answerKeys: ['ArrowDown', 'ArrowLeft', null, 'ArrowRight', 'ArrowUp', null],
    choosesInterval: false,
    scoreLabel: '',
    resultLabel: 'Match',
  },
};

export interface AnswerButton {
  /** The number that is logged, from 1. */
  answer: number;
  label: string;
  /** KeyboardEvent codes, and "Gamepad" with a button's number. */
  keys: string[];
}

function labelsOf(experiment: TrialExperiment): Map<number, string> {
  const { task, intervals, cues, choices } = experiment;
  const { answerWords, choosesInterval, fields } = TASKS[task];
  const words = wordsOf(experiment);
  let labels = answerWords?.map((key) => words[key]) ?? choices.map(({ label }) => label);
  if (choosesInterval) {
    const length = fields.includes('intervals') ? intervals : 2;
    labels = Array.from({ length }, (_, i) => String(i + 1));
  }
  const byAnswer = new Map(labels.map((label, i) => [i + 1, label]));
  if (fields.includes('cues')) for (const cue of cues) byAnswer.delete(cue);
  return byAnswer;
}

/** Returns the assigned key, and the usual ones unless they are assigned to something else. */
function keysOf({ keys }: Experiment, purpose: string, usualKeys: string[]): string[] {
  const assigned = Object.values(keys);
  const free = usualKeys.filter((key) => !assigned.includes(key));
  return Object.hasOwn(keys, purpose) ? [keys[purpose], ...free] : free;
}

/** Returns the answers that the listener can give. Unless keys are assigned, they are the digits, and the gamepad's buttons in order. */
export function answerButtons(experiment: TrialExperiment): AnswerButton[] {
  return [...labelsOf(experiment)].map(([answer, label], index) => {
    const digits = answer <= 9 ? [`Digit${answer}`, `Numpad${answer}`] : [];
    const ofTask = TASKS[experiment.task].answerKeys?.[index] ?? [];
    return {
      answer,
      label,
      keys: keysOf(experiment, String(answer), [digits, ofTask, `Gamepad${index}`].flat()),
    };
  });
}

/** Returns the keys that go on after the instructions or a break. They may be answer keys too. */
export function continueKeys({ keys }: Experiment): string[] {
  const usualKeys = ['Space', 'Enter', 'NumpadEnter', 'Gamepad0', 'Gamepad9'];
  return Object.hasOwn(keys, 'continue') ? [keys.continue, ...usualKeys] : usualKeys;
}
