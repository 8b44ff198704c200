import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Player } from '../../main/audio/player';
import { VolumeWatch } from '../../main/audio/volume-watch';
import { checkBackground } from '../../main/calibration/background';
import { tone } from '../support/project';
import { bursts, largestDifference, largestStep } from '../support/signal';
import { FADE_FRAMES, RATE_HZ } from '../support/simulated-addon';
import { SimulatedProcess, watch } from '../support/simulated-process';
import { checkedSound, parsedRig, synthesizerOf } from '../support/sounds';

const { fork } = vi.hoisted(() => ({ fork: vi.fn() }));
vi.mock('node:child_process', () => ({ fork }));
// Each test has a card of its own, and none closes it.
vi.mock('../../main/audio/card-claim', () => ({ claimCard: async () => ({ release: () => undefined }) }));

const AMPLITUDE = 10 ** (-30 / 20);
const rig = parsedRig();
const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

function start(sound, options = {}) {
  const child = new SimulatedProcess();
  fork.mockReset().mockReturnValue(child);
  const notify = vi.fn();
  const player = new Player({}, notify);
  const observer = { onStart: vi.fn(() => performance.now()), onDropout: vi.fn() };
  const background = watch(player.playBackground(sound, { ...observer, ...options }));
  const pieces = () => bursts(child.addon.output);
  return { child, player, notify, background, pieces, ...observer };
}

describe('a background, on a simulated audio process', () => {
  let hum, trial;
  beforeEach(async () => {
    const synthesizer = synthesizerOf([tone({ frequencyHz: 203, durationMs: 101, rampMs: 0 })]);
    hum ??= await checkBackground(synthesizer, 'tone', { rig, purpose: 'listening' });
    trial ??= await checkedSound(tone({ phaseDeg: 90, rampMs: 0, durationMs: 1000 }), rig);
    vi.useFakeTimers();
  });
  afterEach(() => void vi.useRealTimers());

  it('has no seam while trials come and go, and leaves their samples and onsets exact', async () => {
    const { child, player, pieces, onStart, onDropout } = start(hum);
    const hrtimeOffsetMs = Number(process.hrtime.bigint()) / 1e6 - performance.now();
    const trials = [];
    for (let i = 0; i < 3; i++) {
      await pass(i === 0 ? 500 : 4000);
      trials.push(watch(player.play(trial)));
    }
    await pass(4000);
    const { output, firstFrameMs } = child.addon;
    const first = pieces()[0].start - 1;
    const rest = output.map((x, i) => x - AMPLITUDE * Math.sin((2 * Math.PI * 203 * (i - first)) / RATE_HZ));
    const found = bursts(rest.map((x, i) => (i < first + 480 || Math.abs(x) < 1e-8 ? 0 : x)));
    expect(found.map(({ start, end }) => end - start)).toEqual([RATE_HZ, RATE_HZ, RATE_HZ]);
    const cosine = Array.from({ length: RATE_HZ }, (_, i) => AMPLITUDE * Math.cos((2 * Math.PI * i) / 48));
    for (const [i, { start, end }] of found.entries()) {
      expect(largestDifference(rest.slice(start, end), cosine)).toBeLessThan(1e-8);
      expect(trials[i].value.startMs - hrtimeOffsetMs).toBeCloseTo(firstFrameMs + start / 48, 3);
      expect(trials[i].value.underflowFrames).toEqual([]);
    }
    expect([fork, onStart, onDropout].map((spy) => spy.mock.calls.length)).toEqual([1, 1, 0]);
    const lateMs = onStart.mock.results[0].value - (firstFrameMs + first / 48);
    expect(lateMs).toBeGreaterThanOrEqual(0);
    expect(lateMs).toBeLessThan(30);
  });

  it('counts a stall between sounds, and one during a sound', async () => {
    const { child, player, onDropout } = start(hum);
    await pass(1000);
    child.addon.stall(100);
    await pass(1000);
    expect(onDropout).toHaveBeenCalledTimes(1);
    const playing = watch(player.play(trial));
    await pass(500);
    child.addon.stall(20);
    await pass(1000);
    expect(onDropout).toHaveBeenCalledTimes(2);
    expect(playing.value.underflowFrames).toHaveLength(1);
  });

  it('counts a ring that runs dry once, and in the sound that plays then', async () => {
    const { child, player, onDropout } = start(hum);
    await pass(300);
    const send = child.send.bind(child);
    const held = [];
    child.send = (command) => (command.type === 'background-block' ? held.push(command) : send(command));
    await pass(5500);
    const playing = watch(player.play(trial));
    await pass(2000);
    child.send = send;
    for (const command of held) send(command);
    await pass(1000);
    expect(onDropout).toHaveBeenCalledTimes(1);
    expect(playing.value.underflowFrames).not.toEqual([]);
    expect(child.addon.output.at(-1)).not.toBe(0);
  });

  it('rejects within 3 s if the card hangs, with no second notice', async () => {
    const { child, background, notify } = start(hum);
    await pass(1000);
    child.addon.stall(Infinity);
    await pass(3000);
    expect(background.error).toMatch(/stopped responding/);
    expect(notify).not.toHaveBeenCalled();
  });

  it.each([1, 7])('rejects if a block is refused after %d s', async (seconds) => {
    function* blocks() {
      for (let i = 0; i < seconds; i++) yield { stereo: new Float32Array(2 * RATE_HZ).fill(0.01) };
      throw new Error('Too loud.');
    }
    const { child, background } = start({
      rig,
      sampleRateHz: RATE_HZ,
      frames: Infinity,
      prepareBlock: () => null,
      blocks,
    });
    await pass(2000);
    expect(background.error).toBe('Too loud.');
    expect(child.addon.output.at(-1)).toBe(0);
  });

  it('fades and rejects if the Windows volume changes', async () => {
    const { child, background } = start(hum);
    await pass(500);
    const problem = vi.spyOn(VolumeWatch.prototype, 'problem').mockReturnValue('The volume has changed.');
    await pass(200);
    problem.mockRestore();
    expect(background.error).toBe('The volume has changed.');
    expect(child.addon.output.at(-1)).toBe(0);
  });

  it('rejects if a sound opens the card with other settings', async () => {
    const { player, background } = start(hum);
    await pass(500);
    fork.mockReturnValue(new SimulatedProcess());
    watch(player.play(trial, { bufferMs: 7 }));
    await pass(500);
    expect(background.error).toMatch(/other settings/);
  });

  describe.each(['stop', 'stopBackground', 'close'])('%s', (method) => {
    it.each([0, 100, 204, 212, 500])('after %d ms fades it with no click', async (afterMs) => {
      const { child, player, background, pieces } = start(hum);
      await pass(afterMs);
      const stoppedAtFrame = child.addon.output.length;
      player[method]();
      await pass(500);
      expect(background).toHaveProperty('value');
      expect(pieces()[0]?.end ?? 0).toBeLessThanOrEqual(stoppedAtFrame + 480 + FADE_FRAMES);
      expect(largestStep(child.addon.output)).toBeLessThan((1.05 * AMPLITUDE * 2 * Math.PI * 203) / RATE_HZ);
    });
  });

  it.each([
    ['stop', true],
    ['stopBackground', false],
  ])('%s ends the sound on top of it: %s', async (method, stopped) => {
    const { player, background } = start(hum);
    const playing = watch(player.play(trial));
    await pass(500);
    player[method]();
    await pass(1000);
    expect(background).toHaveProperty('value');
    expect(playing.value).toMatchObject({ stopped, underflowFrames: [] });
  });

  it('is replaced by a second one, which starts after its fade', async () => {
    const { child, player, background } = start(hum);
    await pass(500);
    const observer = { onStart: vi.fn(), onDropout: vi.fn() };
    const second = watch(player.playBackground(hum, observer));
    await pass(500);
    expect(background).toHaveProperty('value');
    expect(second).toEqual({});
    expect(observer.onStart).toHaveBeenCalledOnce();
    expect(observer.onDropout).not.toHaveBeenCalled();
    expect(largestStep(child.addon.output)).toBeLessThan((1.05 * AMPLITUDE * 2 * Math.PI * 203) / RATE_HZ);
  });

  it('only waits on the silent output', async () => {
    const { player, background, onStart } = start(hum, { silent: true });
    watch(player.play(trial, { silent: true }));
    await pass(2000);
    expect([background, onStart.mock.calls.length, fork.mock.calls.length]).toEqual([{}, 1, 0]);
    player.stop();
    await pass(1);
    expect(background).toHaveProperty('value');
  });
});
