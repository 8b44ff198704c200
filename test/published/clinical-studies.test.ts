import { describe, expect, it } from 'vitest';
import { presentStimulus } from '../../main/calibration/present-stimulus';
import { runTypeOf } from '../../main/experiment/run-types';
import { Synthesizer } from '../../main/synthesis/synthesizer';
import { bursts, largest } from '../support/signal';
import {
  bandLevels,
  expectNear,
  framesOf,
  levelDbSpl,
  line,
  mean,
  minus,
  steps,
  stretch,
  sum,
  windowed,
} from './measures';
import { shareRight } from './plain-track';
import {
  atTheEars,
  LONG,
  openPublished,
  rigWith,
  TRACK_TOLERANCE_PERCENT,
  type Rule,
} from './published-session';

describe('Smits et al. 2013', () => {
  const NAME = 'Digits in noise';

  it(
    'plays digits at the track’s ratio in a noise with their spectrum, and averages ratios 5 to 25',
    LONG,
    async () => {
      const { run } = await openPublished('smits-2013');
      // Below −9 dB, this listener has the first two digits right and the third wrong.
      const rule: Rule = ({ value, expected: [a, b, c] = [] }) => [a, b, Number(value) > -9 ? c : a];
      const { trials, summary, soundOf, partOf } = await run(NAME, { rule });
      const ratiosDb = [0, -2, -4, -6, ...Array(10).fill([-8, -10]).flat()];
      expect(trials.map(({ value }) => value)).toEqual(ratiosDb);
      expectNear(summary.threshold, mean([...ratiosDb.slice(4), -8]), 1e-9);

      const recordings = new Map<string, number[]>();
      const noises: Float64Array[] = [];
      for (let i = 0; recordings.size < 10; i++) {
        const speech = (await partOf(trials[i], 'triplet')).left;
        const noise = minus((await soundOf(trials[i])).left, speech);
        const noiseDb = levelDbSpl(noise.subarray(framesOf(50), -framesOf(50)));
        expectNear(noiseDb, 65, 0.2);
        noises.push(noise);
        const digits = bursts(
          speech.map((x) => Number(Math.abs(x) > 1e-6)),
          framesOf(149),
        );
        expect(digits).toHaveLength(3);
        expectNear(digits[0].start, framesOf(500), framesOf(1));
        expectNear(noise.length - digits[2].end, framesOf(500), framesOf(1));
        for (const [place, { start, end }] of digits.entries()) {
          const digit = speech.subarray(start, end);
          expectNear(levelDbSpl(digit) - noiseDb, ratiosDb[i], 0.3);
          recordings.set(
            trials[i].expected![place],
            Array.from(digit, (x) => x / 10 ** (ratiosDb[i] / 20)),
          );
        }
      }
      const [ofSpeech, ofNoise] = [Float64Array.from([...recordings.values()].flat()), noises[0]].map(
        bandLevels,
      );
      // The noise follows the speech only after smoothing over a third of an octave, and one token varies by 0.3 dB.
      for (const lowHz of [75, 150, 300, 600, 1200, 2400])
        expectNear(ofNoise(lowHz, 2 * lowHz), ofSpeech(lowHz, 2 * lowHz), 1.5);
    },
  );

  it('finds the 50 % point, a little raised by its start at 0 dB', async () => {
    const listener = { midpoint: -8.8, spread: 1.4, chance: 0 };
    // The probability of each ratio is carried from trial to trial, which gives the exact mean threshold.
    let shares = new Map([[0, 1]]);
    const meansDb: number[] = [];
    while (meansDb.length < 25) {
      meansDb.push(sum([...shares].map(([ratioDb, share]) => ratioDb * share)));
      const next = new Map<number, number>();
      for (const [ratioDb, share] of shares) {
        const right = shareRight(listener, ratioDb);
        next.set(ratioDb - 2, (next.get(ratioDb - 2) ?? 0) + share * right);
        next.set(ratioDb + 2, (next.get(ratioDb + 2) ?? 0) + share * (1 - right));
      }
      shares = next;
    }
    const expected = 100 * shareRight(listener, mean(meansDb.slice(4)));
    const { percentTracked } = await openPublished('smits-2013');
    expectNear(await percentTracked(NAME, listener), expected, TRACK_TOLERANCE_PERCENT);
  });
});

describe('Cox et al. 1997', () => {
  it('rises in each of four passes until it is uncomfortable, and no further', LONG, async () => {
    const { run } = await openPublished('cox-1997');
    // The listener goes up one category in 10 dB, and reaches the seventh at 80 dB SPL for 500 Hz and at 70 for 2 kHz.
    const conditions = [
      { hz: 500, topDb: 80 },
      { hz: 2000, topDb: 70 },
    ];
    const category = (levelDb: number, topDb: number) => Math.max(1, 7 + Math.floor((levelDb - topDb) / 10));
    const { trials, soundOf, summary } = await run('Loudness', {
      rule: ({ value, track }) => category(Number(value), conditions[track % 2].topDb),
    });
    const pass = conditions.flatMap(({ hz, topDb }) =>
      steps(20, topDb, 5).map((levelDb) => ({ hz, levelDb })),
    );
    expect(trials).toHaveLength(4 * pass.length);
    for (const [i, trial] of trials.entries()) {
      const { hz, levelDb } = pass[i % pass.length];
      const { left, right } = await soundOf(trial);
      expectNear(line(stretch(right, 100, 110), hz).levelDb, levelDb, 0.01);
      expect(largest(left)).toBe(0);
    }
    for (const [i, { topDb }] of conditions.entries()) {
      const { value } = summary.conditions[i].measures.find(({ id }) => id === 'meanRating')!;
      expectNear(value, mean(steps(20, topDb, 5).map((levelDb) => category(levelDb, topDb))), 1e-9);
    }
  });
});

describe('Moore et al. 2004, and NAL-R', () => {
  const referenceDbSpl = (hz: number) => 5 + (hz < 1000 ? -6 : 2) * Math.log2(hz / 1000);
  const rig = rigWith({
    referenceThresholds: [250, 1000, 8000].map((hz) => ({ frequencyHz: hz, levelDbSpl: referenceDbSpl(hz) })),
  });
  const [YES, NO] = [1, 2];
  const hearsFrom =
    (levelsDbHl: number[]): Rule =>
    ({ value, track }) =>
      Number(value) >= levelsDbHl[track] ? YES : NO;

  it('finds thresholds to 2 dB, in a noise from 354 to 6500 Hz with 50 dB HL in each ERB', LONG, async () => {
    const { run } = await openPublished('moore-2004', rig);
    const { trials, soundOf, summary, experiment, context } = await run('TEN test', {
      rule: hearsFrom([49, 50.5, 53, 65]),
    });
    expect(summary.conditions.map(({ threshold }) => threshold)).toEqual([50, 52, 54, 66]);

    // A trial's own samples leave the background out, so this makes it from the run's stimuli as the player does.
    const { name, stimuli } = runTypeOf(experiment).example(context, 0, null, 1).background!;
    const synthesizer = new Synthesizer({ ...context, stimuli }, context.openSoundFile, 1).forBackground();
    const background = presentStimulus(synthesizer, name, rig, { looped: true });
    const noiseDb = bandLevels(windowed(atTheEars(background, 2 ** 19).right));
    for (const [track, hz] of [500, 1000, 2000, 4000].entries()) {
      const { right } = await soundOf(trials.find((trial) => trial.track === track)!);
      expectNear(line(stretch(right, 100, 110), hz).levelDb, 60 + referenceDbSpl(hz), 0.01);
      // The narrowest of these bands varies by 0.2 dB over the 11 s.
      const erbHz = 24.7 * (4.37 * (hz / 1000) + 1);
      expectNear(noiseDb(hz - erbHz / 2, hz + erbHz / 2), 50 + referenceDbSpl(hz), 0.6);
    }
    for (const [inside, outside] of [
      [noiseDb(356, 376), noiseDb(330, 350)],
      [noiseDb(6470, 6490), noiseDb(6510, 6530)],
    ]) {
      expect(inside - outside).toBeGreaterThan(25);
    }
  });

  it('gives the NAL-R gain for a sloping loss, with no response at 6 kHz', LONG, async () => {
    const { run } = await openPublished('moore-2004', rig);
    const audiogram = await run('Audiogram', { rule: hearsFrom([18, 28, 38, 48, 58, 90]) });
    expect(audiogram.summary.conditions.map(({ threshold }) => threshold)).toEqual([
      20,
      30,
      40,
      50,
      60,
      null,
    ]);

    const { trials, intervalsOf } = await run('Aided loudness', { rule: () => 3 });
    const { all } = await intervalsOf(trials[0], { count: 2, gapMs: 300 });
    const [plain, aided] = all.map(({ right }) => bandLevels(windowed(right)));
    // Each gain is 0.05·(30 + 40 + 50) + 0.31·loss + a constant, and at least 0. At 6 kHz the loss counts as 65.
    const gainsDb = [
      [250, 0],
      [500, 7.3],
      [1000, 19.4],
      [2000, 20.5],
      [4000, 22.6],
      [6000, 24.15],
    ];
    for (const [hz, gainDb] of gainsDb)
      expectNear(aided(hz - 3, hz + 3) - plain(hz - 3, hz + 3), gainDb, 0.15);
  });
});
