import { describe, expect, it } from 'vitest';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { experimentSchema } from '../../shared/model/experiments/experiment';
import { complex, tone } from '../support/project';
import { parsedRig } from '../support/sounds';
import { rulesOf, experimentOf, renderContextOf } from '../support/worked-staircase';

describe('the check before a run', () => {
  const problems = async (rest: object, stimuli: object[] = [tone()], rig = parsedRig()) =>
    (await checkRun(renderContextOf(stimuli, rig), experimentOf(rest))).problems.map(
      (problem) => problem.message,
    );

  it('passes a sound experiment, with its loudest level and its length', async () => {
    const report = await checkRun(renderContextOf([tone()]), experimentOf({}));
    expect(report).toMatchObject({ problems: [], checked: 3, loudestDbSpl: expect.closeTo(85, 2) });
    expect(report.durationS / report.trials).toBeCloseTo(1.86, 2);
  });

  it.each([
    ['the rove on top of the maximum', { roveDb: 12 }, /at levelDb = 85: Too loud.*91 dB SPL/],
    [
      'one condition of several',
      { conditions: [{ name: 'a' }, { name: 'b', set: [{ stimulus: 'tone', field: 'ildDb', value: 12 }] }] },
      /^Condition "b" at levelDb = 85/,
    ],
    [
      'a limit that the field cannot take',
      { vary: { stimulus: 'tone', field: 'frequencyHz' } },
      /frequencyHz = 0.*more than 0/,
    ],
    ['a misspelt field', { vary: { stimulus: 'tone', field: 'levlDb' } }, /not a numeric field/],
    ['a trigger with no channel', { trigger: true }, /no trigger channel/],
    ['steps without their reversals', { staircase: rulesOf({ steps: [4] }) }, /one count for each step/],
  ])('finds %s', async (_, rest, message) => {
    expect((await problems(rest))[0]).toMatch(message);
  });

  it('finds a variable that would change nothing', async () => {
    const replaced = [tone(), { name: 'm', kind: 'mix', parts: [{ stimulus: 'tone', levelDb: 50 }] }];
    expect((await problems({ target: 'm' }, replaced))[0]).toMatch(
      /change nothing: its mix gives it another level/,
    );
    const order = {
      target: 'complex',
      vary: { stimulus: 'complex', field: 'taperOrder' },
      staircase: rulesOf({ min: 2 }),
    };
    expect((await problems(order, [complex({ edge: 'hard' })]))[0]).toMatch(/change nothing/);
  });

  it('finds a condition outside the calibrated range', async () => {
    const response = [500, 2000].map((frequencyHz) => ({ frequencyHz, gainDb: 0 }));
    const rig = parsedRig({ left: { channel: 1, fullScaleDbSpl: 100, response } });
    expect((await problems({}, [tone({ frequencyHz: 4000 })], rig))[0]).toMatch(/calibrated for 500–2000 Hz/);
  });
});

it('names a refused stimulus of a playlist once', async () => {
  const playlist = experimentSchema.parse({ name: 'x', procedure: 'playlist', stimuli: ['tone'] });
  const { problems } = await checkRun(renderContextOf([tone({ frequencyHz: 30_000 })]), playlist);
  expect(problems).toMatchObject([{ message: expect.stringMatching(/^Stimulus "tone": 30000 Hz is not/) }]);
});
