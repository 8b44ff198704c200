import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import {
  cli,
  complex,
  outcomeOf,
  rigOf,
  scratch,
  sessionOf,
  sleep,
  startCli,
  tone,
  until,
  writeJson,
} from '../support/project';
import {
  bursts,
  largest,
  largestDifference,
  largestStep,
  levelDbFs,
  trimmed,
  wavChannels,
} from '../support/signal';

const childOf = (pid: number) => Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim());

function isRunning(pid: number) {
  try {
    return !/^\d+ \(.*\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

describe.skipIf(!hasVirtualCard)('sweepbench play', () => {
  const lab = onVirtualCard();
  const folder = scratch();
  const playArgs = (stimuli: object[], rig: object = {}) => [
    'play',
    writeJson(folder, 's.sweepbench', sessionOf(stimuli)),
    '--rig',
    writeJson(folder, 'rig.json', rigOf(rig)),
  ];
  const LONG = [tone({ frequencyHz: 200, durationMs: 20_000 })];

  async function startLongSound() {
    const recorder = await lab.card.record();
    // A process group of its own, as a terminal gives a command.
    const child = startCli(playArgs(LONG), lab.card.env, { detached: true });
    const outcome = outcomeOf(child);
    await recorder.hearsSound();
    await sleep(300);
    return { recorder, child, outcome };
  }

  it('lists the card, with nothing but JSON on stdout', async () => {
    const { stdout } = await cli(['devices', '--json'], lab.card.env);
    expect(JSON.parse(stdout)).toContainEqual({
      hostApi: 'ALSA',
      name: 'labcard',
      outputChannels: expect.any(Number),
      inputChannels: expect.any(Number),
    });
  });

  it('plays what render writes, 10.00 dB less for 10 dB less, and has sounded it all when it exits', async () => {
    const args = playArgs([complex({ name: 'a' }), complex({ name: 'b', levelDb: 60 })]);
    await cli(['render', ...args.slice(1), '--out', folder]);
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      for (const [name, wantedDbFs] of [
        ['a', -36],
        ['b', -46],
      ] as const) {
        const recorder = await lab.card.record();
        expect(await cli([...args, '--stimulus', name], lab.card.env)).toEqual({
          code: 0,
          stdout: '',
          stderr: '',
        });
        const right = trimmed((await recorder.stop(60))[1]);
        expect(
          largestDifference(right, trimmed(wavChannels(readFileSync(join(folder, `${name}.wav`)))[1])),
        ).toBe(0);
        expect(levelDbFs(right.subarray(4800, 14_400))).toBeCloseTo(wantedDbFs, 3);
      }
    });
  });

  it.each([
    [
      'over the ceiling',
      [tone({ name: 'fine' }), tone({ levelDb: 91 })],
      {},
      /"tone": Too loud.*ceiling of 90 dB SPL.*Lower the level by 1 dB/,
    ],
    [
      'a missing card',
      [tone()],
      { device: { hostApi: 'ALSA', name: 'gone' } },
      /gone \(ALSA\) was not found.*labcard/,
    ],
    ['another sample rate', [tone()], { sampleRateHz: 44_100 }, /runs at 44100 Hz.*Change the session/],
    [
      'an uncalibrated rig',
      [tone({ levelDb: -10, levelUnit: 'fs' })],
      { left: { channel: 1 }, right: { channel: 2 } },
      /cap of -40 dBFS/,
    ],
  ])('refuses %s, and plays nothing', async (_, stimuli, rig, message) => {
    const recorder = await lab.card.record();
    expect(await cli(playArgs(stimuli, rig), lab.card.env)).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(largest((await recorder.stop())[0])).toBe(0);
  });

  it('fades out within 100 ms of Ctrl-C, which reaches the audio process too', async () => {
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      const { recorder, child, outcome } = await startLongSound();
      const pressedAt = recorder.frames();
      process.kill(-child.pid!, 'SIGINT');
      expect((await outcome).code).toBe(130);
      const [left] = await recorder.stop();
      expect(bursts(left).at(-1)!.end - pressedAt).toBeLessThan(4800);
      expect(largestStep(left)).toBeLessThan(1.05 * 10 ** (-30 / 20) * ((2 * Math.PI * 200) / 48_000));
    });
  });

  it('falls silent within 500 ms when the parent is killed, and leaves no process behind', async () => {
    const { recorder, child } = await startLongSound();
    const [audioPid, killedAt] = [childOf(child.pid!), recorder.frames()];
    child.kill('SIGKILL');
    const [left] = await recorder.stop(800);
    expect(bursts(left).at(-1)!.end - killedAt).toBeLessThan(24_000);
    await until(() => !isRunning(audioPid), 'the audio process to end', 2000);
  });

  it('exits 3 after an underflow, and says so', async () => {
    const recorder = await lab.card.record();
    const child = startCli(playArgs([tone({ durationMs: 1500 })]), lab.card.env);
    const outcome = outcomeOf(child);
    await recorder.hearsSound();
    const audioPid = childOf(child.pid!);
    process.kill(audioPid, 'SIGSTOP');
    await sleep(300);
    process.kill(audioPid, 'SIGCONT');
    expect(await outcome).toMatchObject({ code: 3, stderr: expect.stringMatching(/Underflow: "tone"/) });
  });
});
