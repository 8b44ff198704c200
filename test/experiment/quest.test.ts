import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../shared/util/random';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { checked, experimentOf, LEVEL_OF_A, PIPS, study } from '../support/rehearsals';
import { average, follow } from '../support/tracks';

describe('QUEST+', () => {
  const grid = { from: -40, to: 0, step: 1 };
  const questOf = (rules: object = {}, rest: object = {}) => ({
    procedure: 'quest',
    vary: LEVEL_OF_A,
    quest: { values: grid, thresholds: grid, slopes: [3.5], lapses: [0.02], trials: 32, ...rules },
    ...rest,
  });
  const ANSWERS = '11110011111111011011011111111111';
  // Watson's (2017) first example, as the tests of questplus and jsQuestPlus record it.
  const VALUES = [
    -18, -22, -25, -28, -30, -22, -13, -15, -16, -18, -19, -20, -21, -22, -23, -19, -20, -20, -18, -18, -19,
    -17, -17, -18, -18, -18, -19, -19, -19, -19, -19, -19,
  ];

  it('presents the values of Watson’s example, also across an interruption', async () => {
    const lab = await study(PIPS, [experimentOf(questOf())]);
    const first = await lab.run({ answers: ANSWERS.slice(0, 13) });
    const { trials, result } = await lab.resume(first.summary.id, ANSWERS.slice(13));
    expect(trials.map(({ value }) => value)).toEqual(VALUES);
    expect(result).toMatchObject({
      threshold: expect.closeTo(-20.393603, 5),
      sd: expect.closeTo(1.389334, 5),
      reversalSd: null,
      reason: null,
    });
  });

  it('mirrors them if higher is harder', () => {
    const track = follow(experimentOf(questOf({ harder: 'higher' })), (_, i) => ANSWERS[i] === '1');
    expect(track.values).toEqual(VALUES.map((value) => -40 - value));
    expect(experimentOf(questOf({}, { harder: 'higher' }))).toEqual(
      experimentOf(questOf({ harder: 'higher' })),
    );
  });

  it('chooses as the definition does, over several slopes and lapse rates and with three intervals', () => {
    const [slopes, lapses] = [
      [1, 3.5],
      [0, 0.1],
    ];
    const points = Array.from({ length: 11 }, (_, i) => -40 + 4 * i);
    const coarse = { ...grid, step: 4 };
    const candidates = points.flatMap((a) =>
      slopes.flatMap((b) =>
        lapses.map((l) => (x) => 1 - l - (2 / 3 - l) * Math.exp(-(10 ** ((b * (x - a)) / 20)))),
      ),
    );
    let weights = candidates.map(() => 1 / candidates.length);
    const after = (x: number, isRight: boolean) => {
      const joint = weights.map((weight, i) => weight * (isRight ? candidates[i](x) : 1 - candidates[i](x)));
      const chance = joint.reduce((a, b) => a + b);
      const posterior = joint.map((weight) => weight / chance);
      return {
        posterior,
        bits: -chance * posterior.reduce((sum, p) => sum + (p > 0 ? p * Math.log2(p) : 0), 0),
      };
    };
    const expected = [...ANSWERS].map((digit) => {
      const bits = points.map((x) => after(x, true).bits + after(x, false).bits);
      const best = points[bits.indexOf(Math.min(...bits))];
      weights = after(best, digit === '1').posterior;
      return best;
    });
    const experiment = experimentOf(
      questOf({ values: coarse, thresholds: coarse, slopes, lapses }, { intervals: 3 }),
    );
    expect(follow(experiment, (_, i) => ANSWERS[i] === '1').values).toEqual(expected);
  });

  it('finds the thresholds of 1,000 Weibull listeners, with the error that its SD states', () => {
    const experiment = experimentOf(questOf({ trials: 40 }));
    const { procedures } = new TrialSequence(experiment, 1);
    const random = seededRandom(5);
    const results = Array.from({ length: 1000 }, () => {
      const alpha = -30 + 20 * random();
      const isRight = (x: number) => random() < 0.98 - 0.48 * Math.exp(-(10 ** ((3.5 * (x - alpha)) / 20)));
      const { threshold, sd } = follow(experiment, isRight, procedures).estimate;
      return { error: threshold - alpha, sd };
    });
    expect(Math.abs(average(results.map(({ error }) => error)))).toBeLessThan(0.2);
    const errorSd = Math.sqrt(average(results.map(({ error }) => error ** 2)));
    expect(errorSd / Math.sqrt(average(results.map(({ sd }) => sd ** 2)))).toBeCloseTo(1, 0.5);
  });

  it('flags a threshold at the end of its grid', () => {
    expect(follow(experimentOf(questOf()), () => true).doubts).toEqual([
      expect.stringMatching(/-40.*beyond/),
    ]);
  });

  it.each([
    [questOf({ thresholds: { ...grid, step: 0.0001 } }), /too large: 41 values times 400001 candidates/],
    [questOf({ values: { ...grid, step: 3 } }), /Steps of 3 do not take the values from -40 to 0/],
    [questOf({ values: { from: 0, to: 110, step: 1 } }), /= 110: Too loud/],
    [
      questOf(
        {},
        {
          vary: { variable: 'd' },
          variables: [{ name: 'd', formula: '0' }],
          set: [{ ...LEVEL_OF_A, formula: '101 - 9 * abs(d + 17)' }],
        },
      ),
      /d = -17: Too loud/,
    ],
    [questOf({}, { task: 'comparison' }), /QUEST\+ cannot run the task comparison/],
  ])('is refused with the reason: %j', async (fields, message) => {
    expect((await checked(fields)).problems).toMatch(message);
  });
});
