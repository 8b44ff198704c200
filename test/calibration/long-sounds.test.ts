import { describe, expect, it, vi } from 'vitest';
import { loadHeadphoneModels } from '../../main/calibration/check/arrival';
import { levelBounds, measureLevels } from '../../main/calibration/check/measure-levels';
import { Meter } from '../../main/calibration/check/meter';
import { presentStimulus } from '../../main/calibration/present-stimulus';
import { read } from '../../main/dsp/signal';
import { atEar, loudestDbFs } from '../support/ear';
import { complex, tone } from '../support/project';
import { db, largest } from '../support/signal';
import { checkedSound, parsedRig, rigWithResponse, synthesizerOf } from '../support/sounds';

const RATE_HZ = 16_000;
/** Just long enough not to be kept in memory. */
const long = { durationMs: 66_000, levelDb: 60 };
const band = { lowHz: 1000, highHz: 3000, edge: 'hard' };
const rig = rigWithResponse((hz) => ({ gainDb: 4 * Math.sin(hz / 400), phaseDeg: hz / 50 }), [10, 8000]);
const mixOf = (...parts: object[]) => ({ name: 'mix', kind: 'mix', parts });

const levelsOfAllSamples = (samples: Float64Array) => [loudestDbFs(samples, RATE_HZ), db(largest(samples))];

const SOUNDS = {
  'a tone whose period is not whole': [tone({ ...long, frequencyHz: 3999.5, itdUs: 310, rampMs: 3000 })],
  'a tone that never repeats': [tone({ ...long, frequencyHz: 4000.0001, phaseDeg: 45 })],
  'a slowly modulated tone': [tone({ ...long, amRateHz: 0.2, amDepth: 1, amPhaseDeg: 180 })],
  'an FM tone': [tone({ ...long, fmRateHz: 0.5, fmDepthHz: 400 })],
  'a slow complex': [complex({ ...long, ...band, rateHz: 0.25 })],
  'a modulated complex': [complex({ ...long, ...band, rateHz: 20.1, amRateHz: 4, amDepth: 0.5 })],
  'a complex that never repeats': [complex({ ...long, ...band, rateHz: 5.0037, curvature: 0.1 })],
  'components that beat slowly': [
    {
      ...long,
      name: 'sines',
      kind: 'components',
      to: 3,
      formulas: { frequencyHz: '1000 + n / 8', phaseDeg: '120 * n' },
    },
  ],
  'two tones that beat slowly': [
    tone({ ...long, name: 'a' }),
    tone({ ...long, name: 'b', frequencyHz: 1000.1, phaseDeg: 180 }),
    mixOf({ stimulus: 'a' }, { stimulus: 'b' }),
  ],
  'a masker with a late, short tone': [
    complex({ ...long, ...band }),
    tone({ durationMs: 20, rampMs: 2, levelDb: 75 }),
    mixOf({ stimulus: 'complex' }, { stimulus: 'tone', onsetMs: 41_234 }),
  ],
  'two tones that cancel until one ends': [
    tone({ ...long, name: 'a' }),
    tone({ ...long, name: 'b', durationMs: 30_000, phaseDeg: 180 }),
    mixOf({ stimulus: 'a' }, { stimulus: 'b' }),
  ],
};
const UNCORRECTED = {
  'a click train': [{ ...long, name: 'clicks', kind: 'click', rateHz: 20.1, rampMs: 0 }],
  'an FM sweep': [{ ...long, name: 'sweep', kind: 'fm-sweep', rateHz: 5.0037, lowHz: 1000, highHz: 3000 }],
};

describe('a long sound', () => {
  it.each([
    ...Object.entries(SOUNDS).map(([name, stimuli]) => ({ name, stimuli, rig })),
    ...Object.entries(UNCORRECTED).map(([name, stimuli]) => ({ name, stimuli, rig: parsedRig() })),
  ])(
    'has the levels of all its samples, and stays under its bounds: $name',
    { tags: 'long' },
    async ({ stimuli, rig }) => {
      const sound = presentStimulus(synthesizerOf(stimuli, RATE_HZ), stimuli.at(-1).name, rig);
      const card = read(sound.card.left, 0, sound.frames);
      const heard = rig.left.response ? atEar(card, rig.left.response, RATE_HZ) : card;
      const expected = [heard, card].flatMap(levelsOfAllSamples);
      const { levels, kept } = await measureLevels(sound, await loadHeadphoneModels(rig, RATE_HZ));
      const listed = ({ left }) => [left.loudestDbFs, left.peakDbFs, left.cardLoudestDbFs, left.cardPeakDbFs];
      expect(kept).toBeNull();
      expect(listed(levels)).toEqual(
        expected.map((levelDb, i) => expect.closeTo(levelDb, i < 2 && rig.left.response ? 2 : 6)),
      );
      const bounds = levelBounds(sound);
      for (const [i, boundDb] of (bounds ? listed(bounds) : []).entries()) {
        expect(boundDb).toBeGreaterThan(expected[i] - 0.01);
      }
    },
  );

  const tenMinutes = { durationMs: 600_000 };

  async function framesMeasured(stimulus: object, options: object = {}) {
    const push = vi.spyOn(Meter.prototype, 'push');
    await checkedSound(stimulus, parsedRig(), options);
    const frames = push.mock.calls.reduce((total, [samples]) => total + samples.length, 0) / 2;
    push.mockRestore();
    return frames;
  }

  it('is measured over one period and its ramps', async () => {
    const frames = await framesMeasured(complex({ ...tenMinutes, rateHz: 5 }));
    expect(frames).toBeGreaterThan(9600);
    expect(frames).toBeLessThan(24_000);
  });

  it('passes by its bounds only if they are safe, and is otherwise measured', async () => {
    const options = { mayUseBounds: true };
    expect(await framesMeasured(complex({ ...tenMinutes, rateHz: 5.0037 }), options)).toBe(0);
    expect(await framesMeasured(tone({ ...tenMinutes, levelDb: 90 }), options)).toBeGreaterThan(2400);
    await expect(checkedSound(tone({ ...tenMinutes, levelDb: 90.1 }), parsedRig(), options)).rejects.toThrow(
      /90.1 dB SPL/,
    );
  });
});
