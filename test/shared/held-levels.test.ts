import { describe, expect, it } from 'vitest';
import { doubtsAboutHeldLevels, withHeldLevelsShifted } from '../../shared/model/experiments/held-levels';
import { withItems } from '../../shared/model/experiments/numbered-items';
import { totalAboveLevelDb } from '../../shared/model/stimuli/total-level';
import { complex, tone } from '../support/project';
import { levelDbFs } from '../support/signal';
import { parsedSession, render, steady } from '../support/sounds';

const LEVEL = { stimulus: 'tone', field: 'levelDb' };
const PART_LEVEL = { stimulus: 'mix', field: 'parts.2.levelDb' };
const STIMULI = [
  tone(),
  complex(),
  {
    name: 'mix',
    kind: 'mix',
    parts: [{ stimulus: 'complex', levelDb: 50 }, { stimulus: 'tone', levelDb: 55 }, { stimulus: 'tone' }],
  },
];
const sessionWith = (experiment: object) =>
  parsedSession(STIMULI, { experiments: [{ name: 'x', target: 'mix', ...experiment }] });
const shifted = (experiment: object) =>
  withHeldLevelsShifted(sessionWith(experiment), new Map([['tone', -10]]));
const range = { start: 60, min: 0, max: 80 };
const grid = (from: number, to: number) => ({ from, to, step: 2 });

describe('the levels that are held for a stimulus', () => {
  it.each([
    [
      { procedure: 'constant', vary: LEVEL, values: [20, 30] },
      { values: [10, 20], trialsPerValue: 20 },
    ],
    [
      { procedure: 'constant', vary: { stimulus: 'complex', field: 'levelDb' }, values: [20] },
      { values: [20] },
    ],
    [
      { procedure: 'constant', vary: { stimulus: 'tone', field: 'frequencyHz' }, values: [20] },
      { values: [20] },
    ],
    [
      { procedure: 'adjust', vary: PART_LEVEL, adjust: { ...range, startRange: 6 } },
      { adjust: { start: 50, min: -10, max: 70, startRange: 6, largeStep: 5 } },
    ],
    [
      { procedure: 'hughson-westlake', vary: LEVEL, hughsonWestlake: range },
      { hughsonWestlake: { start: 50, min: -10, max: 70 } },
    ],
    [
      { procedure: 'quest', vary: LEVEL, quest: { values: grid(0, 80), thresholds: grid(20, 60) } },
      { quest: { values: grid(-10, 70), thresholds: grid(10, 50) } },
    ],
  ])('move with it in a procedure: case %#', (experiment, expected) => {
    expect(shifted(experiment).experiments[0]).toMatchObject(expected);
  });

  it('move with it in a mix and in a condition', () => {
    const set = [
      { ...PART_LEVEL, value: 40 },
      { stimulus: 'mix', field: 'parts.1.levelDb', value: 40 },
    ];
    const { stimuli, experiments } = shifted({
      procedure: 'adjust',
      vary: LEVEL,
      adjust: range,
      conditions: [{ name: 'c', set, rules: { start: 30, smallStep: 2 } }],
    });
    expect(stimuli[2].parts.map(({ levelDb }) => levelDb)).toEqual([50, 45, null]);
    expect(experiments[0].conditions).toMatchObject([
      { set: [{ value: 30 }, { value: 40 }], rules: { start: 20, smallStep: 2 } },
    ]);
  });

  it('are doubted if a formula sets them, or the experiment changes what the shift depends on', () => {
    const doubtsAbout = (fields: object) =>
      doubtsAboutHeldLevels(
        sessionWith({ procedure: 'constant', ...fields }),
        'tone',
        (field) => field === 'frequencyHz',
      );
    expect(doubtsAbout({ vary: LEVEL, values: [1] })).toEqual([]);
    expect(doubtsAbout({ set: [{ ...PART_LEVEL, formula: '1' }] })).toEqual([
      expect.stringContaining('by a formula'),
    ]);
    expect(doubtsAbout({ vary: { stimulus: 'tone', field: 'frequencyHz' }, values: [1] })).toEqual([
      expect.stringContaining('changes “Frequency”'),
    ]);
  });
});

it.each([
  {
    kind: 'schroeder',
    rateHz: 50,
    lowHz: 1600,
    highHz: 6400,
    levelPer: 'component',
    omitHarmonics: [40, 41],
  },
  { kind: 'noise', spectrum: 'pink', levelPer: 'hertz' },
  { kind: 'noise', spectrum: 'notched', levelPer: 'total' },
])('the whole level of a $kind per $levelPer is that of its samples', (fields) => {
  const [source] = parsedSession([steady(fields)]).stimuli;
  expect(totalAboveLevelDb(source, 48_000)).toBeCloseTo(levelDbFs(render(steady(fields)).left), 6);
});

it('formulas and conditions follow a part of a mix when an earlier one is removed', () => {
  const at = (field: string) => ({ stimulus: 'mix', field });
  const session = sessionWith({
    procedure: 'constant',
    set: [{ ...at('parts.3.onsetMs'), formula: '10' }],
    conditions: [
      {
        name: 'c',
        set: [
          { ...at('parts.1.gainDb'), value: 3 },
          { ...at('parts.3.levelDb'), value: 40 },
        ],
      },
    ],
  });
  const [, , mix] = session.stimuli;
  const removePart = (index: number) =>
    withItems(session, { stimulus: mix, field: 'parts' }, mix.parts.toSpliced(index, 1));
  expect(removePart(1).experiments[0]).toMatchObject({
    set: [at('parts.2.onsetMs')],
    conditions: [{ set: [at('parts.1.gainDb'), at('parts.2.levelDb')] }],
  });
  expect(() => removePart(2)).toThrow(/“x” varies or sets a field of part 3/);
});
