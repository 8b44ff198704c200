import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { bursts, levelDbFs } from '../support/signal';
import {
  digitOf,
  DIGITS,
  hasSpokenDigits,
  LEVEL_OF_DIGITS,
  PLACES,
  REPORT_TRIPLETS,
  spokenDigit,
  spokenDigitsFolder,
  triplets,
} from '../support/speech';
import { beginSpeechRun, speechSession } from '../support/speech-runs';

describe.skipIf(!hasVirtualCard || !hasSpokenDigits)('digits in noise, on the virtual card', () => {
  const lab = onVirtualCard();

  it('have the ratio that the track says, within 0.1 dB', async () => {
    const folder = spokenDigitsFolder();
    const path = join(folder, 'corpus.csv');
    writeFileSync(path, ['file,digit', ...DIGITS.map((digit) => `en_${digit}.wav,${digit}`)].join('\n'));
    const stimuli = [
      { name: 'digits', kind: 'corpus', path, resample: true, levelDb: 65, ear: 'left' },
      ...triplets().stimuli.slice(1),
      {
        name: 'flat',
        kind: 'noise',
        spectrum: 'band',
        lowHz: 100,
        highHz: 3600,
        levelDb: 65,
        rampMs: 20,
        fresh: true,
      },
      {
        name: 'noise',
        kind: 'processed',
        input: 'flat',
        steps: [{ type: 'match-spectrum', like: 'digits' }],
      },
      {
        name: 'in noise',
        kind: 'mix',
        parts: [
          { stimulus: 'noise', tailMs: 100 },
          { stimulus: 'triplet', onsetMs: 100 },
        ],
      },
    ];
    const staircase = {
      start: 65,
      down: 1,
      steps: [7],
      trials: 3,
      min: 30,
      max: 72,
      estimate: { of: 'trials' },
    };
    const experiment = {
      ...REPORT_TRIPLETS,
      target: 'in noise',
      procedure: 'staircase',
      vary: LEVEL_OF_DIGITS,
      staircase,
      feedback: false,
    };
    const bench = await lab.start({}, speechSession(stimuli, experiment));
    let attempt = 0;
    await repeatAfterDropout(lab.card, morePiecesThan(3), async () => {
      const recorder = await lab.card.record();
      const { next, trials } = await beginSpeechRun(bench, 'real', `P${attempt++}`);
      for (let i = 0; i < 3; i++)
        await bench.call('listener.press', { turn: (await next('answer')).turn, response: ['0', '0', '0'] });
      await next('over');
      const [left, right] = await recorder.stop(300);
      const logged = await trials();
      expect(logged.map(({ value }) => value)).toEqual([65, 72, 72]);
      const sounds = bursts(right, 1000);
      expect(sounds).toHaveLength(3);
      for (const [i, { start: from, end }] of sounds.entries()) {
        // Both ears have the same noise, and the right ear's full scale is 6 dB higher.
        const noise = Float64Array.from(right.subarray(from, end), (sample) => sample * 10 ** (6 / 20));
        const speech = noise.map((sample, n) => left[from + n] - sample);
        const noiseDbFs = levelDbFs(noise.subarray(960, -960));
        let wordStart = 4800;
        for (const place of PLACES) {
          const frames = 6 * spokenDigit(digitOf(logged[i].items[place])).length;
          const ratioDb = levelDbFs(speech.subarray(wordStart, wordStart + frames)) - noiseDbFs;
          expect(Math.abs(ratioDb - (logged[i].value - 65))).toBeLessThan(0.1);
          wordStart += frames + 2400;
        }
      }
    });
  });
});
