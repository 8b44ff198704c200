/** @module-tag long */
// Each step beside the same operation in numpy or scipy. An error of −39 dB would be a gain that is 0.1 dB off.
import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { chain, errorDb, floatWav, KEMAR, kemarResponses, NOISE } from '../support/processing';
import { inScipy, python } from '../support/scipy';
import { component, db, largest, levelDbFs } from '../support/signal';
import { render, steady } from '../support/sounds';

const x = render(NOISE).left;
const through = (step: object, input?: object) => render(chain([step], input)).left;
/** Multiplies the spectrum of x by an expression in f, with room for any ringing. */
const filtered = (response: string, frames = x.length) =>
  inScipy(
    `f = np.fft.rfftfreq(2**19, 1 / fs); f[0] = 1e-9\nout = np.fft.irfft(np.fft.rfft(x, 2**19) * (${response}))[:${frames}]`,
    { x },
  );
/** The level between each pair of edges, of each signal. */
const bandLevels = (edgesHz: string, y: Float64Array) =>
  inScipy(
    `e = ${edgesHz}\np = abs(np.fft.rfft(y))**2; f = np.fft.rfftfreq(len(y), 1 / fs)\nout = [10 * np.log10(p[(f >= a) & (f < b)].sum()) for a, b in zip(e, e[1:])]`,
    { y },
  );

describe.skipIf(!python)('a step', () => {
  it('gains interpolates in dB over log frequency, in any order of its points', () => {
    const points = [
      [4000, 18],
      [250, -10],
      [1000, 3],
    ].map(([frequencyHz, gainDb]) => ({ frequencyHz, gainDb }));
    const actual = through({ type: 'gains', points });
    expect(actual).toHaveLength(x.length);
    expect(
      errorDb(actual, filtered('10 ** (np.interp(np.log(f), np.log([250, 1000, 4000]), [-10, 3, 18]) / 20)')),
    ).toBeLessThan(-80);
  });

  it.each([
    [{ lowHz: 500, highHz: 2000 }, '96 * np.minimum(0, np.minimum(np.log2(f / 500), np.log2(2000 / f)))'],
    [{ highHz: 1000, slopeDbPerOctave: 12 }, '12 * np.minimum(0, np.log2(1000 / f))'],
    [{ lowHz: 3000 }, '96 * np.minimum(0, np.log2(f / 3000))'],
  ])('band has its slopes: %j', (fields, gainDb) => {
    expect(errorDb(through({ type: 'band', ...fields }), filtered(`10 ** (${gainDb} / 20)`))).toBeLessThan(
      -70,
    );
  });

  it('band follows its slope down to −96 dB', () => {
    const tone = steady({ name: 'in', kind: 'tone', frequencyHz: 2000, durationMs: 3000, rampMs: 100 });
    const middle = through({ type: 'band', highHz: 1000 }, tone).subarray(48_000, 96_000);
    expect(db(component(middle, 2000, 48_000).amplitude)).toBeCloseTo(-96, 1);
  });

  it('group-delay is an all-pass with that delay, and keeps its tail', () => {
    const points = [
      { frequencyHz: 500, delayMs: 30.01 },
      { frequencyHz: 8000, delayMs: 2 },
    ];
    const actual = through({ type: 'group-delay', points });
    const phase =
      'np.concatenate([[0], np.cumsum(np.interp((f[1:] + f[:-1]) / 2, [500, 8000], [30.01e-3, 2e-3]))]) * fs / 2**19';
    const expected = filtered(`np.exp(-2j * np.pi * ${phase})`, x.length + 20_000);
    expect(
      errorDb(
        Float64Array.from(expected, (_, i) => actual[i] ?? 0),
        expected,
      ),
    ).toBeLessThan(-80);
    expect(actual.length).toBeGreaterThan(x.length + 1440);
  });

  it.each([1, 700, 100_000])('impulse-response convolves each ear with its %d samples', (taps) => {
    const responses = [1, 2].map((seed) =>
      Float32Array.from(render({ ...NOISE, seed, durationMs: 2100, rampMs: 0 }).left.subarray(0, taps)),
    );
    const actual = render(chain([{ type: 'impulse-response', path: floatWav(responses) }]));
    for (const [i, ear] of ['left', 'right'].entries()) {
      const expected = inScipy('out = signal.oaconvolve(x, h)', { x, h: responses[i] });
      expect(actual[ear]).toHaveLength(expected.length);
      expect(errorDb(actual[ear], expected)).toBeLessThan(-200);
    }
  });

  it.each([44_100, 96_000])('impulse-response keeps the gain and the timing of a file at %d Hz', (rateHz) => {
    const response = Array(rateHz / 100 + 1)
      .fill(0)
      .with(0, 1)
      .with(-1, -0.5);
    const actual = through({ type: 'impulse-response', path: floatWav([response], rateHz), resample: true });
    expect(errorDb(actual, filtered('1 - 0.5 * np.exp(-2j * np.pi * f * 0.01)', actual.length))).toBeLessThan(
      -90,
    );
  });

  it('match-spectrum gives each third of an octave the share that it has in the model, and keeps the level', () => {
    const like = {
      ...NOISE,
      name: 'like',
      spectrum: 'pink',
      lowHz: 100,
      seed: 9,
      levelDb: -10,
      durationMs: 8000,
    };
    const input = { ...NOISE, lowHz: 20, highHz: 20_000, durationMs: 8000 };
    const actual = render([like, ...chain([{ type: 'match-spectrum', like: 'like' }], input)]).left;
    expect(levelDbFs(actual)).toBeCloseTo(levelDbFs(render(input).left), 6);
    const [own, model] = [actual, render(like).left].map((y) =>
      bandLevels('250 * 2 ** (np.arange(16) / 3)', y),
    );
    expect(largest(own.map((levelDb, i) => levelDb - model[i] + 30))).toBeLessThan(0.25);
    // What is left above is the chance detail of two noises, which the smoothing does not follow.
    const expected = inScipy(
      `def smoothed(y):
    p = signal.welch(np.pad(y, (4096, 8192)), fs, 'hann', 8192, detrend=False)[1]
    return np.array([p[round(k / 2**(1/6)):round(k * 2**(1/6)) + 1].mean() for k in range(4097)])
given = smoothed(x); gains = np.sqrt(smoothed(like) / np.maximum(given, 1e-5 * given.max()))
y = np.fft.irfft(np.fft.rfft(x, 2**19) * np.interp(np.arange(2**18 + 1) / 64, np.arange(4097), gains))[:len(x)]
out = y * np.sqrt(np.mean(x**2) / np.mean(y**2))`,
      { x: render(input).left, like: render(like).left },
    );
    expect(errorDb(actual, expected)).toBeLessThan(-45);
  });

  it.each([
    [{ depth: 0.8 }, '1 + 0.8 * np.sin(a)'],
    [{ shape: 'rectangular', depth: 0.95, duty: 0.25 }, 'np.where(a % (2 * np.pi) < np.pi / 2, 1.95, 0.05)'],
    [{ shape: 'exponential', depthDb: 30 }, '10 ** (30 * np.sin(a) / 40)'],
    [
      { shape: 'transposed', depth: 0.9 },
      '0.1 + 0.9 * sum((2 - (k == 0)) * np.real(c * np.exp(1j * k * a)) for k, c in enumerate(np.fft.rfft(np.maximum(0, np.sin(np.arange(65536) * np.pi / 32768)))[:17] / 65536))',
    ],
  ])('modulate multiplies by an envelope with an RMS of 1: %j', (fields, envelope) => {
    const expected = inScipy(
      `a = 2 * np.pi * 120 * np.arange(len(x)) / fs + np.radians(31)\ne = ${envelope}\nout = x * e / np.sqrt(np.mean(e**2))`,
      { x },
    );
    expect(
      errorDb(through({ type: 'modulate', rateHz: 120, phaseDeg: 31, ...fields }), expected),
    ).toBeLessThan(-100);
  });

  it.each([
    [0, 20],
    [4, 20],
    [-7, 60],
  ])('ripple at %d Hz and %d dB gives each sine its own envelope', (rateHz, depthDb) => {
    const formulas = { frequencyHz: '400 * 2^(n / 7)', phaseDeg: '40 * n^2' };
    const input = steady({ name: 'in', kind: 'components', to: 28, formulas, durationMs: 2000 });
    const actual = through({ type: 'ripple', cyclesPerOctave: 2, depthDb, rateHz, phaseDeg: 50 }, input);
    const expected = inScipy(
      `t = np.arange(96000) / fs; n = np.arange(1, 29)[:, None]; f = 400 * 2 ** (n / 7)
a = 2 * np.pi * (${rateHz} * t + 2 * np.log2(f / 1000)) + np.radians(50)
y = (10 ** (${depthDb} * np.sin(a) / 40) * np.sin(2 * np.pi * f * t + np.radians(40 * n**2))).sum(0)
out = (y / np.sqrt(2 * np.mean(y**2)))[20000:76000]`,
    );
    expect(errorDb(actual.subarray(20_000, 76_000), expected)).toBeLessThan(-40);
    expect(levelDbFs(actual)).toBeCloseTo(levelDbFs(render(input).left), 6);
  });

  const EDGES = '165.4 * (10 ** np.linspace(*np.log10(np.array([200, 7000]) / 165.4 + 0.88), 7) - 0.88)';
  /** Band i has the gain w[i], and crosses over to the next within a quarter of its width. */
  const BANDS = `e = ${EDGES}; c = np.diff(e)[[0, 0, 1, 2, 3, 4, 5]] / 4; f = np.fft.fftfreq(2**18, 1 / fs)
r = np.pi / 2 * np.clip(0.5 + (f - e[:, None]) / c[:, None], 0, 1); w = np.sin(r[:-1]) * np.cos(r[1:])
z = np.fft.ifft(2 * w * np.fft.fft(x, 2**18))`;
  const VOCODER = { type: 'vocoder', channels: 6, lowHz: 200, highHz: 7000, envelopeHz: 50 };
  const pulsing = { ...NOISE, spectrum: 'pink', amRateHz: 5, amDepth: 0.9, durationMs: 3000 };

  it('vocoder puts each band’s Hilbert envelope on a sine, at the band’s RMS', () => {
    const expected = inScipy(
      `${BANDS}
centres = 165.4 * (np.sqrt((e[1:] / 165.4 + 0.88) * (e[:-1] / 165.4 + 0.88)) - 0.88)
envelopes = np.fft.ifft(np.fft.fft(abs(z)) * abs(signal.freqs(*signal.butter(4, 50, analog=True), abs(f))[1])).real[:, :len(x)]
y = envelopes * np.sin(2 * np.pi * centres[:, None] * np.arange(len(x)) / fs)
out = (y * (z.real[:, :len(x)].std(1) / y.std(1))[:, None]).sum(0)`,
      { x: render(pulsing).left },
    );
    expect(errorDb(through({ ...VOCODER, carrier: 'sine' }, pulsing), expected)).toBeLessThan(-45);
  });

  it('vocoder with noise keeps the level and the envelope of one band, and not its waveform', () => {
    const tone = steady({
      name: 'in',
      kind: 'tone',
      frequencyHz: 3600,
      amRateHz: 5,
      amDepth: 0.9,
      durationMs: 4000,
      rampMs: 50,
    });
    const y = through(VOCODER, tone);
    const [share, depth] = inScipy(
      `e = ${EDGES}; p = abs(np.fft.rfft(y))**2; f = np.fft.rfftfreq(len(y), 1 / fs)
envelope = np.fft.rfft(abs(signal.hilbert(y)))
out = [p[(f > e[4] - 130) & (f < e[5] + 220)].sum() / p.sum(), 2 * abs(envelope[20] / envelope[0])]`,
      { y },
    );
    expect(Math.abs(levelDbFs(y) - levelDbFs(render(tone).left))).toBeLessThan(0.02);
    expect(share).toBeGreaterThan(0.9999);
    expect(Math.abs(depth - 0.9)).toBeLessThan(0.04);
    expect(component(y, 3600, 48_000).amplitude).toBeLessThan(0.1);
  });

  it('vocoder with noise keeps the summed level of its bands', () => {
    const [expectedDb] = inScipy(`${BANDS}\nout = [10 * np.log10(2 * (z.real**2).sum() / len(x))]`, {
      x: render(pulsing).left,
    });
    expect(Math.abs(levelDbFs(through(VOCODER, pulsing)) - expectedDb)).toBeLessThan(0.1);
  });

  it('reverse turns the samples round', () => {
    expect(errorDb(through({ type: 'reverse' }), inScipy('out = x[::-1]', { x }))).toBeLessThan(-200);
  });

  it.skipIf(!existsSync(KEMAR)).each([
    [45, 315],
    [-90, 90],
    [272, 90],
  ])('hrtf at %d° uses what KEMAR’s file has at %d°', async (azimuthDeg, sofaDeg) => {
    const options = { sampleRateHz: 44_100 };
    const { left, right } = render(chain([{ type: 'hrtf', path: KEMAR, azimuthDeg }]), options);
    const responses = await kemarResponses(sofaDeg);
    const input = render(NOISE, options).left;
    const expected = responses.map((h) => inScipy('out = signal.fftconvolve(x, h)', { x: input, h }));
    expect(Math.max(errorDb(left, expected[0]), errorDb(right, expected[1]))).toBeLessThan(-200);
    const lagOf = (a: Float64Array, b: Float64Array) =>
      inScipy('out = [signal.correlate(a, b).argmax() - len(b) + 1]', { a, b })[0];
    const side = azimuthDeg === 45 ? 1 : -1;
    expect(side * (levelDbFs(right) - levelDbFs(left))).toBeGreaterThan(8);
    expect(side * lagOf(left, right)).toBeGreaterThan(15);
    expect(Math.abs(lagOf(left, right) - lagOf(responses[0], responses[1]))).toBeLessThanOrEqual(1);
  });
});

describe.skipIf(!python)('a level in dB(A)', () => {
  const WEIGHT =
    'f**4 / ((f**2 + 20.6**2) * np.sqrt((f**2 + 107.7**2) * (f**2 + 737.9**2)) * (f**2 + 12194**2)) * 12194**2 * 10**0.1';
  const common = { name: 'it', levelDb: 65, levelUnit: 'a', durationMs: 1000, rampMs: 0 };

  it.each([
    [100, -19.1],
    [1000, 0],
    [10_000, -2.5],
  ])('weights %d Hz by %d dB', (frequencyHz, weightDb) => {
    expect(levelDbFs(render({ ...common, kind: 'tone', frequencyHz }).left) + 110 + weightDb).toBeCloseTo(
      65,
      1,
    );
  });

  it.each([
    [
      [
        {
          ...common,
          kind: 'schroeder',
          rateHz: 50,
          lowHz: 50,
          highHz: 5000,
          edge: 'hard',
          amRateHz: 7,
          amDepth: 1,
        },
      ],
    ],
    [[{ ...common, kind: 'noise', spectrum: 'pink', lowHz: 20, highHz: 8000 }]],
    [[{ ...common, kind: 'click', rateHz: 100 }]],
    [chain([{ type: 'band', highHz: 300 }], NOISE, { levelDb: 65, levelUnit: 'a' })],
  ])('is that of the weighted samples: %#', (stimuli) => {
    const y = render(stimuli).left;
    const [levelDb] = inScipy(
      `f = np.fft.rfftfreq(len(y), 1 / fs)\nout = [10 * np.log10(2 * np.mean(np.fft.irfft(np.fft.rfft(y) * ${WEIGHT})**2))]`,
      { y },
    );
    expect(Math.abs(levelDb + 110 - 65)).toBeLessThan(0.1);
  });
});
