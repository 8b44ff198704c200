import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Feeder } from '../../main/audio/feeder';
import { bursts } from '../support/signal';
import { BUFFER_FRAMES, FADE_FRAMES, LATENCY_MS, RATE_HZ, SimulatedAddon } from '../support/simulated-addon';

const framesOf = (ms: number) => (ms * RATE_HZ) / 1000;

function start(recording = false) {
  const addon = new SimulatedAddon();
  const reports = [];
  const stream = { sampleRateHz: RATE_HZ, latencyMs: LATENCY_MS, hasDacTime: true, hasMixer: false };
  const feeder = new Feeder(addon, { ...stream, hiddenLatencyMs: 0, recording }, (report) =>
    reports.push({ ...report, atMs: performance.now() }),
  );
  addon.startStream();
  setInterval(() => feeder.tick(), 2);
  vi.advanceTimersByTime(300);
  return {
    addon,
    feeder,
    reports,
    /** Sends a block whose every sample is the sound's id. */
    send: (id: number, durationMs: number, last = true) =>
      feeder.add('foreground', id, {
        stereo: new Float32Array(2 * framesOf(durationMs)).fill(id),
        trigger: null,
        last,
      }),
    ended: () => reports.filter(({ type }) => type === 'ended'),
    lengths: () => bursts(addon.output, 1).map(({ start, end }) => end - start),
  };
}

describe('the feeder, on a simulated addon', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  it('plays a sound whole, with its true start, and reports its end only once it has left the card', () => {
    const { addon, feeder, send, ended, lengths } = start();
    const hrtimeOffsetMs = Number(process.hrtime.bigint()) / 1e6 - performance.now();
    send(1, 505);
    vi.advanceTimersByTime(2000);
    expect(lengths()).toEqual([framesOf(505)]);
    expect(ended()).toMatchObject([{ id: 1, frames: framesOf(505), stopped: false, underflowFrames: [] }]);
    const startMs = addon.firstFrameMs + (1000 * addon.output.indexOf(1)) / RATE_HZ;
    expect(ended()[0].startMs - hrtimeOffsetMs).toBeCloseTo(startMs, 3);
    expect(ended()[0].atMs).toBeGreaterThanOrEqual(startMs + 505);
    expect(ended()[0].atMs).toBeLessThan(startMs + 505 + 30);
    expect(feeder.busy).toBe(false);
  });

  it('records the whole of a sound that follows a stopped one at once', () => {
    const { feeder, send, ended } = start(true);
    send(1, 1000);
    vi.advanceTimersByTime(200);
    feeder.stop('foreground', 1);
    send(2, 300);
    vi.advanceTimersByTime(1000);
    expect(ended()[1].recording.filter((sample) => sample === 2)).toHaveLength(framesOf(300));
  });

  it('never reports more progress than has left the card', () => {
    const { addon, send, reports } = start();
    send(1, 1000);
    vi.advanceTimersByTime(2000);
    const startMs = addon.firstFrameMs + (1000 * addon.output.indexOf(1)) / RATE_HZ;
    const progress = reports.filter(({ type, frames }) => type === 'progress' && frames > 0);
    expect(progress.length).toBeGreaterThan(15);
    for (const { frames, atMs } of progress) expect(frames).toBeLessThanOrEqual(framesOf(atMs - startMs));
  });

  it('starts a long sound only when two seconds of it have come', () => {
    const { send, lengths } = start();
    send(1, 1990, false);
    vi.advanceTimersByTime(500);
    expect(lengths()).toEqual([]);
    send(1, 10, false);
    vi.advanceTimersByTime(50);
    expect(lengths()).toHaveLength(1);
  });

  it('feeds a sound that is longer than the ring with no gap', () => {
    const { send, ended, lengths } = start();
    for (let second = 1; second <= 13; second++) send(1, 1000, second === 13);
    vi.advanceTimersByTime(14_000);
    expect(lengths()).toEqual([13 * RATE_HZ]);
    expect(ended()).toMatchObject([{ frames: 13 * RATE_HZ, underflowFrames: [] }]);
  });

  it('reports a dropout where the parent’s blocks came too late', () => {
    const { send, ended, lengths } = start();
    send(1, 2000, false);
    vi.advanceTimersByTime(2100);
    send(1, 500);
    vi.advanceTimersByTime(2000);
    expect(lengths()).toEqual([framesOf(2000), framesOf(500)]);
    expect(ended()).toMatchObject([{ underflowFrames: [framesOf(2000)] }]);
  });

  it.each([
    [10, 20],
    [10, 400],
    [10, 990],
    [200, 400],
  ])('reports a stall of %d ms that comes %d ms into a sound, and not in the next sound', (stallMs, atMs) => {
    const { addon, send, ended } = start();
    send(1, 1000);
    vi.advanceTimersByTime(atMs);
    addon.stall(stallMs);
    vi.advanceTimersByTime(2000);
    send(2, 100);
    vi.advanceTimersByTime(1000);
    const [hit, spared] = ended();
    expect(hit.underflowFrames).toHaveLength(1);
    expect(Math.abs(hit.underflowFrames[0] - framesOf(atMs))).toBeLessThanOrEqual(BUFFER_FRAMES);
    expect(spared.underflowFrames).toEqual([]);
  });

  it('plays sounds in turn, and never one over another', () => {
    const { addon, send, ended } = start();
    send(1, 100);
    send(2, 50);
    vi.advanceTimersByTime(1000);
    const sounding = addon.output.filter(Boolean);
    expect(sounding).toEqual([...Array(framesOf(100)).fill(1), ...Array(framesOf(50)).fill(2)]);
    expect(ended().map(({ id, frames }) => [id, frames])).toEqual([
      [1, framesOf(100)],
      [2, framesOf(50)],
    ]);
  });

  describe('Stop', () => {
    it('while a sound still waits for its blocks, plays none of it, nor the blocks that follow', () => {
      const { feeder, send, ended, lengths } = start();
      send(1, 500, false);
      vi.advanceTimersByTime(50);
      feeder.stop('foreground', 1);
      send(1, 2000);
      vi.advanceTimersByTime(50);
      send(1, 2000);
      vi.advanceTimersByTime(1000);
      expect(lengths()).toEqual([]);
      expect(ended()).toMatchObject([{ id: 1, frames: 0, stopped: true, startMs: null }]);
    });

    it.each([
      ['in the ring, but not yet taken', 2],
      ['sounding', 305],
    ])('while a sound is %s, lets only the fade through', (_, afterMs) => {
      const { addon, feeder, send, ended, lengths } = start();
      send(1, 1000);
      vi.advanceTimersByTime(afterMs);
      const takenFrames = addon.output.filter(Boolean).length;
      feeder.stop('foreground', 1);
      vi.advanceTimersByTime(2000);
      // The fade's last sample is zero.
      expect(lengths()).toEqual([takenFrames + FADE_FRAMES - 1]);
      expect(ended()).toMatchObject([{ frames: takenFrames, stopped: true, underflowFrames: [] }]);
    });

    it('while a sound’s tail is still in the card, leaves the next sound whole', () => {
      const { addon, feeder, send, ended } = start();
      send(1, 100);
      send(2, 100);
      vi.advanceTimersByTime(115);
      expect(ended()).toEqual([]);
      feeder.stop('foreground', 1);
      vi.advanceTimersByTime(1000);
      expect(addon.output.filter((sample) => sample === 2)).toHaveLength(framesOf(100));
      expect(ended().map(({ stopped }) => stopped)).toEqual([true, false]);
    });

    it('with a sound queued behind, drops that one too, and gives both the reason', () => {
      const { addon, feeder, send, ended } = start();
      send(1, 500);
      send(2, 500);
      vi.advanceTimersByTime(100);
      feeder.stopAll('The volume has changed.');
      vi.advanceTimersByTime(2000);
      expect(addon.output.filter((sample) => sample > 1)).toEqual([]);
      expect(ended().map(({ refusal }) => refusal)).toEqual(Array(2).fill('The volume has changed.'));
    });

    it('does not fade or shorten a sound that is sent during the fade', () => {
      const { addon, feeder, send } = start();
      send(1, 1000);
      vi.advanceTimersByTime(100);
      feeder.stop('foreground', 1);
      send(2, 100);
      vi.advanceTimersByTime(1000);
      expect(addon.output.filter((sample) => sample === 2)).toHaveLength(framesOf(100));
    });
  });
});
