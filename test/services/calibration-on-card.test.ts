import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { readJson, tone, until, writeJson } from '../support/project';
import { playRequest } from '../support/workstation';
import { runRequest, studyFile } from '../support/workstations';

describe.skipIf(!hasVirtualCard)('the calibration tone', () => {
  const lab = onVirtualCard();

  it('is played with the longest buffer, whatever the rig has for auditioning', async () => {
    const { call, services } = await lab.start({ sampleRateHz: 48_000, bufferMs: 12 });
    const recorder = await lab.card.record();
    const signal = { ear: 'left', frequencyHz: 1000, levelDbFs: -50, headphonesOff: true };
    const playing = call('calibration.tone', signal);
    await recorder.hearsSound();
    const latencyMs = services.player.cardInfo?.latencyMs;
    await call('sound.stop');
    await playing;
    expect(latencyMs).toBeGreaterThan(40);
  });
});

describe.skipIf(!hasVirtualCard)('a rig on the virtual card', () => {
  const lab = onVirtualCard();
  const microphone = { device: { hostApi: 'ALSA', name: 'labmic' }, channel: 1, fullScaleDbSpl: 100 };
  const storedRig = ({ home }) => readJson(join(home, 'rigs', 'Booth.json'));

  it('fails its check if the recording clips, and then neither starts nor resumes a run', async () => {
    const bench = await lab.start({ sampleRateHz: 48_000, microphone }, studyFile());
    const request = runRequest(bench.startup.document.session, 'real');
    const { id } = await bench.call('run.start', request);
    await bench.call('run.control', { action: 'leave' });
    await until(() => bench.services.activeRun.isIdle, 'the end of the run');
    lab.card.control('set-source-volume', 'lab.monitor', '45.0dB');
    const { message } = await bench.call('calibration.check', {
      ear: 'left',
      headphonesOff: true,
      readingDbSpl: null,
    });
    expect(message).toMatch(/FAILED: the recording clipped.*Do not lower the microphone’s gain/);
    expect(bench.events('notice').map(({ problem }) => problem.message)).toEqual([
      expect.stringContaining('has no date'),
    ]);
    expect(storedRig(bench).history.at(-1).event).toBe(message);
    await expect(bench.call('run.start', request)).rejects.toThrow(/needs a calibrated rig.*FAILED/);
    await expect(bench.call('run.continue', { id })).rejects.toThrow(/is not calibrated.*FAILED/);
  });

  it('takes a daily reading only for the ear whose tone was just played', async () => {
    const { call } = await lab.start({ sampleRateHz: 48_000 });
    const check = (ear: string, readingDbSpl: number) =>
      call('calibration.check', { ear, headphonesOff: true, readingDbSpl });
    await expect(check('left', 60)).rejects.toThrow(/Play the tone in the left ear/);
    const recorder = await lab.card.record();
    const playing = call('calibration.tone', {
      ear: 'left',
      frequencyHz: 1000,
      levelDbFs: -40,
      headphonesOff: true,
    });
    await recorder.hearsSound();
    await expect(check('right', 66)).rejects.toThrow(/Play the tone in the right ear/);
    await recorder.stop(300);
    expect((await check('left', 60.8)).passed).toBe(true);
    await playing;
    await expect(check('left', 60)).rejects.toThrow(/Play the tone in the left ear/);
  });

  it('needs a check of an ear that was changed by 10 dB, if the other passes unchanged', async () => {
    const doubt = { kind: 'unchecked', at: new Date().toISOString(), reason: '', otherEarWasDbSpl: 100 };
    const left = { channel: 1, fullScaleDbSpl: 90 };
    const right = { channel: 2, fullScaleDbSpl: 100, doubt };
    const bench = await lab.start({ version: 3, sampleRateHz: 48_000, left, right });
    const recorder = await lab.card.record();
    const signal = { ear: 'right', headphonesOff: true };
    const playing = bench.call('calibration.tone', { ...signal, frequencyHz: 1000, levelDbFs: -40 });
    await recorder.hearsSound();
    await recorder.stop(300);
    await bench.call('calibration.check', { ...signal, readingDbSpl: 60 });
    await playing;
    const stored = storedRig(bench);
    expect([stored.left.doubt.reason, stored.right.doubt]).toEqual([
      expect.stringContaining('-10 dB'),
      undefined,
    ]);
  });

  it('stops a sound and leaves a run when its file is changed elsewhere, but not for new notes', async () => {
    const bench = await lab.start({}, studyFile());
    const edit = (fields: object) =>
      writeJson(join(bench.home, 'rigs'), 'Booth.json', { ...storedRig(bench), ...fields });
    const recorder = await lab.card.record();
    const looping = bench.call('sound.play', playRequest(tone(), true));
    await recorder.hearsSound();
    edit({ notes: 'New pads' });
    await until(() => bench.services.rigs.rig.notes === 'New pads', 'the notes');
    expect(bench.services.transport.isPlaying).toBe(true);
    edit({ ceilingDbSpl: 89 });
    await looping;

    await bench.call('run.start', runRequest(bench.startup.document.session, 'real'));
    edit({ ceilingDbSpl: 60 });
    await until(() => bench.events('run').at(-1)?.phase === 'over', 'the end of the run');
    expect(bench.events('run').at(-1).message).toMatch(/The rig was changed/);
    edit({ ceilingDbSpl: 50 });
    await expect(bench.call('sound.play', playRequest(tone({ levelDb: 55 })))).rejects.toThrow(
      /ceiling of 50/,
    );
  });

  it('goes back to a calibration that a change of channels has cleared, with those channels', async () => {
    const bench = await lab.start({ sampleRateHz: 48_000 });
    const before = storedRig(bench);
    const swap = { change: { leftChannel: 2, rightChannel: 1 }, raiseConfirmed: false };
    await expect(bench.call('rig.revise', swap)).rejects.toThrow(/This clears the left ear’s level/);
    await bench.call('rig.revise', { ...swap, confirmed: true });
    await bench.call('rig.revise', { change: { ceilingDbSpl: 80 }, raiseConfirmed: false });
    const { at, earlier } = storedRig(bench).history.find((entry) => entry.earlier);
    await bench.call('rig.restore', { at, file: earlier.file, confirmed: true });
    expect(storedRig(bench)).toMatchObject({ left: before.left, right: before.right, ceilingDbSpl: 80 });
    const { left, right } = storedRig(bench);
    expect([left.doubt.kind, right.doubt.kind]).toEqual(['unchecked', 'unchecked']);
  });
});
