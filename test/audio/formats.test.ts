import { describe, expect, it } from 'vitest';
import { noiseFloorDbFs } from '../../shared/model/rigs/card-info';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { tone } from '../support/project';
import { largest, relativeLevelDb } from '../support/signal';

const AT_110 = { left: { channel: 1, fullScaleDbSpl: 110 }, right: { channel: 2, fullScaleDbSpl: 110 } };

it('puts the noise floor of 16 and 24 bits where the textbook does', () => {
  // The signal-to-noise ratio is 6.02 dB a bit, plus 1.76 dB, less 4.77 dB for triangular dither.
  expect(noiseFloorDbFs('int16')).toBeCloseTo(-(6.02 * 16 + 1.76 - 4.77), 1);
  expect(noiseFloorDbFs('int24')).toBeCloseTo(-(6.02 * 24 + 1.76 - 4.77), 1);
});

describe.skipIf(!hasVirtualCard)('the sample format of a card', () => {
  const lab = onVirtualCard();

  it.each([
    ['S16_LE', 'int16', 10],
    ['S24_3LE', 'int24', -38],
    ['S32_LE', 'int32', -38],
    ['FLOAT_LE', 'float32', -38],
  ])(
    'finds %s under ALSA, and keeps the level of a tone below one step',
    async (alsaName, format, levelDb) => {
      lab.narrowTo(alsaName);
      const { call } = await lab.start(AT_110);
      expect(await call('rig.inspect', { sampleRateHz: 48_000 })).toMatchObject({
        sampleFormat: format,
        formatIsKnown: true,
      });
      const stimuli = [
        tone({ name: 'guide', ear: 'left', levelDb: 70, durationMs: 1200 }),
        tone({ ear: 'right', levelDb, durationMs: 1200 }),
        { name: 'both', kind: 'mix', parts: [{ stimulus: 'guide' }, { stimulus: 'tone' }] },
      ];
      const recorder = await lab.card.record();
      await call('sound.play', { design: { sampleRateHz: 48_000, stimuli }, name: 'both', looped: false });
      const [left, right] = await recorder.stop();
      expect(largest(left)).toBeCloseTo(0.01, 3);
      expect(Math.abs(70 + relativeLevelDb(right, left) - levelDb)).toBeLessThan(0.5);
    },
  );
});
