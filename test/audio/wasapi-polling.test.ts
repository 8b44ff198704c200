import { beforeAll, describe, expect, it } from 'vitest';
import { blockFrames } from '../../main/audio/block-size';
import { runPolled } from '../support/polled-stream';
import { buildCallbackLogger } from '../support/simulated-card';

const ROWS = [
  { row: 'shared, in steps of 480 frames', stepFrames: 480, hasMixer: true },
  { row: 'exclusive, in steps of 512 frames', stepFrames: 512, hasMixer: false },
  { row: 'exclusive, smoothly', stepFrames: 1, hasMixer: false },
];
/** From 10 to 11 ms closely, with the time of 512 frames, and on to the period of Windows' coarse timer. */
const POLLS_MS = [10, 10.1, 10.2, 10.35, 10.5, 10.6, 512 / 48, 10.8, 10.9, 11, 12, 13.3, 15, 15.6];
const DRIFTS_PPM = [0, 100, -300, 40, -100, 300];

describe('PortAudio’s polling loop for WASAPI, for ten simulated minutes', { tags: ['long'] }, () => {
  let logger: string;
  beforeAll(() => void (logger = buildCallbackLogger()), 120_000);

  /** Runs each timing with no fault, with a card that stalls for 10 ms, and with a thread that stalls. */
  function expectOnlyRealDropouts(timings: object[]) {
    for (const [index, timing] of timings.entries()) {
      const base = { seed: index + 1, driftPpm: DRIFTS_PPM[index % DRIFTS_PPM.length], ...timing };
      const label = JSON.stringify(base);
      expect(runPolled(logger, base), label).toEqual({ largeLosses: 0, missed: 0, falseAlarms: 0 });
      for (const fault of [
        { faultEveryS: 20, cardStallMs: 10 },
        { faultEveryS: 2, threadStallMs: 55, seconds: 120 },
      ]) {
        const { largeLosses, ...errors } = runPolled(logger, { ...base, ...fault });
        expect(largeLosses, label).toBeGreaterThan(20);
        expect(errors, label).toEqual({ missed: 0, falseAlarms: 0 });
      }
    }
  }

  it.for(ROWS)('reports every loss of 10 ms and nothing else, with blocks of 512: $row', (row) => {
    const { stepFrames, hasMixer } = row;
    expectOnlyRealDropouts(POLLS_MS.map((pollMs) => ({ blockFrames: 512, stepFrames, hasMixer, pollMs })));
  });

  // A timer with little jitter keeps the polls in step with the card for minutes, if their periods allow it.
  it.for([
    [false, 50, 480],
    [false, 25, 480],
    [true, 50, 192],
    [true, 50, 512],
  ])(
    'does the same with our own blocks: exclusive %s, %i ms, steps of %i',
    ([exclusive, bufferMs, stepFrames]) => {
      const device = { hostApi: 'Windows WASAPI', name: 'Speakers' };
      const frames = blockFrames({ device, exclusive, bufferMs, sampleRateHz: 48_000 });
      const stream = { blockFrames: frames, bufferMs, stepFrames, hasMixer: !exclusive };
      const polls = [{ oversleepMs: 0 }, { oversleepMs: 0.5 }, { oversleepMs: 1 }, { pollMs: 15.6 }];
      const jitters = [{ jitterMs: 0.02 }, { jitterMs: 0.5 }];
      expectOnlyRealDropouts(
        polls.flatMap((poll) => jitters.map((jitter) => ({ ...stream, ...poll, ...jitter }))),
      );
    },
  );

  // The seed sets where in the card's step the first poll falls.
  it.for([{ oversleepMs: 0.06 }, { pollMs: 10.6 }])('reports an early loss at any phase: %o', (poll) => {
    const stream = { blockFrames: 192, stepFrames: 512, hasMixer: false, jitterMs: 0.01, seconds: 5.6 };
    for (let seed = 1; seed <= 100; seed++) {
      const outcome = runPolled(logger, { ...stream, ...poll, seed, faultEveryS: 4, cardStallMs: 10 });
      expect(outcome, `seed ${seed}`).toEqual({ largeLosses: 1, missed: 0, falseAlarms: 0 });
    }
  });
});
