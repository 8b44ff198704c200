import { describe, expect, it } from 'vitest';
import { figuresOf } from '../../main/analysis/figures';
import { methodsText } from '../../main/analysis/methods';
import { taperChoices } from '../../main/analysis/taper-choices';
import { preview } from '../../main/services/preview/previews';
import { DEFAULT_VIEW, type View } from '../../shared/api/views';
import { complex, tone } from '../support/project';
import { parsedRig, synthesizerOf } from '../support/sounds';

const KINDS = {
  classic: { edge: 'hard' },
  sweep: { kind: 'fm-sweep' },
  tapered: {},
  smooth: { edge: 'smooth' },
};

function figures(rest: object) {
  const synthesizer = synthesizerOf([complex(rest)], 96_000);
  return figuresOf(synthesizer, synthesizer.find('complex'))!;
}

async function plots(
  stimulus: object,
  view: Partial<View> = {},
  rig: ReturnType<typeof parsedRig> | null = null,
) {
  const request = {
    design: null as never,
    names: [(stimulus as { name: string }).name],
    view: { ...DEFAULT_VIEW, ...view },
  };
  const result = await preview(synthesizerOf([stimulus], 96_000), rig, request, {});
  return { ...result, ...result.rows[0] };
}

it.each([
  ['classic', [-23.4, -30.7, -33.8], -120, 5.27, 0],
  ['sweep', [-120, -120, -120], -23.1, 3.01, 1.89],
  ['tapered', [-42.1, -61.4, -75.9], -120, 5.72, 2.05],
  ['smooth', [-120, -120, -120], -120, 4.79, 1.81],
] as const)(
  'reproduces the independently computed figures of the %s stimulus',
  (kind, edgeTonesDb, clickDb, crestDb, outOfBandPercent) => {
    [50, 10, 5].forEach((rateHz, i) =>
      expect(figures({ ...KINDS[kind], rateHz }).edgeToneDb).toBeCloseTo(edgeTonesDb[i], 0),
    );
    const at50 = figures(KINDS[kind]);
    expect(at50.clickDb).toBeCloseTo(clickDb, 0);
    expect(at50.crestDb).toBeCloseTo(crestDb, 1);
    expect(at50.outOfBandPercent).toBeCloseTo(outOfBandPercent, 1);
  },
);

it('reports the rate, band, count, bandwidth and sweep that were realised', () => {
  expect(figures({ edge: 'hard', rateHz: 70, curvature: 0.5 })).toMatchObject({
    lowHz: 1610,
    highHz: 6370,
    components: 69,
    direction: 'falling',
  });
  expect(figures({ edge: 'hard', curvature: -0.5 }).sweepHzPerMs).toBeCloseTo(4850 / 10, 6);
  expect(figures({ curvature: 0 })).toMatchObject({ direction: 'none', sweepHzPerMs: null });
  expect(figures({ rateHz: 70.5, snapRate: true }).rateHz).toBe(96_000 / 1362);
  expect(figures({ rateHz: 5 }).equivalentBandwidthHz).toBeCloseTo(4799.5, 0);
  expect(figures({ rateHz: 5, taperOrder: 4 }).equivalentBandwidthHz).toBeCloseTo(4765, -0.5);
});

it('offers only the tapers that fit', async () => {
  const stimulus = synthesizerOf([complex({ lowHz: 3000, highHz: 3400, rateHz: 10 })]).find('complex');
  const { choices } = await taperChoices(stimulus as never, 48_000, {});
  expect(choices[0].value).toBe(12);
  expect(choices[0].outOfBandPercent).toBeGreaterThan(choices.at(-1)!.outOfBandPercent);
});

describe('the paper’s figure', () => {
  /** The level in dB at a frequency, part of the way through the second period. */
  async function cellDb(kind: keyof typeof KINDS, hz: number, share: number) {
    const { spectrogram, frequencyHz } = await plots(complex(KINDS[kind]), { window: 'paper' });
    const row = Math.floor((1 - hz / frequencyHz[1]) * spectrogram.height);
    return (
      (spectrogram.cells[row * spectrogram.width + Math.floor(((1 + share) / 4) * spectrogram.width)] / 255 -
        1) *
      50
    );
  }

  it('has horizontal lines for the classic complex, vertical ones for the sweep, and neither for the tapered one', async () => {
    const kinds = ['classic', 'sweep', 'tapered'] as const;
    const horizontal = await Promise.all(kinds.map((kind) => cellDb(kind, 1600, 0.6)));
    const vertical = await Promise.all(kinds.map((kind) => cellDb(kind, 4000, 0)));
    expect(horizontal.map((db) => db > -32)).toEqual([true, false, false]);
    expect(vertical.map((db) => db > -32)).toEqual([false, true, false]);
  });
});

it('plots pressure and level per component in physical units', async () => {
  const { envelope } = await plots(tone({ levelDb: 94 }));
  expect(envelope.y[160]).toBeCloseTo(1.4176, 2);
  const { spectrum, groupDelay } = await plots(complex({ edge: 'hard' }));
  expect([spectrum.x.length, spectrum.x[0], groupDelay!.x[0]]).toEqual([97, 1600, 1625]);
  expect(spectrum.y[0]).toBeCloseTo(70 - 19.868, 2);
  expect(groupDelay!.y[0]).toBeCloseTo(20 / 97, 6);
});

it.each([94, -20])('draws the envelope of a modulated tone of %i dB SPL', async (levelDb) => {
  const stimulus = tone({ frequencyHz: 4000, levelDb, durationMs: 1000, amDepth: 0.5, amRateHz: 100 });
  const { envelope } = await plots(stimulus, { timeMs: [500, 510] });
  const mean = envelope.y.reduce((sum, y) => sum + y) / envelope.y.length;
  // One period of 1 + m·sin runs from 1 − m to 1 + m.
  expect(Math.min(...envelope.y) / mean).toBeCloseTo(0.5, 2);
  expect(Math.max(...envelope.y) / mean).toBeCloseTo(1.5, 2);
});

it('shows either the signal at the ear or the corrected one from the card', async () => {
  const response = [
    { frequencyHz: 1000, gainDb: 0 },
    { frequencyHz: 8000, gainDb: 9 },
  ];
  const rig = parsedRig({ left: { channel: 1, fullScaleDbSpl: 100, response } });
  const at2kHz = async (side: View['side']) => {
    const { spectrum, levelUnit } = await plots(
      complex({ edge: 'hard', levelPer: 'component', levelDb: 50 }),
      { side },
      rig,
    );
    return [Math.round(spectrum.y[spectrum.x.indexOf(2000)]), levelUnit];
  };
  expect([await at2kHz('ear'), await at2kHz('card')]).toEqual([
    [50, 'dB SPL'],
    [-53, 'dBFS'],
  ]);
});

it('states a stimulus fully in its methods paragraph', () => {
  const stimuli = [
    complex(),
    tone({ frequencyHz: 3200, levelDb: 55 }),
    { name: 'm', kind: 'mix', parts: [{ stimulus: 'complex' }, { stimulus: 'tone', onsetMs: 50 }] },
  ];
  const text = methodsText(synthesizerOf(stimuli), ['m'], parsedRig(), '9.9');
  for (const fact of [
    '“tone” from 50 ms',
    'rate of 50 Hz',
    'a = 1727.59 Hz',
    'M = 16',
    '2πC·[P(1) + … + P(n−1)]',
    'C was -1 (rising)',
    '70 dB SPL',
    '3200 Hz tone',
    '48000 Hz',
    'Sweepbench 9.9',
    'Altoè, A. (2026)',
  ]) {
    expect(text).toContain(fact);
  }
});
