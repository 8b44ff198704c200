// Stop can get through only between two turns of the event loop, so no turn may read much of a long sound.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { BlockSender } from '../../main/audio/block-sender';
import { CheckedSound } from '../../main/calibration/check/checked-sound';
import { earPaths } from '../../main/calibration/present-stimulus';
import { read } from '../../main/dsp/signal';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { TrialMaker } from '../../main/experiment/trials/trial-sound';
import { Synthesizer } from '../../main/synthesis/synthesizer';
import { contextOf, experimentOf } from '../support/rehearsals';

const RATE_HZ = 48_000;
const FILE_S = 20;
const STIMULI = [
  { name: 'file', kind: 'file', path: 'long.wav', levelDb: 60 },
  {
    name: 'a',
    kind: 'processed',
    input: 'file',
    levelDb: 60,
    steps: [{ type: 'modulate', rateHz: 4, depth: 1 }],
  },
];
const NEW_IN_EACH_TRIAL = { set: [{ stimulus: 'a', field: 'steps.1.rateHz', formula: 'uniform(2, 8)' }] };

describe('a long processed sound that changes in each trial', () => {
  let mostFramesInOneTurn: number;
  let framesInThisTurn: number;
  let turns: NodeJS.Immediate;
  let context;

  beforeEach(() => {
    const fill = (out: Float64Array, start: number) => {
      for (let i = 0; i < out.length; i++) out[i] = 0.1 * Math.sin((start + i) / 7);
      framesInThisTurn += out.length;
      mostFramesInOneTurn = Math.max(mostFramesInOneTurn, framesInThisTurn);
    };
    const frames = FILE_S * RATE_HZ;
    const file = { sampleRateHz: RATE_HZ, channels: [{ frames, fill }] };
    context = { ...contextOf(STIMULI), openSoundFile: () => file };
    mostFramesInOneTurn = framesInThisTurn = 0;
    const nextTurn = () => {
      framesInThisTurn = 0;
      turns = setImmediate(nextTurn);
    };
    nextTurn();
    // On this clock every piece of work is slow, however quick the machine is.
    let clockMs = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => (clockMs += 20));
  });
  afterEach(() => {
    clearImmediate(turns);
    vi.restoreAllMocks();
  });

  it('is made in small steps for a trial, with the same samples', async () => {
    const experiment = experimentOf({ ...NEW_IN_EACH_TRIAL, trialsPerValue: 1 });
    const sequence = new TrialSequence(experiment, 1);
    const [plan, condition] = [sequence.next(), sequence.conditionOf(0)];
    const sound = await new TrialMaker(context, experiment, sequence.task).soundInSteps(condition, plan);
    const middleOf = ({ card }) => read(card.left, (plan.target - 0.5) * FILE_S * RATE_HZ, 1000);
    const samples = middleOf(sound);
    expect(mostFramesInOneTurn / RATE_HZ).toBeLessThan(FILE_S / 4);
    expect(Math.max(...samples)).toBeGreaterThan(0);
    expect(samples).toEqual(
      middleOf(new TrialMaker(context, experiment, sequence.task).sound(condition, plan)),
    );
  });

  it('is made in small steps while a playlist is sent to the card', async () => {
    const playlist = experimentOf({
      ...NEW_IN_EACH_TRIAL,
      procedure: 'playlist',
      stimuli: ['a'],
      repeats: 2,
    });
    // A run measures its sound files before it starts.
    await new Synthesizer(context, context.openSoundFile).measureAhead(['file'], earPaths(context.rig), {});
    const segment = new PlaylistPlan(context, playlist, 1).segment(0);
    const options = { rig: context.rig, purpose: 'listening', aheadFrames: RATE_HZ };
    const sound = await CheckedSound.check(segment, options);
    const sentFrames = await new Promise((resolve, reject) => {
      const sender = new BlockSender(sound, (_, isLast) => isLast && resolve(sender.sentFrames), reject);
      sender.advance(sound.frames);
    });
    expect(sentFrames).toBe((2 * FILE_S + 0.01) * RATE_HZ);
    expect(mostFramesInOneTurn / RATE_HZ).toBeLessThan(FILE_S / 4);
  });
});
