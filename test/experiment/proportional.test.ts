import { describe, expect, it } from 'vitest';
import { study } from '../support/rehearsals';
import { LEVEL_OF_DIGITS, REPORT_TRIPLETS, TONE_DIGITS, triplets } from '../support/speech';
import { average, simulated } from '../support/tracks';

const WORDS = TONE_DIGITS.map((word) => ({
  ...word,
  labels: { ...word.labels, text: 'Anna has two red cups' },
}));
const { stimuli: STIMULI } = triplets({}, WORDS);
const SENTENCES = {
  ...REPORT_TRIPLETS,
  target: 'first',
  ask: [{ pick: 'first', label: 'text' }],
  entry: 'typed',
  scoring: 'each',
  vary: LEVEL_OF_DIGITS,
};

async function track(responses: number[], rules: object = {}) {
  const proportional = { start: 0, min: -30, max: 20, trials: responses.length, ...rules };
  const { trials, result } = await (
    await study(STIMULI, [{ ...SENTENCES, procedure: 'proportional', proportional }])
  ).run({ responses });
  return { ...result, values: trials.map(({ value }) => Number(value.toFixed(3))) };
}

describe('proportional steps', () => {
  it('follow the example that is worked by hand', async () => {
    expect((await track([5, 4, 1, 3, 2])).values).toEqual([0, -5, -8, -5.872, -6.375]);
    expect((await track([5, 4, 1, 3, 2], { harder: 'higher' })).values).toEqual([0, 5, 8, 5.872, 6.375]);
  });

  it('take a move of zero for no reversal, and keep the last direction', async () => {
    // The moves are 1.5·0.2/0.15 = 2, none, 2, none, and then 2/1.41 the other way.
    const { values } = await track([5, 4, 5, 4, 3, 4], { targetProportion: 0.8 });
    expect(values).toEqual([0, -2, -2, -4, -4, -2.582]);
  });

  it('shrink to a factor of 0.1, and no further', async () => {
    const { values } = await track([5, 0, 5, 0, 5, 0, 5, 0, 5, 0, 5, 0]);
    expect(Math.abs(values[11] - values[10])).toBeCloseTo((0.1 * 0.5) / 0.15, 2);
  });

  it('give the point of the fitted function', async () => {
    // Two values are fitted exactly: 4 of 5 at 0, and 1 of 5 at −3, whose logits are ±ln 4.
    expect((await track([4, 1])).threshold).toBeCloseTo(-1.5, 3);
    // With a target of 0.6 the second value is −2. The logit of 0.6 is ln 1.5.
    const { threshold } = await track([4, 1], { targetProportion: 0.6 });
    expect(threshold).toBeCloseTo(-1 + Math.log(1.5) / Math.log(4), 3);
  });

  it.each([
    [[5, 5, 5, 5], /has not reached the threshold/],
    [[0, 0, 0, 0, 0, 0, 0], /has not reached the threshold/],
  ])('give no threshold after %j', async (responses, doubt) => {
    const result = await track(responses);
    expect([result.threshold, JSON.stringify(result)]).toEqual([null, expect.stringMatching(doubt)]);
  });
});

describe('1,000 simulated listeners in a speech test', () => {
  const staircase = {
    start: 50,
    down: 1,
    steps: [2],
    trials: 24,
    min: 10,
    max: 70,
    estimate: { of: 'trials', skip: 8, includeNext: true },
  };
  const proportional = { start: 50, min: 10, max: 70 };
  // The listener is right with the probability 1 / (1 + exp(−(x − 42) / 1.5)).
  it.each([
    ['a staircase', { ...REPORT_TRIPLETS, vary: LEVEL_OF_DIGITS, procedure: 'staircase', staircase }, 42],
    ['proportional steps', { ...SENTENCES, procedure: 'proportional', proportional }, 42],
    [
      'proportional steps to 80 %',
      { ...SENTENCES, procedure: 'proportional', proportional: { ...proportional, targetProportion: 0.8 } },
      42 + 1.5 * Math.log(4),
    ],
    ['constant stimuli', { ...SENTENCES, values: [37, 39, 41, 43, 45, 48], trialsPerValue: 4 }, 42],
  ])('converge on their threshold with %s', { tags: 'long' }, async (_, fields, expected) => {
    const { results } = await simulated(fields, { midpoint: 42, spread: 1.5 }, 1000, STIMULI);
    expect(results[0].thresholds.length).toBeGreaterThan(995);
    expect(results[0].trueValue).toBeCloseTo(expected, 2);
    expect(Math.abs(average(results[0].thresholds) - expected)).toBeLessThan(0.15);
  });
});
