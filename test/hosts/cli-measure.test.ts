import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import {
  cli,
  complex,
  outcomeOf,
  rigOf,
  scratch,
  sessionOf,
  startCli,
  tone,
  writeJson,
} from '../support/project';
import { component, db, groupDelayMs, median } from '../support/signal';

/** A delay of 0.5 ms, and an echo that moves the gain by 7 dB and the group delay by 0.2 ms. */
const IMPULSE = [...Array(24).fill(0), 0.5, ...Array(9).fill(0), 0.2];
const gainAt = (hz: number) => (component(IMPULSE, hz, 48_000).amplitude * IMPULSE.length) / 2;
const FULL_SCALE_DB_SPL = 100;
const SLOW = { timeout: 120_000 };

describe.skipIf(!hasVirtualCard)('sweepbench measure', () => {
  const lab = onVirtualCard([{ name: 'lab' }, { name: 'ear' }]);

  function argsFor(stimulus: { name: string }, ...more: string[]) {
    const folder = scratch();
    const device = { hostApi: 'ALSA', name: 'earmic' };
    const microphone = {
      device,
      channel: 1,
      fullScaleDbSpl: FULL_SCALE_DB_SPL,
      calibratedAt: new Date().toISOString(),
    };
    const rig = writeJson(folder, 'rig.json', rigOf({ version: 3, sampleRateHz: 48_000, microphone }));
    const session = writeJson(folder, 's.sweepbench', sessionOf([stimulus]));
    return ['measure', session, '--rig', rig, '--stimulus', stimulus.name, ...more];
  }

  async function measure(stimulus: { name: string }) {
    const { code, stdout, stderr } = await cli(argsFor(stimulus, '--json'), lab.card.env);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return JSON.parse(stdout);
  }

  it('finds the filter of a linear headphone, and nothing above the noise', SLOW, async () => {
    await lab.card.filter('lab', 'ear', [IMPULSE, IMPULSE], { noiseRms: 1e-5 });
    const result = await measure(complex({ edge: 'hard', levelDb: 70, durationMs: 300 }));
    const frequenciesHz = Array.from({ length: 97 }, (_, i) => 1600 + 50 * i);
    const delaysMs = frequenciesHz.map((hz) => groupDelayMs(IMPULSE, hz, 48_000));
    expect(result.components.map(({ frequencyHz }) => frequencyHz)).toEqual(frequenciesHz);
    for (const [i, { gainErrorDb, delayErrorMs }] of result.components.entries()) {
      expect(Math.abs(gainErrorDb - db(gainAt(frequenciesHz[i])))).toBeLessThan(0.2);
      expect(Math.abs(delayErrorMs - delaysMs[i] + median(delaysMs))).toBeLessThan(0.02);
    }
    const meanPower = frequenciesHz.reduce((sum, hz) => sum + gainAt(hz) ** 2 / 97, 0);
    expect(Math.abs(result.levelDbSpl - 70 - 10 * Math.log10(meanPower))).toBeLessThan(0.2);
    expect(result).toMatchObject({ designedDbSpl: 70, distortionHz: null, distortionDb: result.noiseDb });
    expect(result.noiseDb).toBeLessThan(-75);
  });

  it('finds the third harmonic of a cubic distortion', SLOW, async () => {
    await lab.card.filter('lab', 'ear', [IMPULSE, IMPULSE], { noiseRms: 1e-5, cubic: 1 });
    const result = await measure(tone({ levelDb: 80, durationMs: 300 }));
    const amplitude = 0.1 * gainAt(1000);
    expect(Math.abs(result.distortionDb - db(amplitude ** 2 / 4))).toBeLessThan(1);
    expect(Math.abs(result.levelDbSpl - FULL_SCALE_DB_SPL - db(amplitude))).toBeLessThan(0.2);
    expect(result).toMatchObject({ edgeToneDb: null, distortionHz: expect.closeTo(3000, -1), bounds: [] });
  });

  it('refuses a silent recording, and writes no file', SLOW, async () => {
    const wav = join(scratch(), 'arrived.wav');
    const { code, stdout, stderr } = await cli(argsFor(tone({ durationMs: 50 }), '--wav', wav), lab.card.env);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toContain('The recording is silent.');
    expect(existsSync(wav)).toBe(false);
  });

  it('plays nothing above the ceiling, and stops at Ctrl-C', SLOW, async () => {
    const recorder = await lab.card.record('lab');
    const refused = await cli(argsFor(tone({ levelDb: 95 })), lab.card.env);
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('ceiling') });
    expect((await recorder.stop())[0].every((sample) => sample === 0)).toBe(true);

    const listening = await lab.card.record('lab');
    const child = startCli(argsFor(tone({ durationMs: 2000 })), lab.card.env);
    const outcome = outcomeOf(child);
    await listening.hearsSound();
    child.kill('SIGINT');
    expect(await outcome).toMatchObject({ code: 130, stdout: '' });
    const [left] = await listening.stop();
    expect(left.filter((sample) => sample !== 0).length).toBeLessThan(96_000);
  });
});
