import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Player } from '../../main/audio/player';
import { RunningStream } from '../../main/audio/running-stream';
import { rigConfig } from '../../main/audio/stream-config';
import { installPaths } from '../../main/hosts/install-paths';
import { hasVirtualCard } from '../support/programs';
import { ROOT, scratch, sleep, tone, until } from '../support/project';
import { largest } from '../support/signal';
import { RATE_HZ, SimulatedAddon } from '../support/simulated-addon';
import { buildSimulatedPortAudio, SimulatedCard } from '../support/simulated-card';
import { checkedSound, parsedRig } from '../support/sounds';

const device = { hostApi: 'Core Audio', name: 'Fireface' };
const rig = parsedRig({ device });

describe('a Core Audio stream whose parent is too busy to end it', () => {
  function start() {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const state = { isGone: false, rateHz: RATE_HZ };
    const addon = Object.assign(new SimulatedAddon(), {
      listDevices: () => [{ ...device, id: 0, outputChannels: 2, defaultSampleRateHz: RATE_HZ }],
      coreAudioRates: () => null,
      coreAudioFormat: () => ({ bits: 32, isFloat: true }),
      coreAudioState: () => state,
    });
    const stream = new RunningStream(addon, rigConfig(rig, RATE_HZ, {}), () => undefined);
    vi.advanceTimersByTime(500);
    const stereo = new Float32Array(2 * RATE_HZ).fill(0.1);
    const play = (id: number) => stream.add({ id, stereo, trigger: null, last: true });
    const soundMs = () => (1000 * addon.output.filter(Boolean).length) / RATE_HZ;
    return { state, stream, play, soundMs };
  }

  it('falls silent within 40 ms of losing its card', () => {
    const { state, play, soundMs } = start();
    play(0);
    vi.advanceTimersByTime(100);
    state.isGone = true;
    vi.advanceTimersByTime(1000);
    expect(soundMs()).toBeGreaterThanOrEqual(100);
    expect(soundMs()).toBeLessThanOrEqual(140);
  });

  it('asks again before a new sound, and starts none after a failure', () => {
    const { state, stream, play, soundMs } = start();
    // This takes a reading, so that the next one is not yet due.
    stream.playPreloaded(0);
    state.rateHz = 44_100;
    play(1);
    vi.advanceTimersByTime(100);
    state.rateHz = RATE_HZ;
    play(2);
    vi.advanceTimersByTime(100);
    expect(soundMs()).toBe(0);
  });
});

describe.skipIf(!hasVirtualCard)('a card of a simulated Core Audio', { tags: ['long'] }, () => {
  let portAudio: string;
  beforeAll(() => void (portAudio = buildSimulatedPortAudio('linux')));

  /** Plays a tone for a second, and returns once it sounds. `ended` gives the refusal, or else "played". */
  async function startTone(chosenRig: object | null, options = {}) {
    const card = new SimulatedCard();
    vi.stubEnv('SIMULATED_FOLDER', card.folder);
    const player = new Player({ ...installPaths(ROOT), portAudio, home: scratch() });
    onTestFinished(async () => {
      await player.close();
      vi.unstubAllEnvs();
    });
    const stimulus = tone({ levelDb: -50, levelUnit: 'fs', durationMs: 1000 });
    const sound = await checkedSound(stimulus, chosenRig);
    const ended = player.play(sound, options).then(
      () => 'played',
      (error) => error.message,
    );
    await until(() => largest(card.samples()[0]) > 0.001, 'the sound');
    return { card, player, sound, ended };
  }

  it.each([
    [{ isAlive: false }, /sound card Fireface .* was disconnected/],
    [{ error: '!obj' }, /sound card Fireface .* was disconnected/],
    [{ error: '!dev' }, /sound card Fireface .* was disconnected/],
    [{ rateHz: 44_100 }, /sound card Fireface .* from 48000 to 44100 Hz.* resample/],
  ])('fails with the cause at %o, and plays again afterwards', async (change, message) => {
    const { card, player, sound, ended } = await startTone(rig);
    card.setCoreAudio(change);
    expect(await ended).toMatch(message);
    card.setCoreAudio({});
    expect(await player.play(sound)).toMatchObject({ stopped: false, frames: 48_000 });
  });

  it.each([{ error: 'who?' }, { rateHz: 0 }, { rateHz: 47_999.99 }])('plays on at %o', async (change) => {
    const { card, ended } = await startTone(rig);
    card.setCoreAudio(change);
    expect(await ended).toBe('played');
  });

  it('lets an audition with no rig be resampled, but not moved to another card', async () => {
    const { card, ended } = await startTone(null, { device });
    card.setCoreAudio({ rateHz: 96_000 });
    await sleep(100);
    card.setCoreAudio({ isAlive: false });
    expect(await ended).toMatch(/was disconnected/);
  });

  it('fails if the microphone is unplugged', async () => {
    const input = { device: { ...device, name: 'Microphone' }, channel: 1 };
    const { card, ended } = await startTone(rig, { input });
    card.setCoreAudio({ isInput: true, error: '!obj' });
    expect(await ended).toMatch(/microphone Microphone .* was disconnected/);
  });

  it('keeps its rate when its format at another rate is asked for', async () => {
    const { card, player } = await startTone(rig);
    expect(await player.sampleFormat(rig, 96_000)).toBe('int24');
    expect(card.rateChangesHz()).toEqual([48_000]);
  });
});
