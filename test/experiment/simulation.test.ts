import { describe, expect, it } from 'vitest';
import { average, simulated } from '../support/tracks';

describe('a simulation', () => {
  const staircase = { start: 60, steps: [6, 1], reversals: [4, 20], min: 0, max: 80 };

  it.each([
    // 0.5 + 0.5·s = 0.7071, and 2·ln(s / (1 − s)) = −0.693.
    [{}, 2, 39.307],
    [{ task: 'same-different', reference: 'b' }, 2, 39.307],
    [{ task: 'comparison', reference: 'b' }, 1, 40],
    // 0.02 + 0.98·s = 0.5.
    [{ task: 'yes-no', catchProportion: 0.2 }, 1, 39.918],
  ])(
    'of 1,000 staircases converges on the point that theory gives: %j',
    { tags: 'long' },
    async (task, down, expected) => {
      const { listeners, results } = await simulated({
        ...task,
        procedure: 'staircase',
        staircase: { ...staircase, down },
      });
      expect([listeners, results[0].trueValue]).toEqual([1000, expect.closeTo(expected, 2)]);
      expect(Math.abs(average(results[0].thresholds) - expected)).toBeLessThan(0.4);
      expect(results[0].bias).toBeCloseTo(average(results[0].thresholds) - expected, 2);
    },
  );

  it('of 1,000 listeners with constant stimuli finds their point of equality', { tags: 'long' }, async () => {
    const fields = {
      task: 'comparison',
      reference: 'b',
      values: [33, 37, 41, 45, 49],
      trialsPerValue: 10,
      conditions: [{ name: 'p' }, { name: 'q' }],
    };
    const { results, trials } = await simulated(fields);
    expect(results).toMatchObject([{ conditions: ['p', 'q'], bias: expect.closeTo(0, 0.5) }]);
    expect(trials).toEqual({ mean: 100, low: 100, high: 100 });
  });

  it('refuses rules that track chance', async () => {
    await expect(simulated({ procedure: 'staircase', staircase: { ...staircase, down: 1 } })).rejects.toThrow(
      /guessing alone/,
    );
  });
});
