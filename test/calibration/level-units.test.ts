import { describe, expect, it } from 'vitest';
import { methodsText } from '../../main/analysis/methods';
import { reviseRig } from '../../main/calibration/rig/rig-changes';
import { rigDifferences } from '../../main/calibration/rig/rig-differences';
import { convertedLevelDb, shownLevelsDbFs, statedLevel } from '../../main/calibration/shown-levels';
import { complex, tone } from '../support/project';
import { db, levelDbFs, peakToPeak } from '../support/signal';
import { checkedSound, parsedRig, parsedSession, problemIn, render, synthesizerOf } from '../support/sounds';

/** Made-up values, which are no standard's. */
const referenceThresholds = [
  { frequencyHz: 4000, levelDbSpl: 12 },
  { frequencyHz: 250, levelDbSpl: 26 },
  { frequencyHz: 1000, levelDbSpl: 6 },
];
const rig = parsedRig({ referenceThresholds });
const source = (fields: object) => ({ name: 'it', levelDb: 30, durationMs: 1000, rampMs: 0, ...fields });
const click = (levelDb: number, fields: object = {}) =>
  source({ kind: 'click', levelUnit: 'pe-spl', levelDb, ...fields });

describe('dB peSPL', () => {
  const SOURCES = [
    { kind: 'tone', frequencyHz: 997 },
    { kind: 'tone', frequencyHz: 997, amRateHz: 7, amDepth: 1 },
    { kind: 'noise' },
    { kind: 'click', rateHz: 20, amRateHz: 5, amDepth: 1, polarity: 'inverted' },
    { kind: 'chirp', lowHz: 350, highHz: 8000 },
    { kind: 'chirp', lowHz: 350, highHz: 8000, trajectory: 'cochlear' },
    { kind: 'schroeder', rateHz: 50, lowHz: 1600, highHz: 6400, curvature: 0, carrier: 'cosine' },
  ];
  it.each(SOURCES)('gives %j the peak-to-peak pressure of a sine at that level', (fields) => {
    for (const sampleRateHz of [44_100, 96_000]) {
      const { left, right } = render(source({ ...fields, levelDb: 80, levelUnit: 'pe-spl' }), {
        rig,
        sampleRateHz,
      });
      expect(db(peakToPeak(left) / 2) + 100).toBeCloseTo(80, 2);
      expect(db(peakToPeak(right) / 2) + 106).toBeCloseTo(80, 2);
    }
  });

  it('is dB SPL for a tone whose samples miss its peaks', () => {
    const { left } = render(source({ kind: 'tone', frequencyHz: 8000, levelUnit: 'pe-spl' }), { rig });
    expect(levelDbFs(left) + 100).toBeCloseTo(30, 9);
  });

  it('lets a click reach the peak ceiling and no further, while its RMS is far below the other ceiling', async () => {
    const loudRig = parsedRig({
      left: { channel: 1, fullScaleDbSpl: 125 },
      right: { channel: 2, fullScaleDbSpl: 125 },
    });
    // A pulse's peak is twice the equivalent sine's, which is 3.01 dB above that sine's level.
    const { levels } = await checkedSound(click(105.96), loudRig);
    expect(levels.left.loudestDbFs + 125).toBeLessThan(89);
    for (const fields of [{}, { rateHz: 10 }, { polarity: 'inverted' }]) {
      await expect(checkedSound(click(106.5, fields), loudRig)).rejects.toThrow(
        /^Too loud: it peaks at 115.53 dB SPL in the left ear, over the rig’s peak ceiling of 115 dB SPL. Lower the level by 0.6 dB/,
      );
    }
    await expect(checkedSound(click(105, { rateHz: 500 }), loudRig)).rejects.toThrow(
      'over the rig’s ceiling of 90',
    );
  });

  it('refuses a click that would clip, and one on a rig with no calibration', async () => {
    await expect(checkedSound(click(95), rig)).rejects.toThrow(
      'would clip, with a peak 1.02 dB over full scale',
    );
    await expect(checkedSound(click(70), null)).rejects.toThrow('in dB peSPL, which needs a calibrated rig');
  });

  it.each([
    [complex({ levelUnit: 'pe-spl', levelPer: 'component' }), /that of the whole sound/],
    [source({ kind: 'noise', levelUnit: 'pe-spl', durationMs: 11_000 }), /at most 10 s/],
  ])('is refused for %j', (stimulus, message) =>
    expect(problemIn(() => render(stimulus, { rig })).message).toMatch(message),
  );
});

describe('dB HL', () => {
  const hl = (fields: object) => source({ kind: 'tone', frequencyHz: 1000, levelUnit: 'hl', ...fields });
  const band = (lowHz: number, highHz: number) =>
    source({ kind: 'noise', spectrum: 'band', lowHz, highHz, levelUnit: 'hl' });

  it.each([
    [hl({ frequencyHz: 250 }), 56],
    [hl({ frequencyHz: 500 }), 46],
    [hl({ frequencyHz: 2000 }), 39],
    [hl({ frequencyHz: 4000, levelDb: -10 }), 2],
    [hl({ fmRateHz: 5, fmDepthHz: 50 }), 36],
    [hl({ frequencyHz: 250, amRateHz: 90, amDepth: 1 }), 56],
    [band(400, 625), 46],
    [band(353, 708), 56 - 10 * Math.log2(Math.sqrt(353 * 708) / 250)],
    [band(222, 280), 56],
    [band(3564, 4490), 42],
  ])('counts from the table, over log frequency: %j', (stimulus, levelDbSpl) => {
    const { left, right } = render(stimulus, { rig });
    expect([levelDbFs(left) + 100, levelDbFs(right) + 106]).toEqual(
      Array(2).fill(expect.closeTo(levelDbSpl, 6)),
    );
  });

  it.each([
    [hl({}), null, /needs a rig with a table/],
    [hl({}), parsedRig(), /needs a rig with a table/],
    [hl({ frequencyHz: 247 }), rig, /cover 250–4000 Hz, so dB HL is not defined at 247 Hz/],
    [band(500, 2000), rig, /at most an octave, and this sound reaches from 500 to 2000 Hz/],
    [{ ...band(900, 1100), amRateHz: 300, amDepth: 1 }, rig, /reaches from 600 to 1400 Hz/],
    [source({ kind: 'click', levelUnit: 'hl' }), rig, /only for tones/],
    [source({ kind: 'noise', levelUnit: 'hl' }), rig, /only for tones/],
  ])('is refused for %j', (stimulus, used, message) =>
    expect(problemIn(() => render(stimulus, { rig: used }))).toMatchObject({
      field: 'levelUnit',
      message: expect.stringMatching(message),
    }),
  );

  it('meets the ceiling in dB SPL', async () => {
    await expect(checkedSound(hl({ frequencyHz: 250, levelDb: 65 }), rig)).rejects.toThrow('reach 91');
  });

  it('is shown beside dB SPL, for each ear', async () => {
    const stimulus = hl({ frequencyHz: 250, ildDb: 4 });
    const synthesizer = synthesizerOf([stimulus]);
    expect(statedLevel(synthesizer, 'it', rig)).toEqual({ unit: 'hl', left: 28, right: 32 });
    const shown = shownLevelsDbFs(synthesizer, 'it', await checkedSound(stimulus, rig));
    expect([shown.left + 100, shown.right + 106]).toEqual([expect.closeTo(54, 9), expect.closeTo(58, 9)]);
  });

  it('stops a run from resuming on another table, if the run uses it', () => {
    const changed = parsedRig({ referenceThresholds: referenceThresholds.slice(1) });
    const differencesFor = (stimulus: object) =>
      rigDifferences(rig, changed, parsedSession([stimulus]).stimuli);
    expect([differencesFor(hl({})), differencesFor(tone())]).toEqual([['other reference thresholds'], []]);
  });

  it('keeps the calibration when the table changes, and the old table in the history', () => {
    const revised = reviseRig(rig, { referenceThresholds: null }, false, new Date());
    expect([revised.referenceThresholds, revised.left.fullScaleDbSpl]).toEqual([undefined, 100]);
    expect(revised.history.at(-1).event).toMatch(
      'removed. They were, in dB SPL: 12 at 4000 Hz, 26 at 250 Hz, 6 at 1000 Hz.',
    );
    expect(reviseRig(rig, { notes: 'x' }, false, new Date()).referenceThresholds).toEqual(
      referenceThresholds,
    );
  });
});

it.each([
  [tone({ name: 'it', frequencyHz: 250 }), 'hl', 44],
  [tone({ name: 'it', frequencyHz: 100 }), 'hl', null],
  // A pulse of twice the sine's amplitude, for 5 frames of 48,000.
  [click(80), 'spl', 80 + 10 * Math.log10((8 * 5) / 48_000)],
  [click(80), 'fs', -20 + 10 * Math.log10((8 * 5) / 48_000)],
])('converts the level of %j to %s', (stimulus, unit, wanted) =>
  expect(convertedLevelDb(synthesizerOf([stimulus]), 'it', unit, rig)).toEqual(
    wanted && expect.closeTo(wanted, 9),
  ),
);

it.each([
  [click(80, { rateHz: 11.1 }), /train of rectangular clicks of 104.17 µs at a rate of 11.1 Hz.*80 dB peSPL/],
  [
    source({ kind: 'tone', frequencyHz: 500, levelUnit: 'hl', fmRateHz: 5, fmDepthHz: 25 }),
    /f \+ 25 Hz·sin\(2π·5 Hz·t\).*30 dB HL.*0 dB HL was 16 dB SPL at 500 Hz/,
  ],
  [
    source({ kind: 'noise', spectrum: 'equal-erb', correlation: 0.5, amRateHz: 8, amDepth: 0.25 }),
    /equal power in each ERB.*ears was 0.5.*8 Hz.*m = 0.25/,
  ],
  [
    source({ kind: 'chirp', lowHz: 350, highHz: 8000, trajectory: 'cochlear' }),
    /k = 0.092 and d = 0.4356.*from 8.56 to 13.9 ms.*over the whole duration/,
  ],
  [
    source({ kind: 'chirp', lowHz: 350, highHz: 8000, trajectory: 'exponential' }),
    /single exponential rising chirp between 350 and 8000 Hz/,
  ],
  [
    complex({ name: 'it', phaseRule: 'random', seed: 7, omitHarmonics: [40, 41] }),
    /a random-phase.*frozen \(seed 7\).*Harmonics 40, 41 were then left out/,
  ],
  [complex({ name: 'it', curvature: -2 }), /C was -2 \(rising\), so that successive sweeps overlapped/],
])('writes the methods of %j', (stimulus, pattern) =>
  expect(methodsText(synthesizerOf([stimulus]), ['it'], rig, '1')).toMatch(pattern),
);
