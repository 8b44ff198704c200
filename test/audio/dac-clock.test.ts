import { describe, expect, it } from 'vitest';
import { DacClock } from '../../main/audio/dac-clock';

const RATE_HZ = 48_000;
const FRAMES = 512;
const START_S = 1000;
const LATENCY_S = 0.05;

/**
 * Runs the clock on a simulated card. Its mixer moves every `periodS`, so PortAudio's DAC times are late
 * by up to that much. `change` may alter each entry, and gets the time that its buffer is due.
 */
function run({ seconds = 4, periodS = 0.01, driftPpm = 0, change = () => ({}), timing = {} }) {
  const clock = new DacClock({
    sampleRateHz: RATE_HZ,
    latencyMs: 50,
    hasDacTime: true,
    hasMixer: false,
    ...timing,
  });
  const dropouts = [];
  for (let streamFrame = 0; streamFrame < seconds * RATE_HZ; streamFrame += FRAMES) {
    const dueS = (streamFrame / RATE_HZ) * (1 + driftPpm / 1e6);
    const calledS = periodS ? Math.ceil(dueS / periodS) * periodS : dueS;
    const entry = {
      clockS: START_S + calledS,
      leadS: LATENCY_S,
      streamFrame,
      frames: FRAMES,
      flagged: false,
    };
    dropouts.push(...clock.add({ ...entry, ...change(entry, dueS) }));
  }
  return { clock, dropouts };
}

const losing = (lostS: number, atS: number) => (entry, dueS: number) =>
  dueS >= atS ? { clockS: entry.clockS + lostS } : {};

describe('the clock of a stream', () => {
  it.each([-300, 0, 300])(
    'raises no alarm in ten minutes of jitter, with the card %i ppm off',
    (driftPpm) => {
      const { clock, dropouts } = run({ seconds: 600, driftPpm, timing: { hasMixer: true } });
      expect(dropouts).toEqual([]);
      const trueS = START_S + LATENCY_S + 600 * (1 + driftPpm / 1e6);
      expect(Math.abs(clock.timeOfS(600 * RATE_HZ) - trueS)).toBeLessThan(0.001);
    },
  );

  it('raises no alarm behind a mixer with a period of 30 ms', () => {
    expect(run({ seconds: 60, periodS: 0.03, timing: { hasMixer: true } }).dropouts).toEqual([]);
  });

  it.each([0.007, 0.01, 0.043])(
    'finds a loss of %f s at every phase of the jitter, and moves by it',
    (lostS) => {
      for (let atS = 2; atS < 2.17; atS += FRAMES / RATE_HZ) {
        const { clock, dropouts } = run({ change: losing(lostS, atS) });
        const lostAtFrame = Math.ceil((atS * RATE_HZ) / FRAMES - 1e-9) * FRAMES;
        expect(dropouts).toHaveLength(1);
        expect(dropouts[0].fromFrame).toBeLessThanOrEqual(lostAtFrame + FRAMES);
        expect(dropouts[0].toFrame).toBeGreaterThanOrEqual(lostAtFrame);
        expect(Math.abs(clock.timeOfS(4 * RATE_HZ) - (START_S + LATENCY_S + 4 + lostS))).toBeLessThan(0.001);
      }
    },
  );

  it.each([0, 0.01])(
    'includes a second loss that comes soon after the first, with %f s of jitter',
    (periodS) => {
      for (let firstS = 2; firstS < 2.17; firstS += FRAMES / RATE_HZ) {
        for (const secondS of [0.05, 0.08, 0.12, 0.2].map((laterS) => firstS + laterS)) {
          const lostS = (dueS: number) => (dueS >= firstS ? 0.03 : 0) + (dueS >= secondS ? 0.015 : 0);
          const change = (entry, dueS: number) => ({ clockS: entry.clockS + lostS(dueS) });
          const { dropouts } = run({ periodS, change, timing: { hasMixer: periodS > 0 } });
          // A sound that starts between the two losses is spoiled only by a dropout that reaches it.
          expect(dropouts.at(-1).toFrame).toBeGreaterThanOrEqual(secondS * RATE_HZ - 1);
        }
      }
    },
  );

  it('does not extend a single large loss to the sound that follows it', () => {
    for (let atS = 2; atS < 2.17; atS += FRAMES / RATE_HZ) {
      const { dropouts } = run({ change: losing(0.03, atS), timing: { hasMixer: true } });
      expect(dropouts.at(-1).toFrame).toBeLessThan(atS * RATE_HZ + 2 * FRAMES);
    }
  });

  it('vouches for no frame after a loss until it has reported it', () => {
    const { clock, dropouts } = run({ seconds: 2.1, change: losing(0.02, 2) });
    expect(dropouts).toEqual([]);
    expect(clock.checkedFrame).toBeLessThan(2 * RATE_HZ);
  });

  it('lets a late call pass while the buffer lasts, unless a mixer lies behind it', () => {
    const lateCall = (entry) =>
      entry.streamFrame === 200 * FRAMES ? { clockS: entry.clockS + 0.03, leadS: 0.02 } : {};
    expect(run({ change: lateCall }).dropouts).toEqual([]);
    expect(run({ change: lateCall, timing: { hasMixer: true } }).dropouts).toEqual([
      { fromFrame: 200 * FRAMES, toFrame: 200 * FRAMES },
    ]);
  });

  // Buffer 211 is due 0.67 ms after a period of the mixer, so it has the most jitter.
  it.each([
    ['reports a DAC time that is 10 ms late, and then catches up', 0.01, 0, 1],
    ['lets a DAC time pass that is 7 ms late', 0.007, 0, 0],
    ['lets a call pass that is 5 ms late, and also finds 8 ms less in the queue', 0.005, 0.008, 0],
  ])('behind a mixer, %s', (_, lateS, shortS, count) => {
    const change = ({ streamFrame, clockS }) =>
      streamFrame === 211 * FRAMES ? { clockS: clockS + lateS + shortS, leadS: LATENCY_S - shortS } : {};
    expect(run({ change, timing: { hasMixer: true } }).dropouts).toHaveLength(count);
  });

  it('reports a flag, and entries that are missing from the log', () => {
    const flag = (entry) => ({ flagged: entry.streamFrame === 100 * FRAMES });
    expect(run({ change: flag }).dropouts).toEqual([{ fromFrame: 100 * FRAMES, toFrame: 100 * FRAMES }]);
    const skip = ({ streamFrame, clockS }) =>
      streamFrame >= 100 * FRAMES ? { streamFrame: streamFrame + 480, clockS: clockS + 0.01 } : {};
    expect(run({ change: skip }).dropouts).toEqual([
      { fromFrame: 100 * FRAMES, toFrame: 100 * FRAMES + 480 },
    ]);
  });

  it.each([
    ['is the time of the call', 0, false],
    ['is not set', -START_S, true],
  ])('uses the latency where the DAC time %s', (_, leadS, hasDacTime) => {
    const { clock } = run({ periodS: 0, change: () => ({ leadS }), timing: { hasDacTime } });
    expect(clock.timeOfS(0)).toBeCloseTo(START_S + LATENCY_S, 6);
  });
});
