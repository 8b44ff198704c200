import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { CheckedSound } from '../../main/calibration/check/checked-sound';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { complex, scratch, sleep, tone, until } from '../support/project';
import { bursts, largest, largestDifference, largestStep, levelDbFs, trimmed } from '../support/signal';
import { parsedRig, render } from '../support/sounds';
import { playRequest } from '../support/workstation';

/** Starts and ends far from zero, so that a lost sample shows. */
const abrupt = (durationMs: number) => tone({ phaseDeg: 90, rampMs: 0, durationMs });
const cosine = (frames: number, amplitude: number) =>
  Array.from({ length: frames }, (_, i) => amplitude * Math.cos((2 * Math.PI * i) / 48));

describe.skipIf(!hasVirtualCard)('playback on the virtual card', () => {
  const lab = onVirtualCard([{ name: 'lab' }, { name: 'wide', channels: 4 }]);

  it('delivers the first and the last sample: just after opening, under one buffer, and after a long idle', async () => {
    await repeatAfterDropout(lab.card, morePiecesThan(3), async () => {
      const recorder = await lab.card.record();
      const { call } = await lab.start();
      await call('sound.play', playRequest(abrupt(300)));
      await call('sound.play', playRequest(abrupt(0.5)));
      await sleep(6000);
      await call('sound.play', playRequest(abrupt(100)));
      const [left, right] = await recorder.stop();
      const found = bursts(left);
      expect(found.map(({ start, end }) => end - start)).toEqual([14_400, 24, 4800]);
      for (const { start, end } of found) {
        expect(
          largestDifference(left.subarray(start, end), cosine(end - start, 10 ** (-30 / 20))),
        ).toBeLessThan(1e-8);
        expect(
          largestDifference(right.subarray(start, end), cosine(end - start, 10 ** (-36 / 20))),
        ).toBeLessThan(1e-8);
      }
    });
  });

  it('plays a stimulus that was prepared ahead only while it and the rig are unchanged', async () => {
    await repeatAfterDropout(lab.card, morePiecesThan(4), async () => {
      const { call, services } = await lab.start();
      const preload = vi.spyOn(services.player, 'preload');
      const recorder = await lab.card.record();
      const request = playRequest(abrupt(100));
      await call('stimulus.verdict', request);
      await until(() => preload.mock.calls.length > 0, 'the preparation');
      const check = vi.spyOn(CheckedSound, 'check');
      onTestFinished(() => check.mockRestore());
      check.mockClear();
      await call('sound.play', request);
      await call('sound.play', request);
      expect(check).not.toHaveBeenCalled();
      await call('sound.play', playRequest({ ...abrupt(100), levelDb: 60 }));
      await call('sound.play', request);
      await call('rig.revise', { change: { ceilingDbSpl: 65 }, raiseConfirmed: false });
      await expect(call('sound.play', request)).rejects.toThrow(/ceiling of 65/);
      const [left] = await recorder.stop();
      const levelsDbFs = bursts(left).map(({ start, end }) => levelDbFs(left.subarray(start, end)));
      expect(levelsDbFs).toEqual([-30, -30, -40, -30].map((levelDb) => expect.closeTo(levelDb, 3)));
    });
  });

  it.each([false, true])('measures 10.00 dB less for 10 dB less (looped: %s)', async (looped) => {
    const { call } = await lab.start();
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      for (const levelDb of [70, 60]) {
        const recorder = await lab.card.record();
        const playing = call('sound.play', playRequest(complex({ levelDb }), looped));
        await recorder.hearsSound();
        if (looped) await sleep(700).then(() => call('sound.stop'));
        await playing;
        const [left] = await recorder.stop();
        expect(levelDbFs(trimmed(left).subarray(4800, 4800 + 9600))).toBeCloseTo(levelDb - 100, 3);
      }
    });
  });

  it('loops with no seam, and fades out within 100 ms of Stop with no click', async () => {
    const { call } = await lab.start();
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      const recorder = await lab.card.record();
      // The duration holds no whole number of cycles, so a repeated token would jump.
      const playing = call(
        'sound.play',
        playRequest(tone({ frequencyHz: 203, durationMs: 101, rampMs: 0, phaseDeg: 90 }), true),
      );
      await recorder.hearsSound();
      await sleep(900);
      const stoppedAt = recorder.frames();
      await call('sound.stop');
      await playing;
      const [left] = await recorder.stop();
      expect(bursts(left)).toHaveLength(1);
      expect(bursts(left)[0].end - stoppedAt).toBeLessThan(4800);
      expect(largestStep(left)).toBeLessThan(1.05 * 10 ** (-30 / 20) * ((2 * Math.PI * 203) / 48_000));
    });
  });

  it('switches between loops with no click, and ends when the window closes', async () => {
    await repeatAfterDropout(lab.card, morePiecesThan(2), async () => {
      const { call, closeWindow } = await lab.start();
      const recorder = await lab.card.record();
      const loop = (frequencyHz: number) =>
        call('sound.play', playRequest(tone({ frequencyHz, rampMs: 0, phaseDeg: 90 }), true));
      const first = loop(200);
      await recorder.hearsSound();
      const second = loop(150);
      await sleep(400);
      const closedAt = recorder.frames();
      closeWindow();
      await Promise.all([first, second]);
      const [left] = await recorder.stop();
      expect(largestStep(left)).toBeLessThan(1.05 * 10 ** (-30 / 20) * ((2 * Math.PI * 200) / 48_000));
      expect(largest(left.subarray(closedAt - 2400, closedAt))).toBeGreaterThan(0.03);
      expect(bursts(left).at(-1)!.end - closedAt).toBeLessThan(24_000);
    });
  });

  it('plays nothing where Stop comes while the card is still opening', async () => {
    const { call } = await lab.start();
    const recorder = await lab.card.record();
    const playing = call('sound.play', playRequest(tone()));
    await sleep(60);
    await call('sound.stop');
    await playing;
    expect(largest((await recorder.stop(700))[0])).toBe(0);
  });

  it('has no dropout while the main process stalls, draws a long spectrogram and saves', async () => {
    const { call, events, startup } = await lab.start();
    const stimulus = complex({ durationMs: 9000, rateHz: 7.3 });
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      const recorder = await lab.card.record();
      const noticesBefore = events('notice').length;
      const playing = call('sound.play', playRequest(stimulus));
      await recorder.hearsSound();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
      for (const untilMs = Date.now() + 1000; Date.now() < untilMs;);
      const view = {
        timeMs: 'whole',
        frequencyHz: null,
        logFrequency: false,
        ear: null,
        side: 'ear',
        window: 'long',
        rangeDb: 50,
      };
      const design = { sampleRateHz: 48_000, stimuli: [complex({ durationMs: 600_000, rateHz: 1.3 })] };
      await call('stimulus.preview', { design, names: ['complex'], view });
      await call('document.save', { session: startup.document.session, path: `${scratch()}/a.sweepbench` });
      await playing;
      const [left] = await recorder.stop();
      expect(events('notice').slice(noticesBefore)).toEqual([]);
      expect(
        largestDifference(
          trimmed(left),
          trimmed(Float32Array.from(render(stimulus, { rig: parsedRig() }).left)),
        ),
      ).toBe(0);
    });
  });

  it('holds an uncalibrated audition to −40 dBFS, and says by how much', async () => {
    lab.card.describe(['lab']);
    const { call, events, startup } = await lab.start(null);
    expect(startup.bench).toMatchObject({ rig: null, output: { kind: 'system', label: 'labcard (ALSA)' } });
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      const recorder = await lab.card.record();
      await call('sound.play', playRequest(tone({ levelDb: -6, levelUnit: 'fs' })));
      expect(levelDbFs(trimmed((await recorder.stop())[0]).subarray(4800, 9600))).toBeCloseTo(-40, 2);
    });
    expect(events('playing')[0]!.heldDb).toBeCloseTo(34, 2);
  });

  it('routes each ear to its channel of a wide card, and leaves the others silent', async () => {
    const { call } = await lab.start({
      device: { hostApi: 'ALSA', name: 'widecard' },
      left: { channel: 4, fullScaleDbSpl: 100 },
      right: { channel: 1, fullScaleDbSpl: 106 },
      trigger: { channel: 3 },
    });
    const recorder = await lab.card.record('wide');
    await call('sound.play', playRequest(tone()));
    const peaks = (await recorder.stop()).map(largest);
    expect(peaks.map((peak) => Number(peak.toFixed(5)))).toEqual([0.01585, 0, 0, 0.03162]);
  });

  it.each(['S16_LE', 'S24_3LE', 'S32_LE'])(
    'does not wrap ±1.0 on a card that takes only integers (%s)',
    async (format) => {
      lab.narrowTo(format);
      const quietRig = {
        left: { channel: 1, fullScaleDbSpl: 80 },
        right: { channel: 2, fullScaleDbSpl: 80 },
      };
      const { call } = await lab.start(quietRig);
      await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
        const recorder = await lab.card.record();
        await call('sound.play', playRequest(tone({ levelDb: 0, levelUnit: 'fs' })));
        const [left] = await recorder.stop();
        expect(largest(left)).toBeGreaterThan(0.9999);
        expect(largestStep(left)).toBeLessThan(0.14);
      });
    },
  );

  it('counts no dropouts in the self-test of a healthy card, and counts one that is forced', async () => {
    // At 16 bits the test's silence is dithered, so that a recording can show a hole in it.
    lab.narrowTo('S16_LE');
    const { call, services } = await lab.start({ sampleRateHz: 48_000 });
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      const recorder = await lab.card.record();
      const { dropouts } = await call('rig.selfTest');
      await recorder.stop();
      expect(dropouts).toBe(0);
    });
    const test = call('rig.selfTest');
    await sleep(500);
    process.kill(services.player.audioPid!, 'SIGSTOP');
    await sleep(300);
    process.kill(services.player.audioPid!, 'SIGCONT');
    expect((await test).dropouts).toBeGreaterThan(0);
  });
});
