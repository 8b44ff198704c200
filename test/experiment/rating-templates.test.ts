import { expect, it } from 'vitest';
import { simulate } from '../../main/experiment/simulation/simulate';
import { sessionSchema } from '../../shared/model/session';
import { readJson, template } from '../support/project';
import { study } from '../support/rehearsals';
import { levelDbFs } from '../support/signal';

const LONG = { tags: 'long' };
const sessionOf = (id: string) => sessionSchema.parse(readJson(template(id)));

it('loudness-scaling plays nothing louder after the top category', LONG, async () => {
  const { stimuli, experiments } = sessionOf('loudness-scaling');
  // This listener reaches the top category 8.3 spreads above the midpoint, between 65 and 70 dB SPL.
  const { trials, summary, samplesOf } = await (
    await study(stimuli, experiments)
  ).run({ midpoint: 65.5, spread: 0.2 });
  expect(summary.status).toBe('finished');
  expect(trials.map(({ value }) => value)).toEqual(
    Array(8).fill([20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70]).flat(),
  );
  expect(samplesOf(trials[0])).toHaveLength(48_000);
});

it('edge-tone-rating has each sound rated five times at each rate, at one level', LONG, async () => {
  const { stimuli, experiments } = sessionOf('edge-tone-rating');
  const { trials, summary, samplesOf } = await (await study(stimuli, experiments)).run();
  expect(summary.conditions.map((result) => result.trials)).toEqual([5, 5, 5, 5, 5, 5]);
  // The practice has one trial of each condition. The rig gives 100 dB SPL at full scale.
  for (const trial of trials.slice(0, 6))
    expect(levelDbFs(samplesOf(trial).subarray(4800, -4800))).toBeCloseTo(-40, 1);
});

it('weighted-staircase ends near the 75 % point', LONG, async () => {
  const { stimuli, experiments } = sessionOf('weighted-staircase');
  const { results } = await simulate(experiments[0], stimuli, {
    listener: { midpoint: 10, spread: 2 },
    count: 300,
  });
  // With three intervals, 75 % is 5/8 of the way up from chance.
  expect(results[0].trueValue).toBeCloseTo(10 + 2 * Math.log(5 / 3), 6);
  expect(Math.abs(results[0].bias!)).toBeLessThan(1);
});
