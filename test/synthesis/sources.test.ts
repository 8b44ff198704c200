import { describe, expect, it } from 'vitest';
import { complex, tone } from '../support/project';
import { bursts, component, db, largest, largestDifference, levelDbFs, wrapDeg } from '../support/signal';
import { problemIn, render } from '../support/sounds';

const PLAIN = { levelDb: -20, levelUnit: 'fs', rampMs: 0 };
const noise = (rest: object = {}) => ({ name: 'noise', kind: 'noise', ...PLAIN, durationMs: 1000, ...rest });
const mix = (name: string, ...parts: object[]) => ({ name, kind: 'mix', parts });

/** The mean power per hertz over 200 Hz of a one-second sound, under a Hann window. */
function spectrumLevelDb(samples: Float64Array, centreHz: number) {
  const windowed = samples.map((sample, i) => sample * Math.sin((Math.PI * i) / samples.length) ** 2);
  const powers = Array.from(
    { length: 100 },
    (_, i) => component(windowed, centreHz - 100 + 2 * i, 48_000).amplitude ** 2,
  );
  return 10 * Math.log10(powers.reduce((a, b) => a + b) / 100 / 0.375);
}

describe('duration, ramps and ears', () => {
  it('puts sin² ramps inside the duration, mirrored at the end, and leaves the gain alone', () => {
    const { left } = render(tone({ ...PLAIN, durationMs: 10.01, rampMs: 2 }));
    const ramp = (i: number) => (i < 96 ? Math.sin((Math.PI * i) / 192) ** 2 : 1);
    const wanted = Array.from(
      { length: 480 },
      (_, i) => 0.1 * Math.sin((Math.PI * i) / 24) * ramp(i) * ramp(479 - i),
    );
    expect(largestDifference(left, wanted)).toBeLessThan(1e-12);
  });

  it('splits an interaural level difference evenly, and inverts one ear', () => {
    const { left, right } = render(tone({ ...PLAIN, ildDb: 10, polarity: 'right-inverted' }));
    expect([left[12], right[12]].map((sample) => Number(sample.toFixed(5)))).toEqual([0.05623, -0.17783]);
  });

  it.each([tone(), complex({ edge: 'hard', lowHz: 500 }), complex({ kind: 'fm-sweep', lowHz: 500 })])(
    'delays the lagging ear of a $kind by a fraction of a sample',
    (source) => {
      const { left, right } = render({ ...source, ...PLAIN, itdUs: 110 });
      const [lagging, leading] = [left, right].map((ear) => component(ear.subarray(960, 1920), 1000, 48_000));
      expect(wrapDeg(leading.phaseDeg - lagging.phaseDeg)).toBeCloseTo(39.6, 2);
    },
  );

  it('leaves the other ear silent', () => {
    expect(largest(render(tone({ ear: 'right' })).left)).toBe(0);
  });
});

describe('noise', () => {
  it.each(['white', 'pink', 'band', 'notched'])('gives %s noise exactly its level', (spectrum) => {
    expect(levelDbFs(render(noise({ spectrum, durationMs: 130 })).left)).toBeCloseTo(-20, 9);
  });

  it('has the asked spectrum level, and nothing in the notch or outside the band', () => {
    const { left } = render(
      noise({
        spectrum: 'notched',
        lowHz: 500,
        highHz: 4500,
        notchLowHz: 1500,
        notchHighHz: 2500,
        levelPer: 'hertz',
        levelDb: -60,
      }),
    );
    expect(levelDbFs(left)).toBeCloseTo(-60 + 10 * Math.log10(3000), 6);
    expect(Math.abs(spectrumLevelDb(left, 3500) + 60)).toBeLessThan(1.5);
    for (const hz of [200, 2000, 6000]) expect(spectrumLevelDb(left, hz)).toBeLessThan(-160);
  });

  it('falls by 3 dB an octave when pink', () => {
    const { left } = render(noise({ spectrum: 'pink' }));
    expect(Math.abs(spectrumLevelDb(left, 1000) - spectrumLevelDb(left, 8000) - 9.03)).toBeLessThan(2);
  });

  it('is Gaussian', () => {
    const { left } = render(noise());
    expect(left.filter((sample) => Math.abs(sample) > 0.2 * Math.SQRT1_2).length / left.length).toBeCloseTo(
      0.0455,
      2,
    );
  });

  it('is frozen by its seed, unless it is marked fresh', () => {
    const first = (rest: object, freshSeed: number) => render(noise(rest), { freshSeed }).left[0];
    expect(first({}, 1)).toBe(first({}, 2));
    expect(first({ seed: 2 }, 1)).not.toBe(first({}, 1));
    expect(first({ fresh: true }, 1)).not.toBe(first({ fresh: true }, 2));
  });

  it('keeps its level and its band over the joins of a long sound', () => {
    const { left } = render(noise({ spectrum: 'band', lowHz: 1000, highHz: 9000, durationMs: 15_000 }));
    for (let start = 0; start < 700_000; start += 8192)
      expect(Math.abs(levelDbFs(left.subarray(start, start + 8192)) + 20)).toBeLessThan(0.5);
    expect(spectrumLevelDb(left.subarray(48_000, 96_000), 12_000)).toBeLessThan(-160);
  });
});

describe('mixes', () => {
  const probe = tone({ ...PLAIN, durationMs: 100, phaseDeg: 90 });

  it('gives each part its onset, ear and level', () => {
    const { left, right } = render([
      probe,
      mix(
        'both',
        { stimulus: 'tone', ear: 'left', gainDb: -6 },
        { stimulus: 'tone', ear: 'right', onsetMs: 50, levelDb: -40 },
      ),
    ]);
    expect([bursts(left), bursts(right)]).toEqual([[{ start: 0, end: 4800 }], [{ start: 2400, end: 7200 }]]);
    expect([db(left[0]), db(right[2400])].map(Math.round)).toEqual([-26, -40]);
  });

  it.each([0, 90, 180])(
    'sets a tone %i° ahead of the masker’s component, whatever the onsets',
    (phaseDeg) => {
      const sources = [complex({ ...PLAIN, carrier: 'cosine' }), { ...probe, frequencyHz: 3200 }];
      const masker = { stimulus: 'complex', onsetMs: 3.1 };
      const alone = render([...sources, mix('m', masker)]).left;
      const added = render([
        ...sources,
        mix('m', masker, { stimulus: 'tone', onsetMs: 50.7, phaseAgainst: 'complex', phaseDeg }),
      ]).left.map((sample, i) => sample - alone[i]);
      const [signal, own] = [added, alone].map((samples) =>
        component(samples.subarray(3000, 3960), 3200, 48_000),
      );
      expect(wrapDeg(signal.phaseDeg - own.phaseDeg - phaseDeg)).toBeCloseTo(0, 4);
    },
  );

  it.each([
    ['a cycle', [mix('a', { stimulus: 'b' }), mix('b', { stimulus: 'a' })], /cycle: b → a → b/],
    [
      'a missing part',
      [probe, mix('m', { stimulus: 'tome' })],
      /no stimulus called "tome". Did you mean "tone"/,
    ],
    [
      'a phase against no component',
      [
        complex(),
        tone({ frequencyHz: 3210 }),
        mix('m', { stimulus: 'complex' }, { stimulus: 'tone', phaseAgainst: 'complex' }),
      ],
      /no component at 3210 Hz/,
    ],
    [
      'nesting past the limit',
      [probe, ...Array.from({ length: 9 }, (_, i) => mix(`m${i}`, { stimulus: i ? `m${i - 1}` : 'tone' }))],
      /more than 8 deep/,
    ],
    [
      'a mix that multiplies its parts',
      [
        probe,
        ...Array.from({ length: 8 }, (_, i) =>
          mix(`m${i}`, ...Array(200).fill({ stimulus: i ? `m${i - 1}` : 'tone' })),
        ),
      ],
      /limit of 256 sounds/,
    ],
  ])('refuses %s', (_, stimuli, message) => {
    expect(problemIn(() => render(stimuli)).message).toMatch(message);
  });
});
