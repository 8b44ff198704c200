import { expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { experimentSchema } from '../../shared/model/experiments/experiment';
import { tone } from '../support/project';
import { contextOf } from '../support/rehearsals';

/** At 44.1 kHz, 25 ms are 1102.5 frames. */
function planOf(stimulus: object, gapMs = 0) {
  const context = {
    ...contextOf([{ name: 'a', durationMs: 25, levelDb: 50, ...stimulus }]),
    sampleRateHz: 44_100,
  };
  const playlist = experimentSchema.parse({
    name: 'e',
    procedure: 'playlist',
    stimuli: ['a'],
    repeats: 1200,
    gapMs,
  });
  return new PlaylistPlan(context, playlist, 1);
}

it('keeps 40 clicks a second with no gap, and plays every one', () => {
  const plan = planOf({ kind: 'click', widthUs: 90.7 });
  const { card, frames, onsetFrames } = plan.segment(0);
  expect(Math.abs(onsetFrames[1199] - 1_321_897.5)).toBeLessThanOrEqual(0.5);
  const samples = read(card.left, 0, frames);
  const starts = [...samples.keys()].filter((i) => samples[i] !== 0 && !samples[i - 1]);
  expect(starts).toEqual([...onsetFrames]);
  expect(plan.driftWarnings('a')).toEqual([]);
});

it('never adds two sounds with no ramps into one frame, and says that they drift', () => {
  const unramped = tone({ name: 'a', durationMs: 25, rampMs: 0 });
  expect(planOf(unramped).segment(0).onsetFrames[1199]).toBe(1199 * 1103);
  expect(planOf(unramped).driftWarnings('a')).toEqual([expect.stringContaining('lasts 25.0113 ms')]);
  expect(planOf(unramped, 1).driftWarnings('a')).toEqual([]);
});
