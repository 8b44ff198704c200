import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { repeatAfterDropout, unequalPieces } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { onWindows } from '../support/on-windows';
import { hasWine } from '../support/programs';
import { sleep, tone, until } from '../support/project';
import { bursts, db, largest, levelDbFs, relativeLevelDb, withoutDither } from '../support/signal';
import { awkwardFolder, HOST_APIS, playArguments, windowsRig } from '../support/windows-pc';
import { windowsPath } from '../support/wine';
import { playRequest } from '../support/workstation';

describe.skipIf(!hasWine)('sound from the tarball, under Windows’ Node', () => {
  const lab = onVirtualCard();
  const windows = onWindows();
  const sweepbench = (args: string[], env: object = {}) =>
    windows.pc.sweepbench(args, { ...lab.card.wineEnv, ...env }).outcome;

  it('lists the card under three host APIs, and builds nothing', async () => {
    const { code, stdout, stderr } = await sweepbench(['devices', '--json']);
    expect([code, stderr]).toEqual([0, '']);
    expect(JSON.parse(stdout).filter(({ name }) => name === 'Null Output')).toEqual(
      ['MME', 'Windows DirectSound', 'Windows WASAPI'].map((hostApi) => ({
        hostApi,
        name: 'Null Output',
        outputChannels: 2,
        inputChannels: 0,
      })),
    );
  });

  it.each(HOST_APIS)('delivers tones from 70 down to 10 dB SPL within 0.5 dB on %s', async (hostApi) => {
    const { call } = await windows.serve(windowsRig(hostApi), lab.card.wineEnv);
    for (const levelDb of [70, 50, 30, 20, 10]) {
      // The left ear has the same tone at 80 dB SPL. Measured against it, a dropout changes nothing.
      const timing = { durationMs: 1200, rampMs: 0 };
      const stimuli = [
        tone({ name: 'guide', ear: 'left', levelDb: 80, ...timing }),
        tone({ ear: 'right', levelDb, ...timing }),
        { name: 'both', kind: 'mix', parts: [{ stimulus: 'guide' }, { stimulus: 'tone' }] },
      ];
      const recorder = await lab.card.record();
      await call('sound.play', { design: { sampleRateHz: 48_000, stimuli }, name: 'both', looped: false });
      const [left, right] = await recorder.stop();
      const guideDbSpl = db(largest(left)) + 110;
      expect(guideDbSpl).toBeCloseTo(80, 1);
      expect(Math.abs(guideDbSpl + relativeLevelDb(right, left) - levelDb)).toBeLessThan(0.5);
    }
  });

  it('keeps the dither steady in silence, at the noise floor that it states', async () => {
    const { call } = await windows.serve(windowsRig('MME', { sampleRateHz: 48_000 }), lab.card.wineEnv);
    await call('sound.play', playRequest(tone({ durationMs: 100 })));
    expect(await call('rig.inspect', { sampleRateHz: 48_000 })).toMatchObject({ sampleFormat: 'int16' });
    const [left, right] = await (await lab.card.record()).stop(2000);
    // A quarter of a squared step of 2⁻¹⁵, against a sine's power of a half.
    for (const ear of [left, right]) expect(Math.abs(levelDbFs(ear) + 93.3)).toBeLessThan(0.5);
  });

  // Wine's DirectSound queues 70 ms more than it tells PortAudio.
  it.each([
    ['Windows WASAPI', 100],
    ['MME', 100],
    ['Windows DirectSound', 170],
  ])('falls silent after Stop on %s, within %i ms', async (hostApi, limitMs) => {
    const { call } = await windows.serve(windowsRig(hostApi), lab.card.wineEnv);
    const recorder = await lab.card.record();
    const playing = call('sound.play', playRequest(tone(), true));
    await recorder.hearsSound();
    await sleep(800);
    const stoppedAt = recorder.frames();
    await call('sound.stop');
    await playing;
    const [left] = await recorder.stop();
    // Counted in sound, so that a gap in the recording does not add to it.
    const afterStop = bursts(withoutDither(left).subarray(stoppedAt), 24);
    const soundFrames = afterStop.reduce((total, { start, end }) => total + end - start, 0);
    expect(largest(left.subarray(0, stoppedAt))).toBeCloseTo(0.01, 3);
    expect(soundFrames / 48).toBeLessThan(limitMs);
  });

  it.each(HOST_APIS)('reports a stall of 45 ms on %s, and exits 3', async (hostApi) => {
    const recorder = await lab.card.record();
    const playing = sweepbench(playArguments([tone({ durationMs: 1500, rampMs: 0 })], windowsRig(hostApi)));
    await recorder.hearsSound();
    await sleep(600);
    const [pid] = windows.pc.processIds('audio-process.js');
    process.kill(pid, 'SIGSTOP');
    await sleep(45);
    process.kill(pid, 'SIGCONT');
    const { code, stderr } = await playing;
    const [whole] = bursts(withoutDither((await recorder.stop())[0]), Infinity);
    expect((whole.end - whole.start) / 48 - 1500).toBeGreaterThan(10);
    expect([code, stderr]).toEqual([3, expect.stringMatching(/^Underflow: "tone" had \d+ dropout/)]);
  });

  it.each([
    [
      'exclusive mode, which Wine lacks',
      windowsRig('Windows WASAPI', { version: 2, exclusive: true }),
      48_000,
      /exclusive mode.*EXCLUSIVE_MODE_NOT_ALLOWED.*never falls back to shared mode/,
    ],
    [
      'a Windows volume that is not the calibrated one',
      windowsRig('MME', { version: 2, windowsVolume: { levelDb: -12, muted: false } }),
      48_000,
      /Windows volume is 100 % \(0 dB\), and the rig was calibrated at .12 dB\. Set it back/,
    ],
    ...HOST_APIS.map((hostApi) => [
      `a rate that ${hostApi} would resample`,
      windowsRig(hostApi),
      44_100,
      /at 48000 Hz, and would resample a sound of 44100 Hz/,
    ]),
  ])('refuses %s, and plays nothing', async (_, rig, sampleRateHz, message) => {
    const recorder = await lab.card.record();
    const { code, stderr } = await sweepbench(playArguments([tone()], rig, sampleRateHz));
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(largest((await recorder.stop())[0])).toBe(0);
  });

  it.each(['Windows WASAPI', 'Windows DirectSound'])(
    'measures an ear with a microphone on %s',
    { timeout: 180_000 },
    async (hostApi) => {
      const microphone = {
        device: { hostApi, name: 'Monitor of Null Output' },
        channel: 1,
        fullScaleDbSpl: 114,
      };
      const { call } = await windows.serve(
        windowsRig(hostApi, { sampleRateHz: 48_000, microphone }),
        lab.card.wineEnv,
      );
      const request = { ear: 'left', levelDbFs: -40, lowHz: 100, highHz: 10_000, headphonesOff: true };
      await repeatAfterDropout(lab.card, unequalPieces, async () => {
        await lab.card.record();
        expect(await call('calibration.measure', request)).toMatchObject({
          fullScaleDbSpl: expect.closeTo(114, 1),
        });
      });
    },
  );

  it('auditions on WASAPI’s default card with no rig, and says if Windows converts the rate', async () => {
    const { call, events, startup } = await windows.serve(null, lab.card.wineEnv);
    expect(startup.bench.output).toEqual({ kind: 'system', label: 'PulseAudio (Windows WASAPI)' });
    const recorder = await lab.card.record();
    await call('sound.play', playRequest(tone({ levelDb: -50, levelUnit: 'fs' }), false, 96_000));
    expect(db(largest((await recorder.stop())[0]))).toBeCloseTo(-50, 0);
    expect(events('notice')[0].problem.message).toMatch(/converts this audition from 96000 to 48000 Hz/);
  });

  it('plays through a lab’s own copy of PortAudio, and never falls back from a bad one', async () => {
    const copy = join(awkwardFolder(), 'portaudio with ASIO.dll');
    const env = { SWEEPBENCH_PORTAUDIO: windowsPath(copy) };
    const play = () => sweepbench(playArguments([tone()], windowsRig('Windows WASAPI')), env);
    expect((await play()).stderr).toMatch(/with ASIO\.dll: there is no such file.*SWEEPBENCH_PORTAUDIO/);
    writeFileSync(copy, 'not a library');
    expect((await play()).stderr).toMatch(/with ASIO\.dll: it is not a 64-bit Windows DLL/);

    copyFileSync(join(windows.pc.packageFolder, 'dist', 'native', 'win32-x64', 'portaudio_x64.dll'), copy);
    const recorder = await lab.card.record();
    const playing = play();
    await until(() => windows.pc.processIds('with ASIO.dll').length > 0, 'the audio process');
    await playing;
    expect(largest((await recorder.stop())[0])).toBeCloseTo(0.01, 5);
  });
});
