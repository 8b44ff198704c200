import { describe, expect, it } from 'vitest';
import { StaircaseTrack } from '../../main/experiment/procedures/staircase-track';
import { convergencePoint } from '../../shared/model/experiments/convergence';
import { WORKED } from '../support/project';
import { rulesOf, experimentOf, simulate } from '../support/worked-staircase';

function follow(rules: object, answers: string) {
  const track = new StaircaseTrack(rulesOf(rules));
  for (const answer of answers) track.record(track.value, answer === '1');
  return track;
}

describe('a staircase', () => {
  it('follows the worked track', () => {
    const track = follow({}, WORKED.answers);
    expect(track.values).toEqual(WORKED.values);
    expect(track.reversals.map((at) => track.values[at])).toEqual([54, 62, 58, 60]);
    expect([track.open, track.estimate]).toEqual([false, { threshold: 59, sd: Math.SQRT2 }]);
  });

  it('goes the other way where higher is harder', () => {
    expect(follow({ harder: 'higher', start: 30 }, WORKED.answers).values).toEqual(
      WORKED.values.map((value) => 100 - value),
    );
  });

  it('restarts both counts after a move, and after an answer of the other kind', () => {
    expect(follow({ down: 3, up: 2, reversals: [9, 9] }, '1101110100').values).toEqual([
      70, 70, 70, 70, 70, 70, 62, 62, 62, 62,
    ]);
  });

  it('steps p/(1 − p) times as far to the easier side when weighted', () => {
    expect(follow({ targetProportion: 0.75, steps: [2], reversals: [9] }, '11011').values).toEqual([
      70, 68, 66, 72, 70,
    ]);
  });

  it('multiplies, and then takes the geometric mean', () => {
    const track = follow(
      { stepType: 'multiply', down: 1, start: 16, min: 1, steps: [4], reversals: [2] },
      '101',
    );
    expect([track.values, track.estimate!.threshold]).toEqual([[16, 4, 16], 8]);
  });

  it('clamps without a reversal, and aborts when it keeps pushing', () => {
    const track = follow({}, '000000');
    expect([track.values, track.reversals, track.estimate]).toEqual([[70, 78, 85, 85, 85, 85], [], null]);
    expect(track.abortReason).toMatch(/upper limit of 85/);
  });

  it.each([
    [{ down: 2 }, 0.707],
    [{ down: 3 }, 0.794],
    [{ targetProportion: 0.85 }, 0.85],
  ])('lands a simulated listener under %j near %f', (rules, wanted) => {
    const experiment = experimentOf({
      repeats: 60,
      staircase: rulesOf({ ...rules, start: 50, steps: [2, 0.5], reversals: [6, 40], max: 200 }),
    });
    const thresholds = simulate(experiment, 7).run.tracks.map(
      (track) => (track as StaircaseTrack).estimate!.threshold,
    );
    const mean = thresholds.reduce((a, b) => a + b) / thresholds.length;
    expect(Math.abs(0.5 + 0.5 / (1 + Math.exp((40 - mean) / 4)) - wanted)).toBeLessThan(0.015);
    expect(convergencePoint(rulesOf(rules))).toBeCloseTo(wanted, 3);
  });
});
