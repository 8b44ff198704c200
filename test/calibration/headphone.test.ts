import { describe, expect, it } from 'vitest';
import { morePiecesThan, repeatAfterDropout, unequalPieces } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { complex } from '../support/project';
import { bursts, component, db, wrapDeg } from '../support/signal';
import { playRequest } from '../support/workstation';

/** The late tap is the larger, which puts zeros outside the unit circle: neither ear is minimum phase. */
const HEADPHONE = [
  [0.41, 0, 0, 0, 0, 0, 0, 0, 0, 0.5],
  [-0.25, 0, 0, 0, 0, 0.03, 0, 0, 0, 0, 0, 0, 0, 0.33],
];
const EARS = ['left', 'right'] as const;
const MICROPHONE_FULL_SCALE_DB_SPL = 110;
const microphone = (channel: number) => ({
  device: { hostApi: 'ALSA', name: 'earmic' },
  channel,
  fullScaleDbSpl: MICROPHONE_FULL_SCALE_DB_SPL,
});
const gainDbAt = (impulse: number[], hz: number) =>
  db((component(impulse, hz, 48_000).amplitude * impulse.length) / 2);

/** The largest errors of 97 components from the closed form, once the delay that fits best is taken out. */
function errorsFromDesign(recording: Float32Array) {
  const { start } = bursts(recording, 48_000).at(-1)!;
  const periods = recording.subarray(start + 9600, start + 19_200);
  const found = Array.from({ length: 97 }, (_, i) => component(periods, 1600 + 50 * i, 48_000));
  const offsetsDeg = found.map(({ phaseDeg }, i) => phaseDeg + (180 * i * (i + 1)) / 97);
  const phaseErrorDeg = (delayFrames: number) =>
    Math.max(
      ...offsetsDeg.map((deg, i) => Math.abs(wrapDeg(deg + (360 * (1600 + 50 * i) * delayFrames) / 48_000))),
    );
  const wantedDbFs = 60 - MICROPHONE_FULL_SCALE_DB_SPL - 10 * Math.log10(97);
  return {
    gainDb: Math.max(...found.map(({ amplitude }) => Math.abs(db(amplitude) - wantedDbFs))),
    phaseDeg: Math.min(...Array.from({ length: 960 }, (_, delayFrames) => phaseErrorDeg(delayFrames))),
  };
}

describe.skipIf(!hasVirtualCard)('a simulated headphone on the virtual card', () => {
  const lab = onVirtualCard([{ name: 'lab' }, { name: 'ear' }]);

  it(
    'is measured and corrected, so that the components arrive within 0.1 dB and 1° of the design',
    { timeout: 180_000 },
    async () => {
      await lab.card.filter('lab', 'ear', HEADPHONE);
      const levelOnly = EARS.map((_, i) => ({
        channel: i + 1,
        fullScaleDbSpl: MICROPHONE_FULL_SCALE_DB_SPL + gainDbAt(HEADPHONE[i], 1000),
      }));
      const { call, events } = await lab.start({
        sampleRateHz: 48_000,
        left: levelOnly[0],
        right: levelOnly[1],
      });
      const atTheEars = async () => {
        const recorder = await lab.card.record('ear');
        await call('sound.play', playRequest(complex({ edge: 'hard', levelDb: 60, durationMs: 700 })));
        return (await recorder.stop(800)).map(errorsFromDesign);
      };
      for (const before of await atTheEars()) {
        expect(before.gainDb).toBeGreaterThan(5);
        expect(before.phaseDeg).toBeGreaterThan(20);
      }

      for (const [i, ear] of EARS.entries()) {
        await call('rig.revise', {
          change: { microphone: microphone(i + 1) },
          raiseConfirmed: false,
        });
        await repeatAfterDropout(lab.card, unequalPieces, async () => {
          const recorder = await lab.card.record('ear');
          const measured = await call('calibration.measure', {
            ear,
            levelDbFs: -50,
            lowHz: 100,
            highHz: 16_000,
            headphonesOff: true,
          });
          expect(
            Math.max(
              ...measured.points.map((point) =>
                Math.abs(point.gainDb - gainDbAt(HEADPHONE[i], point.frequencyHz)),
              ),
            ),
          ).toBeLessThan(0.01);
          expect(measured.nonlinearityDb).toBeLessThan(0.01);
          await recorder.stop();
        });
        // The two ears of this headphone differ enough to be questioned.
        await call('calibration.accept', { usePhase: true, confirmed: true });
      }

      await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
        for (const after of await atTheEars()) {
          expect(after.gainDb).toBeLessThan(0.1);
          expect(after.phaseDeg).toBeLessThan(1);
        }
      });

      const check = async () => {
        const recorder = await lab.card.record('ear');
        const result = await call('calibration.check', {
          ear: 'right',
          headphonesOff: true,
          readingDbSpl: null,
        });
        await recorder.stop();
        return result;
      };
      await repeatAfterDropout(lab.card, morePiecesThan(1), async () =>
        expect((await check()).passed).toBe(true),
      );
      // Someone turns the volume down.
      lab.card.control('set-source-volume', 'ear.monitor', '-6dB');
      await repeatAfterDropout(lab.card, morePiecesThan(1), async () =>
        expect((await check()).message).toMatch(/FAILED: -(6|5\.9\d|6\.0\d) dB/),
      );
      expect(events('bench').at(-1)!.rig!.history.at(-1)!.event).toMatch(/FAILED/);
    },
  );

  it('rejects a microphone that hears nothing', async () => {
    const { call } = await lab.start({ sampleRateHz: 48_000, microphone: microphone(1) });
    const measuring = call('calibration.measure', {
      ear: 'left',
      levelDbFs: -50,
      lowHz: 100,
      highHz: 16_000,
      headphonesOff: true,
    });
    await expect(measuring).rejects.toThrow(/The recording is silent/);
  });
});
