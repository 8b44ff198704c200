import { describe, expect, it } from 'vitest';
import { CheckedSound } from '../../main/calibration/check/checked-sound';
import { Meter } from '../../main/calibration/check/meter';
import { earPaths } from '../../main/calibration/present-stimulus';
import { soundsDiffer, uncorrected } from '../../main/calibration/presentation';
import { signalFromSamples } from '../../main/dsp/signal';
import { Synthesizer } from '../../main/synthesis/synthesizer';
import { complex, tone } from '../support/project';
import { largestDifference } from '../support/signal';
import { checkedSound, parsedRig, parsedSession, problemIn, render } from '../support/sounds';

function presentationOf(samples: number[]) {
  const signal = signalFromSamples(Float64Array.from(samples));
  const both = { left: signal, right: signal };
  return uncorrected(both, samples.length, 48_000);
}

const mix = (name: string, ...parts: object[]) => ({ name, kind: 'mix', parts });

describe('the safety check', () => {
  it.each([
    ['a short sound, which it keeps', 500],
    ['a long sound, which it makes again', 23_000],
  ])('hands out every sample of %s, with left and right in turn', async (_, durationMs) => {
    const sound = await checkedSound(tone({ durationMs, rampMs: 0 }), parsedRig());
    const blocks = [...sound.blocks()];
    expect(blocks.reduce((total, { stereo }) => total + stereo.length, 0)).toBe(2 * 48 * durationMs);
    const wanted = Array.from(
      { length: 96 },
      (_, i) => 10 ** ((i % 2 ? -36 : -30) / 20) * Math.sin((2 * Math.PI * (i >> 1)) / 48),
    );
    expect(largestDifference(blocks[0].stereo.subarray(0, 96), wanted)).toBeLessThan(1e-8);
  });

  it.each([NaN, Infinity])('refuses a sample of %d', async (sample) => {
    const checking = CheckedSound.check(presentationOf([0, sample, 0]), {
      rig: parsedRig(),
      purpose: 'listening',
    });
    await expect(checking).rejects.toThrow('samples that are not numbers');
  });

  it('measures 50 ms that straddle two blocks', () => {
    const meter = new Meter(48_000);
    meter.push(new Float64Array(1200).fill(Math.SQRT1_2));
    meter.push(new Float64Array(1200).fill(Math.SQRT1_2));
    expect(meter.loudestDbFs).toBeCloseTo(0, 9);
  });

  it('refuses a stimulus that can be made, but would lose one of its sounds', async () => {
    const stimuli = [
      tone({ ear: 'right' }),
      mix('inner', { stimulus: 'tone' }),
      mix('outer', { stimulus: 'inner', ear: 'left' }),
    ];
    await expect(checkedSound(stimuli, parsedRig())).rejects.toThrow('that sound would be lost');
  });
});

describe('a value that a part cannot take', () => {
  it('is refused if it is a level for a mix', () => {
    const stimuli = [
      tone(),
      mix('inner', { stimulus: 'tone' }),
      mix('outer', { stimulus: 'inner', levelDb: 50 }),
    ];
    expect(problemIn(() => render(stimuli)).message).toMatch('has no level to replace');
  });

  it('is refused if it is a phase for a complex', () => {
    const stimuli = [complex(), mix('mix', { stimulus: 'complex', phaseDeg: 90 })];
    expect(problemIn(() => render(stimuli)).message).toMatch('its phase cannot be set');
  });
});

it('names the strongest component among those that need too much boost', () => {
  const response = [20, 1000, 1500, 20_000].map((frequencyHz, i) => ({
    frequencyHz,
    gainDb: i < 2 ? 0 : -30,
  }));
  const rig = parsedRig({ left: { channel: 1, fullScaleDbSpl: 100, response } });
  const falling = complex({ edge: 'hard', trajectory: 'exponential' });
  expect(problemIn(() => render(falling, { rig })).message).toMatch('a boost of 30 dB at 1600 Hz');
});

it('tells two sounds apart by their length alone', async () => {
  expect(await soundsDiffer(presentationOf([1]), presentationOf([1, 0]), {})).toBe(true);
});

it('passes on a failure to read a sound file that is not a refusal', async () => {
  const design = parsedSession([{ name: 'file', kind: 'file', path: 'a.wav', levelDb: 60 }]);
  const synthesizer = new Synthesizer(design, () => {
    throw new RangeError('Out of memory');
  });
  await expect(synthesizer.measureAhead(['file'], earPaths(null), {})).rejects.toThrow('Out of memory');
});
