import { describe, expect, it } from 'vitest';
import { withCell, withFreeNames } from '../../renderer/experiments/conditions/condition-names';
import { addressColumn } from '../../renderer/experiments/conditions/columns';
import { intervalsFor, levelToVary } from '../../renderer/experiments/presets';
import { conditionSchema } from '../../shared/model/experiments/experiment';
import { replaceExperiment, thresholdUsers } from '../../shared/model/experiments/experiment-names';
import { unknownThresholdIn } from '../../shared/model/experiments/threshold-names';
import { tone, WORKED } from '../support/project';
import { parsedSession } from '../support/sounds';

const experimentsOf = (...fields: object[]) =>
  parsedSession([tone()], { experiments: fields.map((each) => ({ ...WORKED.experiment, ...each })) });
const idsOf = (...fields: object[]) => experimentsOf(...fields).experiments.map(({ id }) => id);

describe('the id of an experiment', () => {
  it('is its name in a hand-written file, unless a renamed one has that id', () => {
    expect(idsOf({ name: 'a' }, { name: 'b' })).toEqual(['a', 'b']);
    expect(idsOf({ name: 'a' }, { name: 'b', id: 'a' })).toEqual(['a#2', 'a']);
  });

  it('stays with the original if a text editor has copied it, and is refused if that cannot be told', () => {
    expect(idsOf({ name: 'copy', id: 'a' }, { name: 'a', id: 'a' })).toEqual(['copy', 'a']);
    expect(() => idsOf({ name: 'b', id: 'a' }, { name: 'c', id: 'a' })).toThrow(/is used twice/);
  });
});

describe('a name in threshold()', () => {
  const formula = `max(threshold( 'quiet','low' ), threshold(“quiet”, "high")) + threshold("quieter") + (`;
  const session = experimentsOf(
    { name: 'quiet', conditions: [{ name: 'low' }, { name: 'high' }] },
    { name: 'user', variables: [{ name: 'x', formula }] },
  );
  const [quiet] = session.experiments;
  const formulaAfter = (change: object) =>
    replaceExperiment(session, 0, { ...quiet, ...change }).experiments[1].variables[0].formula;

  it('follows a rename however it was quoted, also in a half-typed formula', () => {
    expect(formulaAfter({ name: 'a "b"' })).toBe(
      String.raw`max(threshold("a \"b\"", "low"), threshold("a \"b\"", "high")) + threshold("quieter") + (`,
    );
    const [low, high] = quiet.conditions;
    expect(formulaAfter({ conditions: [{ ...high, name: '4 kHz' }, low] })).toBe(
      formula.replace('“quiet”, "high"', '"quiet", "4 kHz"'),
    );
  });

  it('counts as a use of that condition alone', () => {
    const unused = conditionSchema.parse({ name: 'middle' });
    expect([quiet.conditions[0], unused].map((each) => thresholdUsers(session, quiet, each).length)).toEqual([
      1, 0,
    ]);
  });

  it.each([
    ['1 + threshold("quite", "low")', 4, /no experiment "quite". Did you mean "quiet"/],
    ['threshold("quiet", "lo")', 0, /no condition "lo". Did you mean "low"/],
    ['threshold("quiet")', 0, /several conditions/],
  ])('is an error in %s', (text, position, message) => {
    expect(unknownThresholdIn(text, session.experiments)).toEqual({
      position,
      message: expect.stringMatching(message),
    });
  });
});

it('a condition that is named after its value follows the value, and any other name stays', () => {
  const column = addressColumn({ stimulus: 'tone', field: 'frequencyHz' });
  const named = (name: string) => column.withValue(conditionSchema.parse({ name }), 1000);
  const names = ['f=1000', 'left, f=1000', 'f=1000 2', 'f=10000', 'low'].map(
    (name) => withCell(named(name), column, 500).name,
  );
  expect(names).toEqual(['f=500', 'left, f=500', 'f=500', 'f=10000', 'low']);
  expect(withFreeNames([named('a'), named('a')], 0).map(({ name }) => name)).toEqual(['a 2', 'a']);
});

it.each([[['tone', 'noise']], [['noise', 'tone']]])(
  'a new staircase on a mix of %j varies the tone against the noise',
  (names) => {
    const mix = { name: 'mix', kind: 'mix', parts: names.map((stimulus) => ({ stimulus })) };
    const { stimuli } = parsedSession([mix, tone(), { name: 'noise', kind: 'noise', levelDb: 50 }]);
    expect(levelToVary(stimuli[0], stimuli, 'signal').vary.stimulus).toBe('tone');
    expect(intervalsFor(stimuli[0], stimuli).reference).toBe('noise');
  },
);

it.each([
  ['250 Hz', '1500 Hz'],
  ['left, 250 Hz, loud', 'left, 1500 Hz, loud'],
  ['0.25 kHz, 250 ms', '1.5 kHz, 250 ms'],
  ['centre 250', 'centre 1500'],
  ['250 Hz 2', '1500 Hz'],
  ['250 Hz against 250 Hz', '250 Hz against 250 Hz'],
  ['Condition 250', 'Condition 250'],
  ['250 ms', '250 ms'],
])('a condition "%s" at 250 Hz is called "%s" at 1500 Hz', (name, expected) => {
  const address = { stimulus: 'tone', field: 'frequencyHz' };
  const condition = { name, set: [{ ...address, value: 250 }] };
  expect(withCell(condition, addressColumn(address), 1500).name).toBe(expected);
});

it.each([
  [{ stimulus: 'noise', field: 'steps.1.azimuthDeg' }, 'noise at 45°', 'noise at 30°'],
  [{ variable: 'sensationDb' }, '45 dB SL', '30 dB SL'],
])('the name of a condition follows %o', (address, name, expected) => {
  expect(withCell({ name, set: [{ ...address, value: 45 }] }, addressColumn(address), 30).name).toBe(
    expected,
  );
});
