import { describe, expect, it } from 'vitest';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { countsOf, experimentOf, LEVEL_OF_A, rehearse } from '../support/rehearsals';
import { simulated } from '../support/tracks';

describe('adjustment', () => {
  const fields = {
    procedure: 'adjust',
    reference: 'b',
    vary: LEVEL_OF_A,
    adjust: { start: 50, min: 20, max: 58 },
  };

  it('moves by the listener’s steps within its limits, and keeps the value that is accepted', () => {
    const sequence = new TrialSequence(experimentOf(fields), 1);
    for (const answer of [5, 5, 4, 1, 2, 3, 4, 2, 6]) sequence.applyAnswer(sequence.next(), answer);
    expect(sequence.tracks[0].values).toEqual([50, 55, 58, 58, 53, 52, 52, 53, 52]);
    expect([sequence.next(), sequence.tracks[0].estimate.threshold]).toEqual([null, 52]);
  });

  it('starts anywhere in its range, and is rehearsed with no score', async () => {
    const adjust = { ...fields.adjust, startRange: 4 };
    const { trials, result } = await rehearse(
      { ...fields, adjust, repeats: 40 },
      { midpoint: 45, spread: 0.01 },
    );
    const starts = trials
      .filter((trial, i) => trial.track !== trials[i - 1]?.track)
      .map(({ value }) => value);
    expect(Object.keys(countsOf(starts))).toEqual(['48', '49', '50', '51', '52']);
    expect(result).toMatchObject({ threshold: 45, percentCorrect: null, thresholdSd: 0 });
    await expect(rehearse(fields, { answers: '1' })).rejects.toThrow(/--answers cannot be used/);
  });

  it('gives 1,000 listeners the mean and the SD of their matches', async () => {
    const [{ bias, sd, trueValue }] = (await simulated(fields)).results;
    // A logistic distribution with a spread of 2 has an SD of 2π/√3.
    expect([trueValue, bias, sd]).toEqual([40, expect.closeTo(0, 0.3), expect.closeTo(3.63, 0.2)]);
  });
});
