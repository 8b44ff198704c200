import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planSweep } from '../../main/synthesis/generators/fm-sweep';
import { complex, FIXTURES, readJson } from '../support/project';
import { component, db, largestDifference, levelDbFs, wrapDeg } from '../support/signal';
import { parsedSession, problemIn, render } from '../support/sounds';

const PLAIN = { levelDb: 0, levelUnit: 'fs', rampMs: 0 };
const onePeriod = (rest: object) => render(complex({ ...PLAIN, durationMs: 20, ...rest })).left;
const at = (period: Float64Array, hz: number) => component(period, hz, 48_000);
const sweep = (rest: object = {}) => complex({ kind: 'fm-sweep', ...PLAIN, durationMs: 20, ...rest });

/** The delay between the harmonics at `hz` and `hz` + 50, from the waveform. */
const delayMs = (period: Float64Array, hz: number) =>
  ((((at(period, hz).phaseDeg - at(period, hz + 50).phaseDeg) % 360) + 360) % 360) / 18;

describe('the paper’s own waveforms', () => {
  const { stimuli, sampleRateHz } = readJson(join(FIXTURES, 'reference', 'reference.sweepbench'));
  it.each(stimuli as { name: string }[])('matches $name to 1e-6', (stimulus) => {
    const wanted = readFileSync(join(FIXTURES, 'reference', `${stimulus.name}.txt`), 'utf8')
      .trim()
      .split('\n')
      .map(Number);
    const made = render(stimulus, { sampleRateHz }).left.subarray(0, wanted.length);
    expect(
      largestDifference(
        made.map((sample) => sample * 10 * Math.SQRT2),
        wanted,
      ),
    ).toBeLessThan(1e-6);
  });
});

describe('phase rules', () => {
  it.each([
    ['paper', (i: number) => (-180 * i * (i + 1)) / 97],
    ['scripts', (i: number) => (-180 * (i + 1) * (i + 2)) / 97],
    ['n(n-1)', (i: number) => (-180 * (32 + i) * (31 + i)) / 97],
    ['n(n+1)', (i: number) => (-180 * (32 + i) * (33 + i)) / 97],
  ])('gives the closed form of the %s rule', (phaseRule, wantedDeg) => {
    const period = onePeriod({ edge: 'hard', phaseRule });
    for (let i = 0; i < 97; i++)
      expect(wrapDeg(at(period, 1600 + 50 * i).phaseDeg - wantedDeg(i))).toBeCloseTo(0, 5);
  });

  it('has the paper’s group delays, T·(n/N + 1/2N)', () => {
    const period = onePeriod({ edge: 'hard' });
    for (let n = 1; n < 96; n++) {
      const centred = (delayMs(period, 1550 + 50 * n) + delayMs(period, 1600 + 50 * n)) / 2;
      expect(centred).toBeCloseTo(20 * (n / 97 + 1 / (2 * 97)), 6);
    }
  });

  it('makes a pulse train of C = 0', () => {
    expect(onePeriod({ edge: 'hard', curvature: 0, carrier: 'cosine' })[0]).toBeCloseTo(Math.sqrt(97), 7);
  });
});

describe('rates', () => {
  it.each([
    ['an odd period', 44_100, 100],
    ['a period of no whole length', 48_000, 70.123],
    ['a period of twos, threes and fives', 48_000, 48_000 / 900],
    ['a prime period', 48_000, 48_000 / 479],
  ])('equals the plain sum of sines for %s', (_, sampleRateHz, rateHz) => {
    const made = render(
      complex({ ...PLAIN, rateHz, edge: 'hard', phaseRule: 'n(n+1)', durationMs: 60_000 }),
      { sampleRateHz },
    ).left;
    const [first, last] = [Math.ceil(1600 / rateHz), Math.floor(6400 / rateHz)];
    const count = last - first + 1;
    for (const frame of [0, 1, 440, 441, 442, 12_345, made.length - 1]) {
      let wanted = 0;
      for (let n = first; n <= last; n++)
        wanted += Math.sin(
          (2 * Math.PI * n * rateHz * frame) / sampleRateHz - (Math.PI * n * (n + 1)) / count,
        );
      expect(made[frame]).toBeCloseTo(wanted / Math.sqrt(count), 7);
    }
  });

  it('leaves out DC and the Nyquist frequency', () => {
    const period = render(
      complex({
        ...PLAIN,
        rateHz: 100,
        lowHz: 100,
        highHz: 3900,
        taperOrder: 2,
        matchBandwidth: false,
        carrier: 'cosine',
        durationMs: 10,
      }),
      { sampleRateHz: 8000 },
    ).left;
    for (const hz of [0, 4000]) expect(component(period, hz, 8000).amplitude).toBeLessThan(1e-8);
  });
});

describe('amplitudes', () => {
  const PER_COMPONENT = { levelPer: 'component', matchBandwidth: false };

  it('falls by 6.02·M dB an octave outside the power-law corners', () => {
    const period = onePeriod({ ...PER_COMPONENT, taperOrder: 4 });
    expect(
      [800, 1600, 4000, 12_800].map((hz) => Number(db(at(period, hz).amplitude).toFixed(2)) + 0),
    ).toEqual([-24.08, 0, 0, -24.08]);
  });

  it('has the smooth edge at half power at the band’s ends, and right far into its tail', () => {
    const period = onePeriod({ ...PER_COMPONENT, edge: 'smooth', edgeWidthHz: 200 });
    expect(at(period, 6400).amplitude ** 2).toBeCloseTo(0.5, 7);
    // erfc(4) = 1.541725790028e-8
    expect(at(period, 800).amplitude / Math.sqrt(1.541725790028e-8 / 2)).toBeCloseTo(1, 4);
  });

  it('spends equal time in each octave on the exponential trajectory', () => {
    expect(delayMs(onePeriod({ edge: 'hard', trajectory: 'exponential' }), 3200)).toBeCloseTo(10.17, 1);
  });

  it('weights the erb trajectory by the auditory filter’s width', () => {
    const period = onePeriod({ ...PER_COMPONENT, edge: 'hard', trajectory: 'erb' });
    expect(at(period, 6400).amplitude ** 2).toBeCloseTo(197.4024 / 715.5096, 6);
  });

  it('follows a delay table, and holds its ends', () => {
    const delayTable = [
      { frequencyHz: 5025, delayMs: 4 },
      { frequencyHz: 2025, delayMs: 10 },
    ];
    const period = onePeriod({ edge: 'hard', trajectory: 'table', delayTable });
    expect([1600, 2000, 3500, 6000].map((hz) => Number(delayMs(period, hz).toFixed(5)))).toEqual([
      10, 10, 7, 4,
    ]);
  });
});

describe('the FM sweep', () => {
  const endHz = (rest: object) => planSweep(parsedSession([sweep(rest)]).stimuli[0] as never, 48_000).endHz;

  it('does not round a float error up to another cycle, and reports where it really ends', () => {
    expect(endHz({ rateHz: 10 })).toBeCloseTo(6400, 6);
    expect(endHz({ rateHz: 70 })).toBeCloseTo(6520, 6);
  });

  it('falls as the same period reversed', () => {
    const [rising, falling] = [render(sweep()).left, render(sweep({ direction: 'falling' })).left];
    expect(largestDifference(falling.subarray(1), rising.subarray(1).toReversed())).toBeLessThan(1e-9);
  });

  it('fades each period, and keeps its level', () => {
    const [plain, faded] = [render(sweep()).left, render(sweep({ fadeMs: 2 })).left];
    expect(faded[48] / plain[48] / (faded[400] / plain[400])).toBeCloseTo(0.5, 9);
    expect(levelDbFs(faded)).toBeCloseTo(0, 9);
  });
});

it.each([
  [
    { rateHz: 1000, lowHz: 1100, highHz: 1900 },
    'rateHz',
    /No harmonic of 1000 Hz lies in 1100–1900 Hz.*2000 Hz/,
  ],
  [{ highHz: 24_000 }, 'highHz', /Nyquist frequency, 24000 Hz/],
  [{ lowHz: 7000 }, 'highHz', /above the low edge/],
  [{ lowHz: 3000, highHz: 3400, taperOrder: 4 }, 'taperOrder', /Use order 9 or more/],
  [{ phaseRule: 'n(n-1)' }, 'phaseRule', /needs a hard edge/],
  [{ trajectory: 'table' }, 'delayTable', /empty/],
  [{ durationMs: 30 }, 'rampMs', /15 ms or less/],
  [{ rateHz: 0.1, highHz: 23_000 }, 'rateHz', /limit of 200000/],
  [{ kind: 'fm-sweep', fadeMs: 11 }, 'fadeMs', /10 ms or less/],
])('explains %j beside its field', (rest, field, message) => {
  expect(problemIn(() => render(complex(rest)))).toEqual({
    stimulus: 'complex',
    field,
    message: expect.stringMatching(message),
  });
});
