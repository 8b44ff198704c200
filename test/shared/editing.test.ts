import { expect, it } from 'vitest';
import { setField } from '../../shared/model/stimuli/fields';
import { makeSeries, parseValues } from '../../shared/model/stimuli/series';
import {
  addStimuli,
  moveItems,
  moveItemsBy,
  newStimulus,
  removeStimuli,
  renameStimulus,
  requireNoCycle,
  usersOf,
} from '../../shared/model/session-edits';
import { parseNumbers } from '../../shared/util/number-list';
import { complex, tone, WORKED } from '../support/project';
import { parsedSession } from '../support/sounds';

const conditions = [
  { name: 'c', target: 'tone', set: [{ stimulus: 'tone', field: 'durationMs', value: 100 }] },
];
const session = parsedSession(
  [
    complex(),
    tone(),
    {
      name: 'both',
      kind: 'mix',
      parts: [{ stimulus: 'complex', phaseAgainst: 'tone' }, { stimulus: 'tone' }],
    },
  ],
  {
    experiments: [
      { ...WORKED.experiment, conditions },
      { name: 'list', procedure: 'playlist', stimuli: ['tone'] },
    ],
  },
);

it('carries a new name into every mix and experiment', () => {
  const renamed = JSON.stringify({ ...renameStimulus(session, 'tone', 'probe'), renamedStimuli: undefined });
  expect([renamed.match(/"probe"/g)!.length, renamed.match(/.{7}"tone"/g)]).toEqual([8, ['"kind":"tone"']]);
  expect(() => renameStimulus(session, 'tone', 'both')).toThrow(/already in use/);
});

it('numbers copies, and points a copied mix at its copied parts', () => {
  const { session: doubled, names } = addStimuli(session, session.stimuli.slice(1), 'tone');
  expect(doubled.stimuli.map(({ name }) => name)).toEqual(['complex', 'tone', 'tone 2', 'both 2', 'both']);
  expect([names, doubled.stimuli[3]]).toMatchObject([
    ['tone 2', 'both 2'],
    { parts: [{ stimulus: 'complex' }, { stimulus: 'tone 2' }] },
  ]);
});

it('does not make a new mix a part of itself, where it is made from a stimulus of the same name', () => {
  const first = addStimuli(session, [newStimulus('mix', 'fs', ['tone'])]).session;
  expect(addStimuli(first, [newStimulus('mix', 'fs', ['mix'])]).session.stimuli.at(-1)).toMatchObject({
    name: 'mix 2',
    parts: [{ stimulus: 'mix' }],
  });
});

it('moves a selection as a group', () => {
  const items = [...'abcde'].map((name) => ({ name }));
  expect(
    moveItems(items, new Set('ac'), 4)
      .map(({ name }) => name)
      .join(''),
  ).toBe('bdace');
});

it.each([
  ['bg', -1, 'bacdegf'],
  ['abe', -1, 'abcedfg'],
  ['afg', 1, 'bacdefg'],
] as const)('moves each of %s by %i place, and no further', (names, direction, order) => {
  const items = [...'abcdefg'].map((name) => ({ name }));
  const moved = moveItemsBy(items, new Set(names), direction);
  expect(moved.map(({ name }) => name).join('')).toBe(order);
});

it('takes the words of the form as values', () => {
  expect(parseValues('edge', 'Hard, Smooth; Power law (paper), power-law')).toEqual([
    'hard',
    'smooth',
    'power-law',
    'power-law',
  ]);
  expect(parseValues('snapRate', 'yes, FALSE')).toEqual([true, false]);
});

it('knows what uses a stimulus, and refuses a cycle', () => {
  expect(usersOf(session, new Set(['tone']))).toEqual(['both', 'worked', session.experiments[1].name]);
  expect(removeStimuli(session, new Set(['tone'])).experiments[1]).toMatchObject({ stimuli: [] });
  expect(() => requireNoCycle(session.stimuli, 'tone', 'both')).toThrow(/cycle/);
});

it('reads lists and ranges as MATLAB users type them', () => {
  expect(parseNumbers('−1:0.25:0')).toEqual([-1, -0.75, -0.5, -0.25, 0]);
  expect(parseNumbers('[-0.3 : 0.1 : 0.1] 50,100')).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 50, 100]);
  expect(parseNumbers('0,5; 1,5')).toEqual([0.5, 1.5]);
  expect(() => parseNumbers('1:0:5')).toThrow(/step/);
  expect(() => parseNumbers('0:1e-9:1')).toThrow(/more than 20000/);
  expect(() => parseValues('edge', 'hard, soft')).toThrow(/"soft" is not allowed/);
});

it('makes a named grid', () => {
  const grid = makeSeries(session.stimuli[0], [
    { field: 'curvature', values: parseNumbers('-1:0.25:1') },
    { field: 'rateHz', values: [50, 100, 200] },
  ]);
  expect([grid.length, grid[4]]).toMatchObject([
    27,
    { name: 'complex C=-0.75 rate=100', curvature: -0.75, rateHz: 100 },
  ]);
});

it('sets a field of a mix’s part, and explains a value out of range', () => {
  expect(setField(session.stimuli[2], 'parts.2.onsetMs', 50)).toMatchObject({
    parts: [{ onsetMs: 0 }, { onsetMs: 50 }],
  });
  expect(() => setField(session.stimuli[0], 'curvature', 5)).toThrow('Curvature C must be at most 4, not 5.');
});

it('says that a tone has no parts, when a part’s field is set', () => {
  const [stimulus] = parsedSession([tone()]).stimuli;
  expect(() => setField(stimulus, 'parts.1.levelDb', 50)).toThrow('It has no field "parts.1.levelDb"');
});
