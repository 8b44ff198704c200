import { describe, expect, it } from 'vitest';
import { figuresOf } from '../../main/analysis/figures';
import { designOf } from '../../shared/model/session';
import { component, correlationOf, db, largestDifference, levelDbFs, wrapDeg } from '../support/signal';
import {
  parsedSession,
  problemIn,
  render,
  rigWithResponse,
  steady,
  synthesizerOf,
  warningsOf,
} from '../support/sounds';

const RATES_HZ = [22_050, 44_100, 48_000, 96_000];
const complex = (fields: object) =>
  steady({
    kind: 'schroeder',
    rateHz: 100,
    lowHz: 200,
    highHz: 1000,
    edge: 'hard',
    durationMs: 100,
    ...fields,
  });
const noise = (fields: object) =>
  steady({ kind: 'noise', spectrum: 'band', lowHz: 400, highHz: 600, ...fields });
const harmonicsOf = (samples: Float64Array, numbers: number[], sampleRateHz = 48_000) =>
  numbers.map((n) => component(samples, 100 * n, sampleRateHz));
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

describe('a complex', () => {
  it.each(RATES_HZ)('alternates between sine and cosine phase, at %d Hz', (sampleRateHz) => {
    const { left } = render(complex({ phaseRule: 'alternating' }), { sampleRateHz });
    const wanted = left.map((_, frame) => {
      const angle = (2 * Math.PI * 100 * frame) / sampleRateHz;
      return range(2, 10).reduce((total, n) => total + (n % 2 ? Math.sin : Math.cos)(n * angle), 0) / 3;
    });
    expect(largestDifference(left, wanted)).toBeLessThan(1e-7);
  });

  it('has uniform random phases, which stay with their harmonics if the band or the sample rate changes', () => {
    const wide = complex({ phaseRule: 'random', rateHz: 10, lowHz: 10, highHz: 8000 });
    const { left } = render(wide);
    const found = range(1, 800).map((n) => component(left, 10 * n, 48_000));
    const quadrants = [-180, -90, 0, 90].map(
      (from) => found.filter(({ phaseDeg }) => phaseDeg >= from && phaseDeg < from + 90).length,
    );
    // The binomial SD is 12.
    for (const count of quadrants) expect(Math.abs(count - 200)).toBeLessThan(40);
    for (const { amplitude } of found) expect(amplitude).toBeCloseTo(1 / Math.sqrt(800), 9);
    const narrow = render({ ...wide, lowHz: 500, highHz: 600 }, { sampleRateHz: 44_100 }).left;
    expect(component(narrow, 550, 44_100).phaseDeg).toBeCloseTo(found[54].phaseDeg, 4);
  });

  it('takes new phases from its seed, and from a run only if it is fresh', () => {
    const differs = (fields: object, freshSeed: number) =>
      largestDifference(
        render(complex({ phaseRule: 'random', ...fields }), { freshSeed }).left,
        render(complex({ phaseRule: 'random', ...fields, seed: 1 })).left,
      ) > 0;
    expect([differs({ seed: 2 }, 0), differs({}, 5), differs({ fresh: true }, 5)]).toEqual([
      true,
      false,
      true,
    ]);
  });

  it('is independent of another fresh complex with the same seed', () => {
    const twins = ['a', 'b'].map((name) => complex({ name, phaseRule: 'random', fresh: true }));
    const [a, b] = designOf(parsedSession(twins)).stimuli;
    expect(a.seed).not.toBe(b.seed);
  });

  it.each(RATES_HZ)('leaves harmonics out, and the others keep their phases, at %d Hz', (sampleRateHz) => {
    const whole = render(complex({}), { sampleRateHz }).left;
    const { left } = render(complex({ omitHarmonics: [3, 4] }), { sampleRateHz });
    for (const { amplitude } of harmonicsOf(left, [3, 4], sampleRateHz)) expect(amplitude).toBeLessThan(1e-8);
    const [before, after] = [whole, left].map((samples) => harmonicsOf(samples, [2, 5, 10], sampleRateHz));
    after.forEach(({ amplitude, phaseDeg }, i) => {
      expect(amplitude).toBeCloseTo(1 / Math.sqrt(7), 7);
      expect(wrapDeg(phaseDeg - before[i].phaseDeg)).toBeCloseTo(0, 5);
    });
  });

  it('makes a mistuned harmonic with a tone in a mix', () => {
    const stimuli = [
      complex({ omitHarmonics: [4], levelPer: 'component', levelDb: -20 }),
      steady({ name: 'tone', kind: 'tone', frequencyHz: 410, levelDb: -20, durationMs: 100 }),
      { name: 'mix', kind: 'mix', parts: [{ stimulus: 'it' }, { stimulus: 'tone' }] },
    ];
    const found = harmonicsOf(render(stimuli).left, [3, 4, 4.1, 5]).map(({ amplitude }) => amplitude);
    expect(largestDifference(found, [0.1, 0, 0.1, 0.1])).toBeLessThan(1e-9);
  });

  it.each([-4, 1.5])(
    'has Schroeder’s phases at a curvature of %d, and says that the sweeps overlap',
    (curvature) => {
      const stimulus = complex({ curvature, phaseRule: 'n(n+1)' });
      harmonicsOf(render(stimulus).left, range(2, 10)).forEach(({ phaseDeg }, i) =>
        expect(wrapDeg(phaseDeg - (curvature * 180 * (i + 2) * (i + 3)) / 9)).toBeCloseTo(0, 6),
      );
      expect(warningsOf(stimulus)).toEqual([expect.stringContaining('the sweeps overlap')]);
    },
  );

  it.each([
    [{ phaseRule: 'random', curvature: 2 }, 'curvature = 2 has no effect, since the phase rule is random.'],
    [
      { phaseRule: 'alternating', carrier: 'cosine' },
      'carrier = cosine has no effect, since the phase rule is alternating.',
    ],
    [{ fresh: true }, 'fresh = true has no effect, since the phase rule is paper.'],
    [
      { omitHarmonics: [3, 40] },
      'Omitting harmonic 40 has no effect, since the band holds harmonics 2 to 10.',
    ],
  ])('says what has no effect in %j', (fields, message) =>
    expect(warningsOf(complex(fields))).toEqual([message]),
  );

  it('is refused if only its skirts are left', () => {
    const stimulus = complex({ edge: 'power-law', omitHarmonics: range(2, 10) });
    expect(problemIn(() => render(stimulus)).message).toMatch(
      'Every harmonic in the band, 2 to 10, is omitted',
    );
  });

  it('has no sweep and no artefact figures with random phases', () => {
    const synthesizer = synthesizerOf([complex({ phaseRule: 'random', omitHarmonics: [5] })]);
    expect(figuresOf(synthesizer, synthesizer.find('it'))).toMatchObject({
      components: 8,
      direction: 'none',
      edgeToneDb: null,
      clickDb: null,
    });
  });
});

describe('a noise', () => {
  it.each(RATES_HZ)(
    'has exactly its correlation and its level in a short, narrow token, at %d Hz',
    (sampleRateHz) => {
      for (const correlation of [-1, -0.5, 0, 0.3, 0.998]) {
        const { left, right } = render(noise({ correlation, durationMs: 100 }), { sampleRateHz });
        expect(correlationOf(left, right)).toBeCloseTo(correlation, 9);
        expect([levelDbFs(left), levelDbFs(right)]).toEqual([expect.closeTo(0, 9), expect.closeTo(0, 9)]);
      }
    },
  );

  it('keeps its correlation if it is long or looped', () => {
    const wide = noise({ correlation: 0.5, highHz: 3000 });
    const long = render({ ...wide, durationMs: 70_000 }, { sampleRateHz: 8000 });
    const looped = render(wide, { loopFrames: 2 * 65_536 });
    expect(correlationOf(long.left, long.right)).toBeCloseTo(0.5, 2);
    expect(correlationOf(looped.left.subarray(65_536), looped.right.subarray(65_536))).toBeCloseTo(0.5, 9);
  });

  it('has both its parts corrected', () => {
    const { left } = rigWithResponse((hz) => ({ gainDb: hz < 800 ? -6 : 0 }));
    const rig = { ...rigWithResponse(() => ({ gainDb: 0 })), right: { ...left, channel: 2 } };
    const stimulus = noise({ correlation: 0.2 });
    const wanted = render(stimulus).right.map((sample) => sample * 10 ** (6 / 20));
    expect(largestDifference(render(stimulus, { rig }).right, wanted)).toBeLessThan(1e-9);
  });

  it('says that a correlation has no effect in one ear', () =>
    expect(warningsOf(noise({ correlation: 0, ear: 'left' }))).toEqual([
      'correlation = 0 has no effect, since only the left ear is played.',
    ]));

  it.each([22_050, 48_000])('has equal power in each ERB, at %d Hz', (sampleRateHz) => {
    const fields = {
      lowHz: 100,
      highHz: 8000,
      levelPer: 'hertz',
      durationMs: (1000 * 65_536) / sampleRateHz,
    };
    const [shaped, flat] = ['equal-erb', 'band'].map(
      (spectrum) => render(noise({ ...fields, spectrum }), { sampleRateHz }).left,
    );
    // The two share their random numbers, so their ratio at each bin is the spectrum's shape, with no scatter.
    const gainDbAt = (hz: number) => {
      const binHz = (Math.round((hz * 65_536) / sampleRateHz) * sampleRateHz) / 65_536;
      return db(
        component(shaped, binHz, sampleRateHz).amplitude / component(flat, binHz, sampleRateHz).amplitude,
      );
    };
    const erbHz = (hz: number) => 24.7 + 0.107939 * hz;
    for (const hz of [200, 4000, 7500]) {
      expect(gainDbAt(hz) - gainDbAt(1000)).toBeCloseTo(10 * Math.log10(erbHz(1000) / erbHz(hz)), 1);
    }
    // The band spans 29.8 ERBs, each with the power that 132.6 Hz have at 1 kHz.
    const erbNumber = (hz: number) => 21.33 * Math.log10(1 + 0.00437 * hz);
    expect(levelDbFs(shaped)).toBeCloseTo(
      10 * Math.log10(erbHz(1000) * (erbNumber(8000) - erbNumber(100))),
      2,
    );
  });
});
