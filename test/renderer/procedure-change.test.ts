import { describe, expect, it } from 'vitest';
import { forgetEarlierProcedures, withProcedure } from '../../renderer/experiments/procedure-change';
import { withoutAnswer, withTask } from '../../renderer/experiments/experiment-edits';
import { experimentSchema } from '../../shared/model/experiments/experiment';
import { checked, contextOf, experimentOf, LEVEL_OF_A, PIPS } from '../support/rehearsals';

const { stimuli } = contextOf(PIPS);
const OTHERS = ['quest', 'constant', 'adjust', 'hughson-westlake'] as const;
let count = 0;
function staircase(rules: object = {}) {
  count++;
  return experimentOf({
    id: `e${count}`,
    procedure: 'staircase',
    intervals: 4,
    cues: [1, 4],
    practiceTrials: 2,
    instructions: 'Listen.',
    reference: 'b',
    vary: LEVEL_OF_A,
    variables: [{ name: 'hz', formula: '500' }],
    set: [{ stimulus: 'a', field: 'frequencyHz', formula: 'hz' }],
    conditions: [{ name: 'low' }, { name: 'high', rules: { max: 70, down: 2 } }],
    staircase: { start: 60, down: 3, steps: [5], reversals: [4], min: 20, max: 80, ...rules },
  });
}

describe('a staircase that gets another procedure', () => {
  it.each(OTHERS)('can run as %s, keeps its trial, and comes back whole', async (procedure) => {
    const old = staircase();
    const next = withProcedure(old, procedure, stimuli);
    const { id, target, reference, vary, variables, set, instructions } = old;
    expect(next).toMatchObject({ procedure, id, target, reference, vary, variables, set, instructions });
    expect(await checked(next)).toMatchObject({
      problems: '',
      loudestDbSpl: expect.toSatisfy((db) => db < 80.1),
    });
    expect(withProcedure(next, 'staircase', stimuli)).toEqual(old);
  });

  it('carries over its limits, and those of a condition', () => {
    expect(withProcedure(staircase(), 'constant', stimuli)).toMatchObject({
      cues: [1, 4],
      values: [20, 30, 40, 50, 60, 70, 80],
      conditions: [{ rules: {} }, { rules: { values: [20, 28, 37, 45, 53, 62, 70] } }],
    });
    expect(withProcedure(staircase({ harder: 'higher' }), 'quest', stimuli)).toMatchObject({
      quest: { values: { from: 20, to: 80, step: 1 }, harder: 'higher' },
      conditions: [{}, { rules: { values: { to: 70 } } }],
    });
    const factors = staircase({ stepType: 'multiply', min: 1, max: 64 });
    expect(withProcedure(factors, 'constant', stimuli)).toMatchObject({
      values: [1, 2, 4, 8, 16, 32, 64],
      fitAxis: 'log',
    });
  });

  it('brings back its own rules, with the limits as they were edited since', () => {
    const adjust = withProcedure(staircase({ harder: 'higher' }), 'adjust', stimuli);
    const lowered = { ...adjust, adjust: { ...adjust.adjust, start: 40, max: 50 } };
    expect(withProcedure(lowered, 'staircase', stimuli)).toMatchObject({
      task: 'forced-choice',
      intervals: 4,
      staircase: { start: 40, max: 50, down: 3, steps: [5], harder: 'higher' },
    });
  });

  it('keeps its direction through a procedure that has none, and is not made to raise a masker after a no', () => {
    const constant = withProcedure(staircase({ harder: 'higher' }), 'constant', stimuli);
    expect(withProcedure(constant, 'quest', stimuli)).toMatchObject({
      quest: { harder: 'higher' },
      conditions: [{ rules: {} }, {}],
    });
    expect(() => withProcedure(constant, 'hughson-westlake', stimuli)).toThrow(/harder at higher values/);
  });

  it('keeps its start and its conditions’ rules if the limits were lowered elsewhere', () => {
    const quest = withProcedure(staircase({ start: 25 }), 'quest', stimuli);
    const lowered = { ...quest, quest: { ...quest.quest, values: { from: 20, to: 75, step: 1 } } };
    const { staircase: rules, conditions } = withProcedure(lowered, 'staircase', stimuli);
    expect([rules.start, rules.max, ...conditions.map((each) => each.rules)]).toEqual([
      25,
      75,
      {},
      { max: 70, down: 2 },
    ]);
  });

  it('does not get the old procedure’s rules back with an earlier task', () => {
    const names = new Set(['a', 'b']);
    const quest = withProcedure(withTask(staircase(), 'same-different', names), 'quest', stimuli);
    const back = withTask(quest, 'forced-choice', names);
    expect(experimentSchema.parse(back)).toMatchObject({ procedure: 'quest', cues: [1, 4] });
  });

  it('gets no steps that were meant for another quantity, or another session', () => {
    const quest = withProcedure(staircase(), 'quest', stimuli);
    const ofDuration = { ...quest, vary: { stimulus: 'a', field: 'durationMs' } };
    expect(withProcedure(ofDuration, 'staircase', stimuli).staircase.steps).toEqual([8, 4, 2]);
    forgetEarlierProcedures();
    expect(withProcedure(quest, 'staircase', stimuli).staircase.steps).toEqual([8, 4, 2]);
  });

  it('is refused if nothing is varied', () => {
    expect(() => withProcedure(experimentOf({}), 'staircase', stimuli)).toThrow(/choose what to vary/);
  });
});

it('never moves a stop to a stronger rating when an answer is removed', () => {
  const stops = [3, 4, 5].map(
    (removed) => withoutAnswer(experimentOf({ stopAtAnswer: 4 }), removed).stopAtAnswer,
  );
  expect(stops).toEqual([3, 3, 4]);
});
