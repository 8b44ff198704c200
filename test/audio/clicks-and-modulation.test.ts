import { describe, expect, it } from 'vitest';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import {
  besselJ,
  bursts,
  component,
  correlationOf,
  db,
  groupDelayMs,
  largest,
  levelDbFs,
  peakToPeak,
  trimmed,
  wrapDeg,
} from '../support/signal';
import { playRequest } from '../support/workstation';

const amplitudeAt = (samples: Float32Array, hz: number) => component(samples, hz, 48_000).amplitude;
const splOf = (amplitude: number) => db(amplitude) + 100;
/** Half a second from the middle, which holds whole cycles of every even frequency. */
const steadyPart = (samples: Float32Array) => trimmed(samples).subarray(2400, 26_400);
const HARD = { kind: 'schroeder', rateHz: 100, lowHz: 100, highHz: 1000, edge: 'hard' };

const CASES = {
  'an AM tone has its sidebands 12 dB down': [
    { kind: 'tone', frequencyHz: 1000, amRateHz: 40, amDepth: 0.5 },
    ([left]) => {
      expect(levelDbFs(steadyPart(left)) + 100).toBeCloseTo(60, 3);
      expect(amplitudeAt(steadyPart(left), 1040) / amplitudeAt(steadyPart(left), 1000)).toBeCloseTo(0.25, 5);
    },
  ],
  'an FM tone has the sidebands of Bessel functions': [
    { kind: 'tone', frequencyHz: 1000, fmRateHz: 20, fmDepthHz: 60 },
    ([left]) => {
      for (const order of [0, 1, 4]) {
        expect(amplitudeAt(steadyPart(left), 1000 + 20 * order) / 0.01).toBeCloseTo(
          Math.abs(besselJ(order, 3)),
          5,
        );
      }
    },
  ],
  'a random-phase complex lacks its omitted harmonic': [
    { ...HARD, phaseRule: 'random', omitHarmonics: [4] },
    ([left]) => {
      expect(amplitudeAt(steadyPart(left), 400)).toBeLessThan(1e-8);
      expect(splOf(amplitudeAt(steadyPart(left), 500))).toBeCloseTo(60 - 10 * Math.log10(9), 3);
    },
  ],
  ...Object.fromEntries(
    // The second difference of the phases does not depend on when the recording starts.
    [
      ['an alternating complex', { phaseRule: 'alternating' }, -180],
      ['a complex with a curvature of 2', { curvature: 2 }, 72],
    ].map(([name, fields, wantedDeg]) => [
      `${name} has its phases`,
      [
        { ...HARD, ...fields },
        ([left]) => {
          const [a, b, c] = [300, 400, 500].map((hz) => component(steadyPart(left), hz, 48_000).phaseDeg);
          expect(wrapDeg(a - 2 * b + c - wantedDeg)).toBeCloseTo(0, 2);
        },
      ],
    ]),
  ),
  'a noise has its correlation, and equal power in ERBs': [
    { kind: 'noise', spectrum: 'equal-erb', lowHz: 100, highHz: 8000, correlation: -0.4, rampMs: 0 },
    ([left, right]) => {
      expect(correlationOf(left, right)).toBeCloseTo(-0.4, 5);
      const token = trimmed(left);
      const erbLevelDb = (centreHz: number) => {
        const erbHz = 24.7 + 0.108 * centreHz;
        const powers = Array.from(
          { length: 80 },
          (_, i) => amplitudeAt(token, centreHz + (i / 80 - 0.5) * erbHz) ** 2,
        );
        return 10 * Math.log10(erbHz * powers.reduce((total, power) => total + power));
      };
      // Flat noise would differ by 7 dB, and 80 points scatter by 0.5 dB.
      expect(Math.abs(erbLevelDb(6000) - erbLevelDb(1000))).toBeLessThan(2);
    },
  ],
  'a click has its level in dB peSPL, and its width': [
    { kind: 'click', levelUnit: 'pe-spl', levelDb: 85, polarity: 'inverted' },
    ([left, right]) => {
      expect([...trimmed(left)].map(Math.sign)).toEqual([-1, -1, -1, -1, -1]);
      expect([splOf(peakToPeak(left) / 2), splOf(peakToPeak(right) / 2) + 6]).toEqual(
        Array(2).fill(expect.closeTo(85, 4)),
      );
    },
  ],
  'a train has every click on time': [
    { kind: 'click', rateHz: 900, durationMs: 100 },
    ([left]) => {
      const onsets = bursts(trimmed(left), 2).map(({ start }) => start);
      expect(onsets).toEqual(Array.from({ length: 90 }, (_, i) => Math.round((i * 160) / 3)));
    },
  ],
  ...Object.fromEntries(
    [
      ['linear', (100 * 3000) / 7650, 0],
      ['exponential', (100 * Math.log(4)) / Math.log(8000 / 350), 0],
      ['cochlear', 92 * (1000 ** -0.4356 - 4000 ** -0.4356), 1],
    ].map(([trajectory, wantedMs, digits]) => [
      `a ${trajectory} chirp reaches 4 kHz at its time`,
      [
        { kind: 'chirp', lowHz: 350, highHz: 8000, durationMs: 100, trajectory, rampMs: 5 },
        ([left]) =>
          expect(
            groupDelayMs(trimmed(left), 4000, 48_000) - groupDelayMs(trimmed(left), 1000, 48_000),
          ).toBeCloseTo(wantedMs, digits),
      ],
    ]),
  ),
  'a tone in dB HL lies above the rig’s threshold': [
    { kind: 'tone', frequencyHz: 500, levelUnit: 'hl', levelDb: 20 },
    ([left]) => expect(levelDbFs(steadyPart(left)) + 100).toBeCloseTo(36, 3),
  ],
};

describe.skipIf(!hasVirtualCard)('on the virtual card', () => {
  const lab = onVirtualCard();
  const referenceThresholds = [
    { frequencyHz: 250, levelDbSpl: 26 },
    { frequencyHz: 1000, levelDbSpl: 6 },
  ];

  it.each(Object.entries(CASES))('%s', async (_, [fields, check]) => {
    const { call } = await lab.start({ referenceThresholds });
    await repeatAfterDropout(lab.card, morePiecesThan(1), async () => {
      const recorder = await lab.card.record();
      await call('sound.play', playRequest({ name: 'it', levelDb: 60, durationMs: 600, ...fields }));
      check(await recorder.stop());
    });
  });

  it('a click over the peak ceiling makes no sound', async () => {
    const { call } = await lab.start({ peakCeilingDbSpl: 95 });
    const recorder = await lab.card.record();
    const click = { name: 'it', kind: 'click', levelUnit: 'pe-spl', levelDb: 87 };
    await expect(call('sound.play', playRequest(click))).rejects.toThrow('peak ceiling of 95 dB SPL');
    expect(largest((await recorder.stop())[0])).toBe(0);
  });
});
