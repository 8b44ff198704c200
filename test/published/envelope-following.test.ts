import { describe, expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import type { Playlist } from '../../shared/model/experiments/experiment';
import type { PlaylistTrial } from '../../shared/model/run';
import { countsOf } from '../support/rehearsals';
import { bursts, db, largest, wrapDeg } from '../support/signal';
import { bandLevels, expectNear, framesOf, line, mean, RATE_HZ, stretch, windowed } from './measures';
import { atTheEars, LONG, openPublished } from './published-session';

const NAME = 'Envelope-following response';
const DEPTH = 0.95;
const DUTY = 0.25;

/** The amplitude of the k-th sideband relative to the carrier, from the Fourier series of each envelope. */
const SIDEBANDS = {
  sine: (k: number) => (k === 1 ? DEPTH / 2 : 0),
  rectangular: (k: number) =>
    (2 * DEPTH * Math.abs(Math.sin(Math.PI * k * DUTY))) / (Math.PI * k) / (1 - DEPTH + 2 * DEPTH * DUTY),
};

describe('Vasilkov et al. 2021', () => {
  it('plays each envelope in both polarities over a noise, and says which in the trigger', LONG, async () => {
    const { run } = await openPublished('vasilkov-2021');
    const { trials, context, experiment } = await run(NAME, { changes: { repeats: 2 } });
    const logged = trials as unknown as PlaylistTrial[];
    const stream = new PlaylistPlan(context, experiment as Playlist, 1).segment(0);
    const { left, right } = atTheEars(stream);
    expect(largest(left)).toBe(0);
    const pulses = bursts(read(stream.trigger!, 0, stream.frames));
    expect(pulses.map(({ start }) => start)).toEqual(logged.map(({ onsetFrame }) => onsetFrame));

    const pulsesMs = pulses.map(({ start, end }) => (1000 * (end - start)) / RATE_HZ);
    expect(pulsesMs.toSorted()).toEqual([1, 2, 3, 4]);
    for (const [i, { start }] of pulses.entries()) {
      const shape = pulsesMs[i] <= 2 ? 'sine' : 'rectangular';
      const inverted = pulsesMs[i] % 2 === 0;
      expect(logged[i]).toMatchObject({ stimulus: shape, inverted, durationS: 0.4 });
      const cycles = stretch(right.subarray(start), 50, 350);
      const carrier = line(cycles, 4000);
      expectNear(wrapDeg(carrier.phaseDeg - (inverted ? 180 : 0)), 0, 1);
      for (const k of [1, 2, 3, 4]) {
        // The sidebands that fold at 0 Hz move the two sides in opposite ways.
        const sides = [-1, 1].map((side) => line(cycles, 4000 + side * k * 120).levelDb - carrier.levelDb);
        expectNear(mean(sides.map((sideDb) => 10 ** (sideDb / 20))), SIDEBANDS[shape](k), 0.01);
      }
      // The noise lies 20 dB below, and adds its power.
      expectNear(bandLevels(windowed(cycles))(0, RATE_HZ / 2), 70 + db(Math.hypot(1, 0.1)), 0.05);
    }
    // The noise goes on in the gaps. These 340 ms of it vary by about 0.3 dB.
    const gapsDb = pulses.map(({ start }) =>
      bandLevels(windowed(stretch(right.subarray(start), 400, 485)))(0, 1400),
    );
    expectNear(mean(gapsDb), 50, 1);
  });

  it('logs 1,000 presentations of each, in alternating polarity, 490 to 510 ms apart', LONG, async () => {
    const { trials, summary } = await (await openPublished('vasilkov-2021')).run(NAME);
    const logged = trials as unknown as PlaylistTrial[];
    expect(summary.status).toBe('finished');
    expect(countsOf(logged.map(({ triggerCode }) => triggerCode))).toEqual({
      1: 500,
      2: 500,
      3: 500,
      4: 500,
    });
    for (const shape of Object.keys(SIDEBANDS)) {
      const polarities = logged.filter(({ stimulus }) => stimulus === shape).map(({ inverted }) => inverted);
      expect(polarities).toEqual(Array.from({ length: 1000 }, (_, i) => i % 2 === 1));
    }
    const periodsFrames = logged.slice(1).map(({ onsetFrame }, i) => onsetFrame - logged[i].onsetFrame);
    // Of 1,999 uniform draws over 960 frames, the extremes lie within a few frames of the ends.
    expectNear(Math.min(...periodsFrames), framesOf(490), 5);
    expectNear(Math.max(...periodsFrames), framesOf(510), 5);
    expectNear(mean(periodsFrames), framesOf(500), (3 * 960) / Math.sqrt(12 * 1999));
  });
});
