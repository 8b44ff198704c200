import fc from 'fast-check';
import { expect, it } from 'vitest';
import { complex } from '../support/project';
import { component, largestDifference, levelDbFs, wrapDeg } from '../support/signal';
import { render } from '../support/sounds';

const RUNS = { seed: 2026, numRuns: 60 };

/** Three periods fill a whole number of frames, though one alone mostly does not. */
const periodic = fc
  .record({
    sampleRateHz: fc.constantFrom(8000, 22_050, 44_100, 48_000, 96_000, 192_000, 384_000),
    frames: fc.integer({ min: 600, max: 6000 }),
    low: fc.integer({ min: 3, max: 15 }),
    high: fc.integer({ min: 22, max: 40 }),
    edge: fc.constantFrom('hard', 'power-law', 'smooth'),
    trajectory: fc.constantFrom('linear', 'exponential', 'erb'),
    taperOrder: fc.integer({ min: 6, max: 64 }),
    curvature: fc.integer({ min: -100, max: 100 }).map((percent) => percent / 100),
    levelDb: fc.integer({ min: -90, max: 0 }),
  })
  .map(({ sampleRateHz, frames, low, high, ...rest }) => {
    const band = { lowHz: (low * sampleRateHz) / 100, highHz: (high * sampleRateHz) / 100 };
    const timing = {
      rateHz: (3 * sampleRateHz) / frames,
      durationMs: (1000 * frames) / sampleRateHz,
      rampMs: 0,
    };
    return { sampleRateHz, frames, stimulus: { ...complex(), ...band, ...timing, ...rest, levelUnit: 'fs' } };
  });

const asSweep = ({
  name,
  rateHz,
  lowHz,
  highHz,
  durationMs,
  rampMs,
  levelDb,
  levelUnit,
}: Record<string, unknown>) => ({
  kind: 'fm-sweep',
  name,
  rateHz,
  lowHz,
  highHz,
  durationMs,
  rampMs,
  levelDb,
  levelUnit,
});

it('holds the asked level to 0.001 dB, with nothing NaN', () => {
  fc.assert(
    fc.property(periodic, fc.boolean(), ({ sampleRateHz, stimulus }, sweep) => {
      const { left } = render(sweep ? asSweep(stimulus) : stimulus, { sampleRateHz });
      expect(left.every(Number.isFinite)).toBe(true);
      expect(Math.abs(levelDbFs(left) - stimulus.levelDb)).toBeLessThan(0.001);
    }),
    RUNS,
  );
});

it('mirrors the group delays of C = −1 at C = +1', () => {
  fc.assert(
    fc.property(periodic, ({ sampleRateHz, stimulus }) => {
      const hz = Math.round((0.18 * sampleRateHz) / stimulus.rateHz) * stimulus.rateHz;
      const [rising, falling] = [-1, 1].map((curvature) => {
        const { left } = render({ ...stimulus, curvature }, { sampleRateHz });
        return (
          component(left, hz, sampleRateHz).phaseDeg -
          component(left, hz + stimulus.rateHz, sampleRateHz).phaseDeg
        );
      });
      expect(Math.abs(wrapDeg(rising))).toBeGreaterThan(1);
      expect(wrapDeg(rising + falling)).toBeCloseTo(0, 4);
    }),
    RUNS,
  );
});

it('loops with no seam, whatever the duration and ramps', () => {
  fc.assert(
    fc.property(periodic, fc.boolean(), ({ sampleRateHz, frames, stimulus }, sweep) => {
      const cut = { ...stimulus, levelDb: 0, durationMs: 17.3, rampMs: 5 };
      const start = Math.ceil(0.011 * sampleRateHz);
      const { left } = render(sweep ? asSweep(cut) : cut, {
        sampleRateHz,
        loopFrames: 3 * start + 2 * frames,
      });
      expect(largestDifference(left.subarray(start, -frames), left.subarray(start + frames))).toBeLessThan(
        1e-7,
      );
    }),
    RUNS,
  );
});
