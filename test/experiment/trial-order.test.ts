import { describe, expect, it } from 'vitest';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import {
  experimentSchema,
  type TrialExperiment,
  type Playlist,
} from '../../shared/model/experiments/experiment';
import { tone, WORKED } from '../support/project';
import { renderContextOf, simulate } from '../support/worked-staircase';

describe('the order of trials', () => {
  const constant = {
    name: 'c',
    target: 'tone',
    vary: WORKED.experiment.vary,
    procedure: 'constant',
    values: [30, 50],
    trialsPerValue: 3,
    conditions: [{ name: 'a' }, { name: 'b' }],
  };
  const constantOf = (rest: object) => experimentSchema.parse({ ...constant, ...rest }) as TrialExperiment;
  const tracksOf = (rest: object) =>
    simulate(constantOf(rest), 1)
      .plans.map((plan) => plan.track)
      .join('');

  it('runs a block for each condition in each repeat, with practice first and breaks between', () => {
    const { plans } = simulate(constantOf({ repeats: 2, practiceTrials: 2 }), 1);
    expect(
      plans
        .slice(2)
        .map((plan) => plan.track)
        .join(''),
    ).toBe('000000111111222222333333');
    expect(plans.flatMap(({ after, index }) => (after ? `${after} ${index}` : []))).toEqual([
      'practice 2',
      'block 8',
      'block 14',
      'block 20',
    ]);
    expect(
      plans
        .slice(2, 8)
        .map((plan) => plan.value)
        .sort(),
    ).toEqual([30, 30, 30, 50, 50, 50]);
  });

  it('interleaves the conditions when asked', () => {
    expect(tracksOf({ interleave: true })).toMatch(/01+0|10+1/);
    expect([...tracksOf({ interleave: true })].sort().join('')).toBe('000000111111');
  });

  it('draws the target and the rove evenly, and the same again from the same seed', () => {
    const experiment = constantOf({ intervals: 4, roveDb: 10, trialsPerValue: 1000 });
    const { plans } = simulate(experiment, 3);
    for (const interval of [1, 2, 3, 4])
      expect(Math.abs(plans.filter((plan) => plan.target === interval).length - 1000)).toBeLessThan(100);
    const roves = plans.flatMap((plan) => plan.roveDb);
    expect([Math.min(...roves), Math.max(...roves)]).toEqual([-5, 5]);
    expect(simulate(experiment, 3).plans).toEqual(plans);
    expect(simulate(experiment, 4).plans).not.toEqual(plans);
  });

  it('shuffles a playlist within each repeat, jitters its gaps, and alternates each stimulus', () => {
    const playlist = experimentSchema.parse({
      name: 'p',
      procedure: 'playlist',
      stimuli: ['a', 'b'],
      repeats: 50,
      order: 'shuffled',
      gapMs: 100,
      jitterMs: 50,
      alternatePolarity: true,
    });
    const plan = new PlaylistPlan(
      renderContextOf([tone({ name: 'a' }), tone({ name: 'b' })]),
      playlist as Playlist,
      5,
    );
    const items = Array.from({ length: 100 }, (_, i) => plan.items.at(i));
    expect(items.map((item) => item.stimulus).join('')).toMatch(/^(?=.*aa)(ab|ba){50}$/);
    expect(
      items
        .filter((item) => item.stimulus === 'a')
        .map((item) => Number(item.inverted))
        .join(''),
    ).toBe('01'.repeat(25));
    const { onsetFrames } = plan.segment(0);
    const gapsMs = Array.from(onsetFrames.subarray(1), (onset, i) => (onset - onsetFrames[i]) / 48 - 500);
    expect([Math.min(...gapsMs), Math.max(...gapsMs)].map((ms) => Math.round(ms / 10))).toEqual([10, 15]);
  });
});
