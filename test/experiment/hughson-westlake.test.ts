import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../shared/util/random';
import { checked, experimentOf, LEVEL_OF_A, pip, rehearse, study } from '../support/rehearsals';
import { parsedRig } from '../support/sounds';
import { average, follow } from '../support/tracks';

describe('Hughson-Westlake', () => {
  const fields = {
    procedure: 'hughson-westlake',
    task: 'yes-no',
    vary: LEVEL_OF_A,
    hughsonWestlake: { start: 30, min: -10, max: 60 },
  };

  it.each([
    ['11001001', [30, 20, 10, 15, 20, 10, 15, 20], 20],
    // The first yes came on a 10 dB step, and does not count.
    ['001001001', [30, 40, 50, 40, 45, 50, 40, 45, 50], 50],
    // A yes on the way down does not count either.
    ['11001101', [30, 20, 10, 15, 20, 10, 0, 5], null],
    // 25 has two yeses in three ascents.
    ['101000101', [30, 20, 25, 15, 20, 25, 30, 20, 25], 25],
    // 20 has two yeses in five ascents at first, and then three in six.
    [
      '11000100011000001101001001',
      [
        30, 20, 10, 15, 20, 25, 15, 20, 25, 30, 20, 10, 15, 20, 25, 30, 35, 25, 15, 20, 10, 15, 20, 10, 15,
        20,
      ],
      20,
    ],
  ])('follows the answers %s as by hand', async (answers, values, threshold) => {
    const { trials, result } = await rehearse(fields, { answers });
    expect([trials.map(({ value }) => value), result.threshold]).toEqual([values, threshold]);
  });

  it('marks no response at the highest level, and flags a response at the lowest', async () => {
    const rig = parsedRig({
      version: 2,
      referenceThresholds: [500, 2000].map((frequencyHz) => ({ frequencyHz, levelDbSpl: 7 })),
    });
    const lab = await study(
      [pip('a', { levelUnit: 'hl', ear: 'right', levelDb: 0 })],
      [experimentOf(fields)],
      rig,
    );
    const deaf = await lab.run({ answers: '000000' });
    expect(deaf.trials.map(({ value }) => value)).toEqual([30, 40, 50, 60, 60]);
    expect(deaf.result).toMatchObject({
      threshold: null,
      audiogram: { frequencyHz: 1000, ear: 'right', noResponseAtDb: 60 },
    });
    const keen = await lab.run({ answers: '1111111' });
    expect(keen.result).toMatchObject({
      threshold: -10,
      reason: expect.stringMatching(/may be below/),
      audiogram: { noResponseAtDb: null },
    });
  });

  it('gives 1,000 listeners with sharp thresholds the next level above, which is 2.5 dB higher on average', () => {
    const experiment = experimentOf(fields);
    const random = seededRandom(6);
    const errors = Array.from({ length: 1000 }, () => {
      const trueDb = 50 * random();
      const isYes = (levelDb: number) => random() < 1 / (1 + Math.exp((trueDb - levelDb) / 0.3));
      return follow(experiment, isYes).estimate.threshold - trueDb;
    });
    expect(average(errors)).toBeCloseTo(2.5, 0.3);
  });

  it('needs yes or no, and a level', async () => {
    expect((await checked({ ...fields, task: 'forced-choice' })).problems).toMatch(
      /moves after a yes or a no. Choose the task yes-no/,
    );
    expect((await checked({ ...fields, vary: { stimulus: 'a', field: 'durationMs' } })).problems).toMatch(
      /must vary a level/,
    );
  });
});
