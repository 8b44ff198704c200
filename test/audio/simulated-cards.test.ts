import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { queryCard } from '../../main/audio/supervisor';
import { installPaths } from '../../main/hosts/install-paths';
import { hasVirtualCard } from '../support/programs';
import { cli, rigOf, ROOT, scratch, sessionOf, tone, writeJson } from '../support/project';
import { largest, levelDbFs } from '../support/signal';
import { buildSimulatedPortAudio, PA, SimulatedCard } from '../support/simulated-card';

const CORE_AUDIO = { hostApi: 'Core Audio', name: 'Fireface' };
const WASAPI = { hostApi: 'Windows WASAPI', name: 'Speakers (2- Fireface UCX II Analog)' };

describe.skipIf(!hasVirtualCard)('the addon, against a simulated PortAudio', { tags: ['long'] }, () => {
  let library: string;
  beforeAll(() => void (library = buildSimulatedPortAudio('linux')));

  function play(card: SimulatedCard, rig: object, { sampleRateHz = 48_000, durationMs = 300 } = {}) {
    const folder = scratch();
    const session = sessionOf([tone({ ear: 'left', durationMs })], { sampleRateHz });
    return cli(
      [
        'play',
        writeJson(folder, 's.sweepbench', session),
        '--rig',
        writeJson(folder, 'rig.json', rigOf(rig)),
      ],
      { SWEEPBENCH_PORTAUDIO: library, SIMULATED_FOLDER: card.folder },
    );
  }

  /** Opens the card without a sound, as the Rig screen does. */
  function inspect(card: SimulatedCard, rest: object) {
    vi.stubEnv('SIMULATED_FOLDER', card.folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    const channels = { left: 1, right: 2, trigger: null, input: null };
    const config = { device: CORE_AUDIO, exclusive: false, windowsVolume: null, bufferMs: 50, ...channels };
    const paths = { ...installPaths(ROOT), portAudio: library };
    return queryCard(paths, { ...config, mayFollowSystem: false, mayResample: false, ...rest });
  }

  it('tells Core Audio never to resample, and dithers to the card’s physical format', async () => {
    for (const [mixerBits, floorDbFs] of [
      [16, -93.3],
      [24, -141.5],
    ]) {
      const card = new SimulatedCard({ mixerBits });
      await play(card, { device: CORE_AUDIO });
      // paMacCoreChangeDeviceParameters and paMacCoreFailIfConversionRequired, in a struct of 48 bytes.
      const expected = { device: 5, format: PA.float32, flags: 3, infoBytes: 48, rateHz: 48_000 };
      expect(card.openings().at(-1)).toEqual(expected);
      expect(Math.abs(levelDbFs(card.samples()[1]) - floorDbFs)).toBeLessThan(0.3);
    }
  });

  it('refuses a rate that a Core Audio card lacks, names its rates, and leaves it as it was', async () => {
    const card = new SimulatedCard({ rateChangeS: 3 });
    const { stderr } = await play(card, { device: CORE_AUDIO }, { sampleRateHz: 88_200 });
    expect(stderr).toMatch(/does not support a sample rate of 88200 Hz.* 44100 or 48000 or 96000 Hz/);
    expect(card.rateChangesHz()).toEqual([]);
  });

  it('leaves a Core Audio card as it was if only the microphone lacks the rate', async () => {
    const card = new SimulatedCard();
    const input = { device: { ...CORE_AUDIO, name: 'Microphone' }, channel: 1 };
    await expect(inspect(card, { input, sampleRateHz: 96_000 })).rejects.toThrow(
      /Microphone.* 44100 or 48000 Hz/,
    );
    expect(card.rateChangesHz()).toEqual([]);
  });

  it('waits for a Core Audio card that takes seconds to change its rate', async () => {
    const card = new SimulatedCard({ rateChangeS: 3.5 });
    const { stderr } = await play(card, { device: CORE_AUDIO });
    expect([stderr, card.rateChangesHz()]).toEqual([expect.not.stringMatching(/responding/), [48_000]]);
    expect(largest(card.samples()[0])).toBeGreaterThan(0.001);
  });

  it.each([
    [0, 0],
    [10, 3],
  ])(
    'plays on polled WASAPI whose card stalls for %i ms, and exits with %i',
    async (cardStallMs, exitCode) => {
      const card = new SimulatedCard();
      // The polls beat with the card's steps about once in two seconds.
      card.setTiming({ stepFrames: 512, pollMs: 10.6, faultEveryS: 4, cardStallMs });
      const { code } = await play(
        card,
        { version: 2, device: WASAPI, exclusive: true },
        { durationMs: 5000 },
      );
      expect(code).toBe(exitCode);
    },
  );
});
