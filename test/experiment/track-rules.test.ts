import { mean } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { experimentMethods } from '../../main/experiment/descriptions/experiment-methods';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { simulate } from '../../main/experiment/simulation/simulate';
import { jsonOf } from '../../main/services/results/export-results';
import { settleWeightedStaircases } from '../../shared/model/experiments/weighted-staircases';
import { sessionOf } from '../support/project';
import { checked, contextOf, experimentOf, LEVEL_OF_A, PIPS, rehearse } from '../support/rehearsals';
import { parsedSession } from '../support/sounds';

const staircase = (rules: object, rest: object = {}) => ({
  procedure: 'staircase',
  vary: LEVEL_OF_A,
  staircase: { start: 0, down: 1, steps: [2], min: -60, max: 80, ...rules },
  ...rest,
});
const audiometry = (rules: object) => ({
  procedure: 'hughson-westlake',
  task: 'yes-no',
  vary: LEVEL_OF_A,
  hughsonWestlake: { start: 30, min: -10, max: 80, ...rules },
});

async function follow(fields: object, answers: string) {
  const { trials, result } = await rehearse(fields, { answers });
  return { values: trials.map(({ value }) => value), ...result };
}

/** The mean threshold of 1,000 listeners whose logistic function has this midpoint and spread. */
async function meanThreshold(fields: object, midpoint: number, spread: number) {
  const { results } = await simulate(experimentOf(fields), contextOf(PIPS).stimuli, {
    listener: { midpoint, spread },
    count: 1000,
  });
  expect(results[0].thresholds.length).toBeGreaterThan(980);
  return mean(results[0].thresholds)!;
}

describe('a staircase', () => {
  // The answers 111010 present 0 −2 −4 −6 −4 −6, and −4 would come next. It reverses at −6, −4 and −6.
  it.each([
    [{ of: 'trials', skip: 2, includeNext: true }, -4.8],
    [{ of: 'trials' }, -22 / 6],
    [{ of: 'trials', statistic: 'median' }, -4],
    [{}, -16 / 3],
    [{ skip: 1 }, -5],
    [{ statistic: 'median', includeNext: true }, -5],
  ])('that ends after six trials estimates %j as %f', async (estimate, threshold) => {
    expect(await follow(staircase({ trials: 6, estimate }), '111010')).toMatchObject({
      values: [0, -2, -4, -6, -4, -6],
      threshold: expect.closeTo(threshold, 9),
      reason: null,
    });
  });

  it('keeps its last step until the trials are done, and takes reversals from that stage alone', async () => {
    const result = await follow(staircase({ steps: [8, 2], reversals: [1], trials: 6 }), '100110');
    expect(result).toMatchObject({ values: [0, -8, -6, -4, -6, -8], threshold: -6 });
  });

  it('says so if its trials are done before it has reversed', async () => {
    expect(await follow(staircase({ trials: 3 }), '111')).toMatchObject({
      threshold: null,
      reason: expect.stringContaining('too few reversals'),
    });
    const fromTrials = await follow(staircase({ trials: 3, estimate: { of: 'trials' } }), '111');
    expect(fromTrials).toMatchObject({ threshold: -2, reason: expect.stringContaining('never reversed') });
  });

  it('takes upFactor as a multiple of an added step, and as the exponent of a factor', async () => {
    const rules = { down: 2, upFactor: 2, trials: 6 };
    expect((await follow(staircase(rules), '110111')).values).toEqual([0, 0, -2, 2, 2, 0]);
    expect(
      (await follow(staircase({ ...rules, stepType: 'multiply', start: 8, min: 1 }), '110111')).values,
    ).toEqual([8, 8, 4, 16, 16, 8]);
  });

  // In two intervals, p is reached where the logistic is at 2p − 1.
  it.each([
    [{ down: 2, upFactor: 2, steps: [0.5], reversals: [40], estimate: { skip: 10 } }, Math.sqrt(2 / 3)],
    [
      { down: 3, steps: [1], trials: 150, estimate: { of: 'trials', skip: 50, includeNext: true } },
      0.5 ** (1 / 3),
    ],
    [{ down: 2, steps: [1], trials: 150, estimate: { skip: 6, statistic: 'median' } }, Math.SQRT1_2],
  ])('with %j converges on %f correct', { tags: 'long' }, async (rules, proportion) => {
    const share = 2 * proportion - 1;
    const expected = 30 + 3 * Math.log(share / (1 - share));
    expect(
      Math.abs((await meanThreshold(staircase({ start: 34, ...rules }), 30, 3)) - expected),
    ).toBeLessThan(0.5);
  });

  it('says in its methods what it did', () => {
    const rules = {
      down: 2,
      upFactor: 2,
      trials: 60,
      estimate: { of: 'trials', skip: 10, statistic: 'median' },
    };
    expect(experimentMethods(experimentOf(staircase(rules)), [])).toMatch(
      /the 81.6 % point.*step was 2 dB\. An easier move took 2 steps. The track ended after 60 trials. .*median of the values of all trials after the first 10\./,
    );
  });

  it.each([
    [{}, /Give one count for each step\./],
    [{ trials: 20, steps: [4, 2, 1], reversals: [2] }, /each step but the last/],
    [{ trials: 5, steps: [8, 4, 2], reversals: [2, 2] }, /needs at least 6 to give a reversal/],
    [{ trials: 2000 }, /at least 2000 trials/],
    [{ down: 3, reversals: [4], maxTrials: 8 }, /at least 9 trials/],
    [{ reversals: [4], estimate: { skip: 4 } }, /Leave out fewer/],
    [{ reversals: [4], targetProportion: 0.75, down: 3 }, /is 1-down 1-up/],
    [{ reversals: [4], targetProportion: 0.75, upFactor: 2 }, /is 1-down 1-up/],
  ])('with %j is refused', async (rules, problem) => {
    expect((await checked(staircase(rules))).problems).toMatch(problem);
  });

  it('that an earlier release began may go on with rules that are refused now', async () => {
    const experiment = experimentOf(
      staircase({ reversals: [30], maxTrials: 24, targetProportion: 0.75, down: 3 }),
    );
    expect((await checkRun(contextOf(PIPS), experiment, { resuming: true })).problems).toEqual([]);
  });
});

describe('a weighted staircase in a file', () => {
  const weighted = { targetProportion: 0.75, reversals: [4], down: undefined };
  function read(version: number, rules: object, conditions: object[] = []) {
    const rest = { version, experiments: [{ name: 'e', target: 'a', ...staircase(rules, { conditions }) }] };
    const [{ staircase: read, conditions: own }] = parsedSession(PIPS, rest).experiments;
    const warningCount = settleWeightedStaircases(sessionOf(PIPS, rest)).warnings.length;
    return [read.down, read.up, warningCount, ...own.map((condition) => condition.rules)];
  }

  it.each([
    [3, {}, [1, 1, 0]],
    [3, { down: 2 }, [1, 1, 1]],
    [2, { down: 3, up: 2 }, [1, 1, 1]],
    [3, { down: 3, up: 2 }, [3, 2, 0]],
  ])('of version %i with %j is read as %j', (version, rules, expected) => {
    expect(read(version, { ...weighted, ...rules })).toEqual(expected);
  });

  it('changes what no condition does', async () => {
    const off = [{ name: 'c', rules: { targetProportion: null } }];
    expect(read(2, { ...weighted, down: 3 }, off)).toEqual([
      1,
      1,
      1,
      { targetProportion: null, down: 3, up: 1 },
    ]);
    const on = [{ name: 'c', rules: { targetProportion: 0.75, down: 2 } }];
    expect(read(3, { down: 3, reversals: [4] }, on)).toEqual([3, 1, 1, { targetProportion: 0.75, down: 1 }]);
    const inheriting = staircase(
      { down: 3, reversals: [4] },
      { conditions: [{ name: 'c', rules: { targetProportion: 0.75 } }] },
    );
    expect((await checked(inheriting)).problems).toBe('');
  });
});

describe('the output of a staircase', () => {
  it('marks each reversal, and gives each track and each value its own result', async () => {
    const { run, summary } = await rehearse(staircase({ reversals: [2] }, { repeats: 2 }), {
      answers: '1011101',
    });
    const { trials, conditions } = jsonOf({ run, summary });
    // The first track is 0, −2, 0 and the second 0, −2, −4, −2.
    expect(trials.map(({ reversal }) => Number(reversal)).join('')).toBe('0110011');
    expect(conditions[0].measures.map(({ id }) => id)).toEqual([
      'threshold',
      'reversalSd',
      'thresholdSd',
      'percentCorrect',
    ]);
    expect(conditions[0].tracks).toEqual([
      { repeat: 1, threshold: -1, reason: null, trials: 3 },
      { repeat: 2, threshold: -3, reason: null, trials: 4 },
    ]);
    expect(
      conditions[0].byValue.map(({ value, trials, measures }) => [
        value,
        trials,
        Math.round(measures[0].value),
      ]),
    ).toEqual([
      [-4, 1, 0],
      [-2, 3, 67],
      [0, 3, 100],
    ]);
  });
});

describe('Hughson-Westlake', () => {
  const small = { stepDown: 4, stepUp: 2, searchStep: 20 };

  it('takes its three steps from its rules', async () => {
    expect(await follow(audiometry(small), '01001001')).toMatchObject({
      values: [30, 50, 46, 48, 50, 46, 48, 50],
      threshold: 50,
    });
  });

  it('ends about half a step up above the 50 % point', { tags: 'long' }, async () => {
    expect(Math.abs((await meanThreshold(audiometry(small), 20.3, 0.6)) - 21.3)).toBeLessThan(0.5);
  });

  it('refuses steps whose ascents would never meet again', async () => {
    expect((await checked(audiometry({ stepUp: 4 }))).problems).toMatch(/multiples of the step up, 4 dB/);
  });
});

describe('constant stimuli', () => {
  it('come as listed in a fixed order, and practise at the first value', async () => {
    const fields = {
      vary: LEVEL_OF_A,
      values: [20, 40, 30],
      trialsPerValue: 2,
      valueOrder: 'fixed',
      practiceTrials: 3,
    };
    expect((await follow(fields, '1'.repeat(9))).values).toEqual([20, 20, 20, 20, 20, 40, 40, 30, 30]);
  });

  it.each([
    [{ valueOrder: 'fixed' }, 0.2],
    // The listener is logistic in the value, which over so narrow a range is nearly so in its logarithm.
    [{ fitAxis: 'log' }, 0.3],
  ])('with %j find the midpoint', { tags: 'long' }, async (rules, tolerance) => {
    const fields = { vary: LEVEL_OF_A, values: [42, 46, 48, 50, 52, 54, 58], trialsPerValue: 30, ...rules };
    // The fit allows for 2 % of lapses, so its midpoint is at 74 % correct. This listener has none, and is there at 48 % of the way.
    const expected = 50 + 2 * Math.log(0.48 / 0.52);
    expect(Math.abs((await meanThreshold(fields, 50, 2)) - expected)).toBeLessThan(tolerance);
  });

  it('refuse a value with no logarithm', async () => {
    expect((await checked({ vary: LEVEL_OF_A, values: [0, 10], fitAxis: 'log' })).problems).toMatch(
      /values above 0/,
    );
  });
});
