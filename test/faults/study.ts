import { join } from 'node:path';
import { sessionOf, tone, writeJson } from '../support/project';
import { TONE_DIGITS, writeCorpus } from '../support/speech';

const pip = (name: string, frequencyHz: number) =>
  tone({ name, frequencyHz, levelDb: 60, durationMs: 5, rampMs: 0 });
const TRIAL = { target: 'a', gapMs: 5, pauseMs: 0, feedback: false };
const LEVEL = { ...TRIAL, vary: { stimulus: 'a', field: 'levelDb' } };
const GRID = { from: 20, to: 60, step: 4 };
const AUDIOGRAM = {
  ...LEVEL,
  procedure: 'hughson-westlake',
  task: 'yes-no',
  hughsonWestlake: { start: 40, min: 0, max: 70 },
};

/** The sounds and the runs are short, so that a case takes little time. */
const EXPERIMENTS = [
  { ...AUDIOGRAM, name: 'audiogram', catchProportion: 0 },
  { ...AUDIOGRAM, name: 'audiogram with catch trials', catchProportion: 0.2 },
  {
    ...LEVEL,
    name: 'staircase',
    procedure: 'staircase',
    intervals: 2,
    reference: 'b',
    background: 'noise',
    roveDb: 4,
    practiceTrials: 1,
    variables: [{ name: 'baseHz', formula: 'uniform(900, 1100)' }],
    set: [{ stimulus: 'b', field: 'frequencyHz', formula: 'baseHz' }],
    staircase: { start: 44, steps: [8], reversals: [2], min: 20, max: 60 },
  },
  {
    ...LEVEL,
    name: 'same-different',
    procedure: 'constant',
    task: 'same-different',
    reference: 'b',
    values: [40, 50],
    trialsPerValue: 4,
    breakEveryTrials: 3,
  },
  {
    ...LEVEL,
    name: 'identification',
    procedure: 'quest',
    task: 'identification',
    target: null,
    choices: [
      { label: 'A', stimulus: 'a' },
      { label: 'B', stimulus: 'b' },
    ],
    quest: { values: GRID, thresholds: GRID, slopes: [2, 4], trials: 8 },
  },
  {
    ...LEVEL,
    name: 'comparison',
    procedure: 'staircase',
    task: 'comparison',
    reference: 'b',
    interleave: true,
    staircase: { start: 44, down: 1, steps: [8], reversals: [2], min: 20, max: 60 },
    conditions: [{ name: 'above' }, { name: 'below', rules: { start: 36 } }],
  },
  {
    ...LEVEL,
    name: 'adjustment',
    procedure: 'adjust',
    reference: 'b',
    repeats: 2,
    adjust: { start: 40, min: 0, max: 70, startRange: 20 },
  },
  { name: 'playlist', procedure: 'playlist', counts: { a: 7, b: 2 }, order: 'shuffled', gapMs: 30 },
];

export const SPEECH_TEST = {
  ...TRIAL,
  name: 'speech',
  procedure: 'staircase',
  task: 'items',
  target: 'pair',
  ask: ['first', 'second'].map((pick) => ({ pick, label: 'digit' })),
  vary: { stimulus: 'digits', field: 'levelDb' },
  staircase: { start: 44, down: 1, steps: [8], trials: 5, min: 20, max: 60 },
};
/** A run draws more words than these, so a resumed one must know which it has used. */
const WORDS = TONE_DIGITS.slice(0, 4).map((word) => ({ ...word, ms: 10 }));
const SPEECH_STIMULI = [
  { name: 'digits', kind: 'corpus', path: 'digits/corpus.csv', referenceDbFs: -20, levelDb: 60, rampMs: 0 },
  { name: 'first', kind: 'pick', corpus: 'digits' },
  { name: 'second', kind: 'pick', corpus: 'digits', unlike: [{ pick: 'first', by: ['digit'] }] },
  { name: 'pair', kind: 'mix', parts: [{ stimulus: 'first' }, { stimulus: 'second', after: true }] },
];

export const EXPERIMENT_NAMES = [...EXPERIMENTS, SPEECH_TEST].map(({ name }) => name);
/**
 * A trial that a hung card interrupts is drawn anew, and the campaign's listener cannot hear. In these
 * experiments the draw does not change which button is right.
 */
export const CARD_EXPERIMENT_NAMES = ['audiogram', 'adjustment', 'playlist'];

export const STUDY = sessionOf(
  [pip('a', 1000), pip('b', 2000), { name: 'noise', kind: 'noise', spectrum: 'white', levelDb: 40 }],
  { version: 2, experiments: EXPERIMENTS },
);

/**
 * Writes the study with its speech test, and returns its path. The recordings are written anew, so that the
 * product's disk operations do not depend on what it remembers from an earlier case.
 */
export function writeStudyWithSpeech(folder: string, name: string) {
  writeCorpus(join(folder, 'digits'), WORDS);
  const stimuli = [...STUDY.stimuli, ...SPEECH_STIMULI];
  const session = sessionOf(stimuli, { version: 3, experiments: [...EXPERIMENTS, SPEECH_TEST] });
  return writeJson(folder, `${name}.sweepbench`, session);
}
