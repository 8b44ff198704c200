import { describe, expect, it } from 'vitest';
import { checkBackground } from '../../main/calibration/background';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { sleep, tone } from '../support/project';
import { bursts, largestDifference, largestStep } from '../support/signal';
import { checkedSound, parsedRig, synthesizerOf } from '../support/sounds';

const AMPLITUDES = [10 ** (-30 / 20), 10 ** (-36 / 20)];
const STEP_RAD = (2 * Math.PI * 203) / 48_000;
const rig = parsedRig({ bufferMs: 50 });

describe.skipIf(!hasVirtualCard)('a background on the virtual card', () => {
  const lab = onVirtualCard();

  async function startBackground(player) {
    const synthesizer = synthesizerOf([tone({ frequencyHz: 203, durationMs: 101, rampMs: 0 })]);
    const sound = await checkBackground(synthesizer, 'tone', { rig, purpose: 'listening' });
    const recorder = await lab.card.record();
    let ended: Promise<void>;
    await new Promise<void>((onStart, reject) => {
      ended = player.playBackground(sound, { onStart, onDropout: () => undefined });
      ended.catch(reject);
    });
    return { recorder, ended };
  }

  it('adds up with a sound sample for sample, and fades within 100 ms of Stop', async () => {
    const { player } = (await lab.start()).services;
    const trial = await checkedSound(tone({ phaseDeg: 90, rampMs: 0, durationMs: 300 }), rig);
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      const { recorder, ended } = await startBackground(player);
      await player.play(trial);
      await sleep(100);
      const stoppedAt = recorder.frames();
      player.stop();
      await ended;
      for (const [channel, samples] of (await recorder.stop()).entries()) {
        const amplitude = AMPLITUDES[channel];
        expect(bursts(samples)).toHaveLength(1);
        const [{ start, end }] = bursts(samples);
        expect(end - stoppedAt).toBeLessThan(4800);
        // The first sample of the fade in is 0, and the last one of the fade out is almost 0.
        const heard = samples.subarray(start - 1, end);
        const wanted = Array.from(heard, (_, i) => {
          const edgeFrames = Math.min(480, i, heard.length - 1 - i);
          return amplitude * Math.sin((Math.PI * edgeFrames) / 960) ** 2 * Math.sin(STEP_RAD * i);
        });
        const onset = wanted.findIndex((value, i) => Math.abs(heard[i] - value) > amplitude / 2);
        for (let i = 0; i < 14_400; i++) wanted[onset + i] += amplitude * Math.cos((2 * Math.PI * i) / 48);
        expect(largestDifference(heard, wanted)).toBeLessThan(1e-8);
      }
    });
  });

  it('fades with no click when the audio process gets SIGINT', async () => {
    const { player } = (await lab.start()).services;
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      const { recorder, ended } = await startBackground(player);
      process.kill(player.audioPid, 'SIGINT');
      await ended;
      const [left] = await recorder.stop();
      expect(bursts(left)).toHaveLength(1);
      expect(left.at(-1)).toBe(0);
      expect(largestStep(left)).toBeLessThan(1.05 * AMPLITUDES[0] * STEP_RAD);
    });
  });
});
