import { describe, expect, it } from 'vitest';
import { preview } from '../../main/services/preview/previews';
import { stimulusSpecs } from '../../renderer/plots/stimulus-plots';
import { DEFAULT_VIEW } from '../../shared/api/views';
import { complex, tone } from '../support/project';
import { largest } from '../support/signal';
import { parsedRig, synthesizerOf } from '../support/sounds';

const plotted = (stimuli: { name: string }[], view: object = {}) =>
  preview(
    synthesizerOf(stimuli),
    parsedRig(),
    { names: stimuli.map(({ name }) => name), view: { ...DEFAULT_VIEW, rangeDb: 120, ...view } } as never,
    {},
  );

/** What the spectrogram of a row shows at one point. */
function levelAt({ timeMs, frequencyHz, rows }, row: number, atMs: number, atHz: number) {
  const { width, height, cells, rangeDb } = rows[row].spectrogram;
  const share = (value: number, [from, to]: number[]) => (value - from) / (to - from);
  const cell =
    cells[
      width * Math.floor((1 - share(atHz, frequencyHz)) * height) + Math.floor(share(atMs, timeMs) * width)
    ];
  return (cell / 255 - 1) * rangeDb;
}

describe('the scale of a spectrogram', () => {
  it('does not change with the zoom', async () => {
    const stimuli = [complex({ name: 'classic', edge: 'hard' }), complex({ name: 'tapered' })];
    const whole = await plotted(stimuli);
    const zoomed = await plotted(stimuli, { timeMs: [46, 54], frequencyHz: [1200, 2000] });
    for (const row of [0, 1]) {
      expect(Math.abs(levelAt(zoomed, row, 50, 1650) - levelAt(whole, row, 50, 1650))).toBeLessThan(1.5);
    }
    expect(levelAt(zoomed, 0, 50, 1650)).toBeLessThan(-20);
    expect(levelAt(zoomed, 1, 50, 1650)).toBeLessThan(-40);
  });

  it('is shared by the rows, whatever their windows', async () => {
    const quiet = tone({ name: 'quiet', levelDb: 40 });
    const faintComplex = complex({ name: 'complex', levelDb: -100 });
    const mix = {
      name: 'mix',
      kind: 'mix',
      parts: [{ stimulus: 'complex' }, { stimulus: 'quiet', levelDb: 50 }],
    };
    const result = await plotted([tone({ name: 'loud', levelDb: 70 }), quiet, mix, faintComplex]);
    expect(result.rows[2].spectrogram.window).not.toBe(result.rows[0].spectrogram.window);
    const levelsDb = [0, 1, 2].map((row) => levelAt(result, row, 250, 1000));
    for (const [i, expectedDb] of [0, -30, -20].entries())
      expect(Math.abs(levelsDb[i] - expectedDb)).toBeLessThan(1);
  });
});

describe('the waveform of a click', () => {
  const click = { name: 'click', kind: 'click', levelDb: 100, levelUnit: 'pe-spl', durationMs: 20 };

  it.each([[[click]], [[click, tone({ levelDb: 40 })]]])('fits its axis', async (stimuli) => {
    const result = await plotted(stimuli);
    const { range } = stimulusSpecs(result, result.rows[0]).waveform.y;
    // 100 dB peSPL is 2 Pa RMS, which is 5.66 Pa from peak to peak.
    expect(largest(result.rows[0].waveform.y)).toBeCloseTo(5.66, 1);
    expect(range[1] / 5.66).toBeCloseTo(1.1, 1);
  });
});
