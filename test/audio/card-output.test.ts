import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { CardOutput } from '../../main/audio/card-output';
import { rigConfig } from '../../main/audio/stream-config';
import { tone } from '../support/project';
import { bursts, largestDifference, trimmed } from '../support/signal';
import { FADE_FRAMES, RATE_HZ } from '../support/simulated-addon';
import { SimulatedProcess, watch } from '../support/simulated-process';
import { checkedSound, parsedRig, render } from '../support/sounds';

const { fork } = vi.hoisted(() => ({ fork: vi.fn() }));
vi.mock('node:child_process', () => ({ fork }));

const rig = parsedRig();
const abrupt = (durationMs: number) => tone({ phaseDeg: 90, rampMs: 0, durationMs });
const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

function create(settings = {}) {
  const child = Object.assign(new SimulatedProcess(), settings);
  fork.mockReturnValue(child);
  const idleFailures: string[] = [];
  const card = new CardOutput({}, rigConfig(rig, RATE_HZ, {}), (error) => idleFailures.push(error.message));
  const lengths = () => bursts(child.addon.output).map(({ start, end }) => end - start);
  return { child, card, idleFailures, lengths, opened: watch(card.opened) };
}

async function open() {
  const parts = create();
  await pass(300);
  expect(parts.opened).toHaveProperty('value');
  return parts;
}

describe('the card output, on a simulated audio process', () => {
  let short, long, loop;
  beforeEach(async () => {
    short ??= await checkedSound(abrupt(100), rig);
    long ??= await checkedSound(abrupt(9000), rig);
    loop ??= await checkedSound(abrupt(100), rig, { looped: true });
    vi.useFakeTimers();
  });
  afterEach(() => void vi.useRealTimers());

  it('delivers a long sound sample for sample, and sends only about six seconds ahead', async () => {
    const { child, card } = await open();
    const playing = watch(card.play(long));
    expect(child.sentFrames / RATE_HZ).toBeGreaterThanOrEqual(6);
    expect(child.sentFrames / RATE_HZ).toBeLessThan(7);
    await pass(9500);
    expect(playing.value).toMatchObject({ stopped: false, frames: 9 * RATE_HZ, underflowFrames: [] });
    const wanted = Float32Array.from(render(abrupt(9000), { rig }).left);
    expect(largestDifference(trimmed(Float32Array.from(child.addon.output)), wanted)).toBe(0);
  });

  it('keeps a preloaded sound silent until it is played, and never plays it in the place of another', async () => {
    const { child, card, lengths } = await open();
    const preloaded = await checkedSound(abrupt(500), rig);
    card.preload(preloaded);
    await pass(500);
    expect(lengths()).toEqual([]);
    for (const sound of [preloaded, short, preloaded]) {
      void card.play(sound);
      await pass(900);
    }
    expect(lengths()).toEqual([0.5, 0.1, 0.5].map((seconds) => seconds * RATE_HZ));
    expect(child.sentFrames).toBe(0.1 * RATE_HZ);
    const stopped = watch(card.play(preloaded));
    await pass(100);
    card.stop();
    await pass(400);
    expect(stopped.value.stopped).toBe(true);
    expect(lengths()[3]).toBeLessThan(0.15 * RATE_HZ);
  });

  it('reports a stall of the card in its progress and in its outcome', async () => {
    const { child, card } = await open();
    const onProgress = vi.fn();
    const playing = watch(card.play(long, onProgress));
    await pass(1000);
    child.addon.stall(20);
    await pass(400);
    expect(onProgress.mock.lastCall[0].underflowFrames).toHaveLength(1);
    await pass(9000);
    expect(playing.value.underflowFrames).toEqual([expect.closeTo(RATE_HZ, -3.4)]);
  });

  it.each([
    ['the card hangs', (child) => child.addon.stall(Infinity), /labcard \(ALSA\) stopped responding/],
    ['the process freezes', (child) => (child.frozen = true), /driver stopped responding/],
    ['the process ends', (child) => child.emit('exit', 134, null), /ended unexpectedly \(code 134\)/],
    ['a message is not valid', (child) => child.emit('message', { type: 'ended' }), /invalid message/],
  ])('fails within 3 s if %s, ends the process, and plays no more', async (_, fault, message) => {
    const { child, card, idleFailures } = await open();
    const playing = watch(card.play(loop));
    await pass(500);
    fault(child);
    await pass(3000);
    expect(playing.error).toMatch(message);
    expect(child.killed).toBe(true);
    expect(idleFailures).toEqual([]);
    await expect(card.play(short)).rejects.toThrow(message);
  });

  it('reports a hang between sounds once', async () => {
    const { child, idleFailures } = await open();
    child.addon.stall(Infinity);
    await pass(5000);
    expect(idleFailures).toEqual([expect.stringMatching(/stopped responding/)]);
  });

  it.skipIf(process.platform === 'win32')('fails within 3 s if opening the card hangs', async () => {
    const { child, opened } = create({ hangsOnOpening: true });
    await pass(2000);
    expect(opened).toEqual({});
    await pass(1000);
    expect(opened.error).toMatch(/stopped responding/);
    expect(child.killed).toBe(true);
  });

  it('fades out and gives the reason if the rest of a sound is refused', async () => {
    const { card, lengths } = await open();
    function* blocks() {
      for (let second = 0; second < 7; second++) yield { stereo: new Float32Array(2 * RATE_HZ).fill(0.01) };
      throw new Error('Too loud.');
    }
    const playing = watch(
      card.play({ rig, sampleRateHz: RATE_HZ, frames: Infinity, prepareBlock: () => null, blocks }),
    );
    await pass(2000);
    expect(playing.error).toBe('Too loud.');
    expect(lengths()[0] / RATE_HZ).toBeCloseTo(1.1, 0);
  });

  describe('Stop', () => {
    it('while the card opens, lets it close with no sound and no error', async () => {
      const { child, card, opened, lengths, idleFailures } = create();
      await pass(50);
      const closing = watch(card.close());
      await pass(10);
      expect([opened.error, idleFailures, lengths(), child.killed]).toEqual([undefined, [], [], true]);
      expect(closing).toHaveProperty('value');
    });

    it.each([0, 5, 500, 7000])('%d ms after Play ends the sound after its fade', async (afterMs) => {
      const { card, lengths } = await open();
      const playing = watch(card.play(loop));
      await pass(afterMs);
      card.stop();
      await pass(200);
      expect(playing.value.stopped).toBe(true);
      expect(lengths()).toHaveLength(1);
      expect(lengths()[0]).toBeLessThanOrEqual(((afterMs + 10) * RATE_HZ) / 1000 + FADE_FRAMES);
    });

    it('after the end changes nothing for the next sound', async () => {
      const { card, lengths } = await open();
      const first = watch(card.play(short));
      await pass(300);
      card.stop();
      const second = watch(card.play(short));
      await pass(300);
      expect([first.value.stopped, second.value.stopped]).toEqual([false, false]);
      expect(lengths()).toEqual([4800, 4800]);
    });

    it('comes by itself with the next Play', async () => {
      const { card } = await open();
      const first = watch(card.play(loop));
      await pass(300);
      const second = watch(card.play(short));
      await pass(400);
      expect([first.value.stopped, second.value.stopped, second.value.frames]).toEqual([true, false, 4800]);
    });

    it('comes with closing, which ends the process only after the fade', async () => {
      const { child, card } = await open();
      watch(card.play(loop));
      await pass(300);
      const closing = watch(card.close());
      await pass(15);
      expect(child.killed).toBe(false);
      await pass(200);
      expect(closing).toHaveProperty('value');
      expect(child.killed).toBe(true);
      expect(Math.abs(child.addon.output.findLast(Boolean))).toBeLessThan(0.0002);
    });

    it('on a card that hangs still lets it close', async () => {
      const { child, card } = await open();
      watch(card.play(loop));
      await pass(300);
      child.addon.stall(Infinity);
      const closing = watch(card.close());
      await pass(2000);
      expect(closing).toHaveProperty('value');
    });
  });
});
