import { sessionOf, tone } from '../support/project';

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

/** Every procedure and every task. The sounds and the runs are short, so that a case takes little time. */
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

export const EXPERIMENT_NAMES = EXPERIMENTS.map(({ name }) => name);
/**
 * A trial that a hung card interrupts is drawn anew, and the campaign's listener cannot hear. In these
 * experiments the draw does not change which button is right.
 */
export const CARD_EXPERIMENT_NAMES = ['audiogram', 'adjustment', 'playlist'];

export const STUDY = sessionOf(
  [pip('a', 1000), pip('b', 2000), { name: 'noise', kind: 'noise', spectrum: 'white', levelDb: 40 }],
  { version: 2, experiments: EXPERIMENTS },
);
