import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../shared/util/random';
import { fitPsychometric } from '../../main/experiment/statistics/psychometric';
import { dPrime, wilsonInterval } from '../../main/experiment/statistics/statistics';

describe('statistics', () => {
  it('matches the published d′ for 2, 3 and 4 intervals (Hacker and Ratcliff 1979)', () => {
    expect([2, 3, 4].map((intervals) => dPrime(75, 100, intervals).toFixed(2))).toEqual([
      '0.95',
      '1.43',
      '1.68',
    ]);
  });

  it('gives Wilson’s interval', () => {
    expect(wilsonInterval(8, 10)).toEqual({
      low: expect.closeTo(0.4902, 4),
      high: expect.closeTo(0.9433, 4),
    });
  });

  it.each([1, -1])(
    'fits a known function, whose midpoint its interval covers about 95 times in 100 (slope %i)',
    (sign) => {
      const random = seededRandom(11);
      const fits = Array.from({ length: 150 }, () => {
        const tallies = [28, 34, 38, 42, 46, 52].map((value) => {
          const p = 1 / 3 + (2 / 3 - 0.02) / (1 + Math.exp((sign * (40 - value)) / 3));
          return {
            value,
            trials: 50,
            correct: Array.from({ length: 50 }, random).filter((draw) => draw < p).length,
          };
        });
        return fitPsychometric(tallies, { guess: 1 / 3, lapse: 0.02 }, false)!;
      });
      expect(fits.reduce((total, fit) => total + fit.midpoint, 0) / 150).toBeCloseTo(40, 0);
      const covered = fits.filter((fit) => fit.low! < 40 && 40 < fit.high!).length / 150;
      expect(covered > 0.89 && covered < 0.995).toBe(true);
    },
  );

  it('fits nothing to answers that do not depend on the value', () => {
    expect(
      fitPsychometric(
        [10, 20, 30].map((value) => ({ value, trials: 40, correct: 30 })),
        { guess: 0.5, lapse: 0.02 },
        false,
      ),
    ).toBeNull();
  });
});
