import { describe, expect, it } from 'vitest';
import { besselJ, component, db, largestDifference, levelDbFs, wrapDeg } from '../support/signal';
import { problemIn, render, rigWithResponse, steady, warningsOf } from '../support/sounds';

const RATES_HZ = [22_050, 44_100, 48_000, 96_000];
const TONE = { kind: 'tone', frequencyHz: 1000 };
const COMPLEX = { kind: 'schroeder', rateHz: 200, lowHz: 1000, highHz: 3000, edge: 'hard' };
const SOURCES = {
  tone: steady(TONE),
  noise: steady({ kind: 'noise', spectrum: 'band', lowHz: 800, highHz: 3000 }),
  complex: steady(COMPLEX),
  sweep: steady({ kind: 'fm-sweep', rateHz: 50, lowHz: 1600, highHz: 3000 }),
  clicks: steady({ kind: 'click', rateHz: 100 }),
  chirp: steady({ kind: 'chirp', lowHz: 800, highHz: 3000 }),
};
const AM = { amRateHz: 37, amDepth: 0.6, amPhaseDeg: 30 };
/** Gain and phase that both change markedly between a carrier and its sidebands. */
const rippleAt = (hz: number) => ({
  gainDb: 4 * Math.sin((hz - 1000) / 100),
  phaseDeg: 40 * Math.sin(hz / 150),
});
const rippled = rigWithResponse(rippleAt);

/** Expects each frequency to be the plain sound's, divided by the response there. */
function expectCorrected(stimulus: object, frequenciesHz: number[], digits: number) {
  const plain = render(stimulus).left;
  const corrected = render(stimulus, { rig: rippled }).left;
  for (const hz of frequenciesHz) {
    const [before, after] = [plain, corrected].map((samples) => component(samples, hz, 48_000));
    expect(db(after.amplitude / before.amplitude)).toBeCloseTo(-rippleAt(hz).gainDb, digits);
    expect(wrapDeg(after.phaseDeg - before.phaseDeg) / 10).toBeCloseTo(-rippleAt(hz).phaseDeg / 10, digits);
  }
}

describe('amplitude modulation', () => {
  it.each(RATES_HZ)('gives a tone two sidebands of m/2, and keeps its level, at %d Hz', (sampleRateHz) => {
    for (const amDepth of [0.05, 0.5, 1]) {
      const { left } = render(steady({ ...TONE, amRateHz: 40, amDepth }), { sampleRateHz });
      const carrier = 1 / Math.sqrt(1 + amDepth ** 2 / 2);
      const amplitudes = [920, 960, 1000, 1040].map((hz) => component(left, hz, sampleRateHz).amplitude);
      expect(
        largestDifference(amplitudes, [0, (carrier * amDepth) / 2, carrier, (carrier * amDepth) / 2]),
      ).toBeLessThan(1e-9);
      expect(levelDbFs(left)).toBeCloseTo(0, 8);
    }
  });

  const file = {
    name: 'it',
    kind: 'file',
    path: 'v1/study.sweepbench-data/sounds/7c2020097ea42e094070fa1e064e5388.wav',
    levelDb: 0,
    levelUnit: 'fs',
    resample: true,
  };
  it.each(Object.entries({ ...SOURCES, file }))('multiplies a %s by the envelope', (_, source) => {
    const envelope = (frame: number) =>
      (1 + 0.6 * Math.sin((2 * Math.PI * 37 * frame) / 48_000 + Math.PI / 6)) / Math.sqrt(1.18);
    const wanted = render(source).left.map((sample, frame) => sample * envelope(frame));
    expect(largestDifference(render({ ...source, ...AM }).left, wanted)).toBeLessThan(1e-9);
  });

  it.each([
    ['tone', [960, 1000, 1040], 6],
    ['complex', [1160, 1200, 1240, 3040], 6],
    ['sweep', [1960, 2000, 2040], 2],
    ['chirp', [1500, 2000], 1],
  ])('is corrected at each sideband’s own frequency in a %s', (name, frequenciesHz, digits) =>
    expectCorrected({ ...SOURCES[name], ...AM, amRateHz: 40 }, frequenciesHz, digits),
  );

  it('is corrected at each sideband’s own frequency in a noise', () => {
    // At this length the noise is one whole block, and this rate moves it by whole bins.
    const stepHz = 48_000 / 65_536;
    const noise = {
      ...SOURCES.noise,
      lowHz: 990,
      highHz: 1010,
      durationMs: 1000 / stepHz,
      ...AM,
      amRateHz: 200 * stepHz,
    };
    expectCorrected(noise, [1165 * stepHz, 1365 * stepHz, 1565 * stepHz], 1);
  });

  it('is delayed with its carrier by an ITD of part of a sample', () => {
    const { left, right } = render(steady({ ...TONE, ...AM, amRateHz: 300, itdUs: 10 }), {
      loopFrames: 96_000,
    });
    for (const hz of [700, 1000, 1300]) {
      const [lagging, leading] = [left, right].map((samples) =>
        component(samples.subarray(48_000), hz, 48_000),
      );
      expect(wrapDeg(leading.phaseDeg - lagging.phaseDeg)).toBeCloseTo(360 * hz * 10e-6, 6);
    }
  });

  it.each([
    [{ ...TONE, amDepth: 1 }, /needs a rate/],
    [{ ...TONE, amDepth: 0.1, amRateHz: 1000 }, /at or below 0 Hz.*fold back/],
    [
      { ...TONE, frequencyHz: 23_900, amDepth: 0.1, amRateHz: 200 },
      /Nyquist frequency of 24000 Hz.*fold back/,
    ],
  ])('refuses %j', (fields, message) =>
    expect(problemIn(() => render(steady(fields))).message).toMatch(message),
  );

  it('refuses sidebands that lie outside the measured range, though the carrier is inside', () => {
    const rig = rigWithResponse(() => ({ gainDb: 0 }), [900, 2000]);
    const { message } = problemIn(() => render(steady({ ...TONE, amDepth: 1, amRateHz: 200 }), { rig }));
    expect(message).toMatch('16.67 % of this sound’s power lies outside');
  });

  it('reports the share of a wide sound that folds, and nothing for a band with room', () => {
    // Each sideband has 1/6 of the power, and 240 Hz of its 24,000 Hz lie outside.
    const white = steady({ kind: 'noise', amDepth: 1, amRateHz: 240 });
    expect(warningsOf(white)).toEqual([expect.stringMatching(/^0\.33\d* % of the power .* folds back/)]);
    expect(warningsOf({ ...SOURCES.noise, ...AM })).toEqual([]);
  });

  it('reports the real change of level if pulses meet the envelope at one phase', () => {
    const pulses = steady({ ...COMPLEX, curvature: 0, amRateHz: 200, amDepth: 1, amPhaseDeg: 90 });
    const changeDb = levelDbFs(render(pulses).left);
    expect(changeDb).toBeGreaterThan(3);
    expect(warningsOf(pulses)).toEqual([
      expect.stringContaining(`changes its level by ${Number(changeDb.toFixed(1))} dB`),
    ]);
  });

  it('says that a rate has no effect at a depth of 0', () =>
    expect(warningsOf(steady({ ...TONE, amRateHz: 8, fmRateHz: 2 }))).toEqual([
      'amRateHz = 8 has no effect, since amDepth is 0.',
      'fmRateHz = 2 has no effect, since fmDepthHz is 0.',
    ]));
});

describe('frequency modulation', () => {
  it.each(RATES_HZ)('has the sidebands that Bessel functions give, at %d Hz', (sampleRateHz) => {
    for (const index of [0.2, 2.404826, 25]) {
      const { left } = render(steady({ ...TONE, frequencyHz: 2000, fmRateHz: 10, fmDepthHz: 10 * index }), {
        sampleRateHz,
      });
      for (const order of [-20, -2, -1, 0, 1, 3]) {
        const { amplitude } = component(left, 2000 + 10 * order, sampleRateHz);
        expect(amplitude).toBeCloseTo(Math.abs(besselJ(order, index)), 8);
      }
    }
  });

  it('starts at its own frequency and phase, and then rises', () => {
    const { left } = render(steady({ ...TONE, phaseDeg: 90, fmRateHz: 2, fmDepthHz: 100 }));
    let phaseRad = Math.PI / 2;
    const wanted = left.map((_, frame) => {
      const sample = Math.sin(phaseRad);
      phaseRad +=
        (2 * Math.PI * (1000 + 100 * Math.sin((2 * Math.PI * 2 * (frame + 0.5)) / 48_000))) / 48_000;
      return sample;
    });
    expect(largestDifference(left, wanted)).toBeLessThan(1e-5);
  });

  it.each([
    [{ fmRateHz: 40, fmDepthHz: 100 }],
    [{ fmRateHz: 0.5, fmDepthHz: 700, phaseDeg: 20 }],
    [{ frequencyHz: 12_000, fmRateHz: 5000, fmDepthHz: 500 }],
  ])('is the same sound through a flat correction: %j', (fields) => {
    const stimulus = steady({ ...TONE, ...fields });
    const rig = rigWithResponse(() => ({ gainDb: 0 }));
    expect(largestDifference(render(stimulus, { rig }).left, render(stimulus).left)).toBeLessThan(1e-7);
  });

  it('is corrected at each sideband’s own frequency, also together with AM', () => {
    const warble = steady({ ...TONE, fmRateHz: 40, fmDepthHz: 100 });
    expectCorrected(warble, [880, 960, 1040, 1080], 5);
    expectCorrected({ ...warble, amRateHz: 10, amDepth: 1 }, [950, 970, 1040, 1090], 5);
  });

  it.each([
    [{ fmDepthHz: 10 }, /needs a rate/],
    [{ fmDepthHz: 1000, fmRateHz: 5 }, /at or below 0 Hz/],
    [{ frequencyHz: 23_000, fmDepthHz: 500, fmRateHz: 500 }, /fold back/],
    [{ fmDepthHz: 20_000, fmRateHz: 0.1 }, /more than the limit of 200000/],
  ])('refuses %j', (fields, message) =>
    expect(problemIn(() => render(steady({ ...TONE, ...fields }))).message).toMatch(message),
  );
});

it.each([
  ['an AM tone', { ...TONE, ...AM }],
  ['an FM tone', { ...TONE, fmRateHz: 3.3, fmDepthHz: 50 }],
  ['an AM complex', { ...COMPLEX, ...AM }],
  ['a random-phase complex', { ...COMPLEX, phaseRule: 'random', omitHarmonics: [7] }],
  ['a click train', { kind: 'click', rateHz: 33.3 }],
])('loops %s as one long sound, with no seam', (_, fields) => {
  const looped = render(steady({ ...fields, durationMs: 101 }), { loopFrames: 48_000 }).left;
  const long = render(steady(fields)).left;
  expect(largestDifference(looped.subarray(500), long.subarray(500))).toBe(0);
});
