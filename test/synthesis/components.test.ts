import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { methodsText } from '../../main/analysis/methods';
import { earPaths, presentStimulus } from '../../main/calibration/present-stimulus';
import { read } from '../../main/dsp/signal';
import { toComponents } from '../../main/synthesis/to-components';
import { componentsOf } from '../../shared/model/stimuli/components';
import { component, db, largestDifference, levelDbFs, wrapDeg } from '../support/signal';
import {
  checkedSound,
  parsedRig,
  parsedSession,
  problemIn,
  render,
  rigWithResponse,
  steady,
  synthesizerOf,
  warningsOf,
} from '../support/sounds';

type Row = { frequencyHz: number; gainDb: number; phaseDeg: number };

const components = (fields: object) => steady({ kind: 'components', ...fields });
const byFormulas = (formulas: object, fields: object = {}) => components({ to: 5, formulas, ...fields });
const listOf = (stimulus: object) => componentsOf(parsedSession([stimulus]).stimuli[0] as never);
/** The first and the last sample belong to the ramps, however short those are. */
const inner = (samples: Float64Array) => samples.subarray(1, -1);

function plainSum(rows: Row[], frames: number, sampleRateHz = 48_000, startFrame = 0) {
  const sum = new Float64Array(frames);
  for (const { frequencyHz, gainDb, phaseDeg } of rows) {
    for (let i = 0; i < frames; i++) {
      const turns = (frequencyHz * (startFrame + i)) / sampleRateHz + phaseDeg / 360;
      sum[i] += 10 ** (gainDb / 20) * Math.sin(2 * Math.PI * turns);
    }
  }
  return sum;
}

describe('components', () => {
  it('equal their plain sum, at any frequency up to the Nyquist frequency', () => {
    const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const share = fc.oneof(between(1e-6, 0.01), between(0.01, 0.99), between(0.99, 0.999_999));
    const rows = fc.array(fc.tuple(share, between(-40, 6), between(-720, 720)), {
      minLength: 1,
      maxLength: 12,
    });
    fc.assert(
      fc.property(rows, fc.constantFrom(8000, 44_100, 96_000), (drawn, sampleRateHz) => {
        const table = drawn.map(([part, gainDb, phaseDeg]) => ({
          frequencyHz: (part * sampleRateHz) / 2,
          gainDb,
          phaseDeg,
        }));
        const stimulus = components({ table, levelPer: 'component', durationMs: 5e6 / sampleRateHz });
        const { left } = render(stimulus, { sampleRateHz });
        expect(largestDifference(inner(left), inner(plainSum(table, 5000, sampleRateHz)))).toBeLessThan(1e-9);
      }),
      { seed: 24, numRuns: 40 },
    );
  });

  it('stay exact after an hour, however the samples are asked for', () => {
    const table = [{ frequencyHz: 12_345.6789, gainDb: 0, phaseDeg: 10 }];
    const { card } = presentStimulus(
      synthesizerOf([components({ table, durationMs: 3_600_000 })]),
      'it',
      null,
    );
    const start = 3599 * 48_000 + 77;
    const whole = read(card.left, start, 5000);
    expect(largestDifference(whole, plainSum(table, 5000, 48_000, start))).toBeLessThan(1e-6);
    expect(read(card.left, start + 1234, 100)).toEqual(whole.slice(1234, 1334));
  });

  it('follow their formulas, and have the stated level in all', () => {
    const formulas = {
      frequencyHz: 'n * f0 + shiftHz',
      gainDb: '-30 * max(0, abs(log2(f / 2200)) - 0.3)',
      phaseDeg: 'if(n == 4, 90, lookup(n - 2 * floor(n / 2) + 1, 0, 180))',
    };
    const fields = { from: 3, to: 30, parameters: { f0: 200, shiftHz: 25 }, levelDb: -20 };
    const { left } = render(byFormulas(formulas, fields));
    const rows = Array.from({ length: 28 }, (_, i) => {
      const frequencyHz = 200 * (i + 3) + 25;
      const gainDb = -30 * Math.max(0, Math.abs(Math.log2(frequencyHz / 2200)) - 0.3);
      return { frequencyHz, gainDb, phaseDeg: i === 1 ? 90 : 180 * ((i + 3) % 2) };
    });
    const sum = plainSum(rows, 48_000);
    const gain = 10 ** ((-20 - levelDbFs(sum)) / 20);
    expect(largestDifference(inner(left), inner(sum.map((each) => gain * each)))).toBeLessThan(1e-6);
  });

  it('have the stated level if two of them share a frequency', () => {
    const table = [1000, 1000, 1500].map((frequencyHz, i) => ({ frequencyHz, phaseDeg: 60 * i }));
    expect(levelDbFs(render(components({ table })).left)).toBeCloseTo(0, 3);
    const opposite = [0, 180].map((phaseDeg) => ({ frequencyHz: 1000, phaseDeg }));
    expect(problemIn(() => render(components({ table: opposite }))).message).toContain('add up to silence');
  });

  it('keep each draw when the range or another formula changes', () => {
    const phases = (formulas: object, fields = {}) =>
      listOf(byFormulas({ frequencyHz: '100 * n', phaseDeg: 'uniform(0, 360)', ...formulas }, fields)).map(
        ({ phaseDeg }) => phaseDeg,
      );
    expect(new Set(phases({})).size).toBe(5);
    expect(phases({ gainDb: 'uniform(-5, 5)' }, { from: 3 })).toEqual(phases({}).slice(2));
    expect(phases({}, { seed: 2 })).not.toEqual(phases({}));
  });

  it('are drawn anew only if they are fresh', () => {
    const differs = (fresh: boolean) => {
      const stimulus = byFormulas({ frequencyHz: 'uniform(300, 3000)' }, { fresh, durationMs: 20 });
      const [first, second] = [1, 2].map((freshSeed) => render(stimulus, { freshSeed }).left);
      return largestDifference(first, second) > 0;
    };
    expect([false, true].map(differs)).toEqual([false, true]);
  });

  it('are corrected for the headphone, delayed and modulated like any sound', () => {
    const rig = rigWithResponse((hz) => ({ gainDb: -hz / 1000 }));
    const table = [1000, 4321].map((frequencyHz) => ({ frequencyHz }));
    const stimulus = components({
      table,
      levelPer: 'component',
      levelDb: -20,
      rampMs: 20,
      amDepth: 1,
      amRateHz: 10,
    });
    const samples = render(stimulus, { rig, loopFrames: 96_000 }).left.subarray(48_000);
    const levelDb = (hz: number) => db(component(samples, hz, 48_000).amplitude);
    expect(levelDb(4321) - levelDb(1000)).toBeCloseTo(3.321, 2);
    expect(levelDb(4331) - levelDb(4321)).toBeCloseTo(db(0.5) + 0.01, 2);
    const { left, right } = render(components({ table, itdUs: 110, durationMs: 1100 }));
    const [leftDeg, rightDeg] = [left, right].map(
      (ear) => component(ear.subarray(480, 48_480), 4321, 48_000).phaseDeg,
    );
    expect(wrapDeg(rightDeg - leftDeg)).toBeCloseTo(360 * 4321 * 110e-6, 3);
  });

  it('can have a probe locked to one of them', () => {
    const masker = byFormulas({ frequencyHz: '333 * n', phaseDeg: '70 * n' }, { levelPer: 'component' });
    const probe = steady({ name: 'probe', kind: 'tone', frequencyHz: 999 });
    const parts = [{ stimulus: 'it' }, { stimulus: 'probe', phaseAgainst: 'it' }];
    const { left } = render([masker, probe, { name: 'both', kind: 'mix', parts }]);
    expect(component(left, 999, 48_000).amplitude).toBeCloseTo(2, 3);
  });

  it('are described for a methods section', () => {
    const stimulus = byFormulas(
      { frequencyHz: 'n * f0', phaseDeg: 'uniform(0, 360)' },
      { parameters: { f0: 200 } },
    );
    expect(methodsText(synthesizerOf([stimulus]), ['it'], null, '1')).toContain(
      'was the sum of 5 sines. For n from 1 to 5, the frequency in Hz was f = n * f0, the gain in dB was 0, and the ' +
        'starting phase in degrees was uniform(0, 360), where f0 = 200. Each component had its own random numbers, which were frozen (seed 1).',
    );
  });
});

describe('bad components', () => {
  const table = [{ frequencyHz: 100 }, { frequencyHz: 24_000 }];
  it.each([
    [
      byFormulas({ frequencyHz: '1000 / (4 - n)' }, { from: 2 }),
      /^Component 4 has no frequency.*no finite number/,
    ],
    [
      byFormulas({ frequencyHz: '100 * n', gainDb: 'lookup(n, 0, 0)' }),
      /^Component 3 has no gain.*whole number/,
    ],
    [byFormulas({ frequencyHz: '6000 * n' }), /^Component 4 lies at 24000 Hz.*Nyquist/],
    [byFormulas({ frequencyHz: '300 - 100 * n' }), /^Component 3 lies at 0 Hz/],
    [byFormulas({ frequencyHz: '100 * n', gainDb: 'f' }), /^Component 3 has a gain of 300 dB/],
    [
      byFormulas({ frequencyHz: 'n' }, { to: 1_000_000 }),
      /Component 10001 is the first past the limit of 10000/,
    ],
    [byFormulas({ frequencyHz: 'n' }, { to: null }), /Give the last n/],
    [byFormulas({ frequencyHz: 'n' }, { from: 6 }), /must not lie below the first/],
    [byFormulas({ frequencyHz: 'n * fo' }, { parameters: { f0: 1 } }), /character 5.*Did you mean "f0"/],
    [byFormulas({ frequencyHz: 'n * constructor' }), /no parameter "constructor"/],
    [byFormulas({ frequencyHz: '2 * f' }), /Only the gain and the phase/],
    [byFormulas({ frequencyHz: '100 * trial()' }), /Only an experiment knows/],
    [byFormulas({ frequencyHz: 'n' }, { table }), /both formulas and a table/],
    [components({}), /no components/],
    [components({ table }), /^Component 2 lies at 24000 Hz/],
  ])('are refused with the cause: %#', (stimulus, message) => {
    expect(problemIn(() => render(stimulus)).message).toMatch(message);
  });

  it('are refused if a fresh draw could be, although their own seed is not', async () => {
    const formulas = { frequencyHz: 'uniform(100, 24001)', gainDb: '10 * log10(-ln(uniform(0, 1)))' };
    const check = (fields: object) =>
      checkedSound(byFormulas(formulas, { levelDb: -40, ...fields }), parsedRig());
    await expect(check({ fresh: true })).rejects.toThrow(
      /random draws cannot be played. Component 1 lies at 24000.9/,
    );
    await expect(check({})).resolves.toBeDefined();
    await expect(
      check({ fresh: true, formulas: { ...formulas, frequencyHz: 'uniform(0, 24000)' } }),
    ).resolves.toBeDefined();
  });

  it('get a warning for a value with no effect, and for a beat that changes the level', () => {
    expect(
      warningsOf(byFormulas({ frequencyHz: '100 * n' }, { parameters: { f0: 3 }, fresh: true })),
    ).toEqual([
      'f0 = 3 has no effect, since no formula uses it.',
      'fresh = true has no effect, since no formula makes a random draw.',
    ]);
    // Two equal sines that stay in phase have twice the power of their endless beat.
    expect(warningsOf(byFormulas({ frequencyHz: '1000 + n / 100' }, { to: 2 }))).toEqual([
      expect.stringMatching(/0.01 Hz apart.*differs by 3 dB/),
    ]);
  });
});

describe('a sound that is turned into components', () => {
  const COMPLEX = { kind: 'schroeder', rateHz: 50, lowHz: 1600, highHz: 6400 };
  it.each([
    { ...COMPLEX },
    {
      ...COMPLEX,
      edge: 'hard',
      phaseRule: 'random',
      omitHarmonics: [40],
      levelPer: 'component',
      levelDb: -30,
    },
    { ...COMPLEX, edge: 'smooth', amDepth: 0.5, amRateHz: 7, ear: 'right', polarity: 'inverted' },
    { ...COMPLEX, levelUnit: 'pe-spl', levelDb: 100, itdUs: 333, ildDb: 4 },
    { kind: 'tone', frequencyHz: 1234.5, phaseDeg: -30 },
    { kind: 'tone', frequencyHz: 2000, fmRateHz: 5, fmDepthHz: 50 },
    { ...COMPLEX, kind: 'fm-sweep', itdUs: 10 },
  ])('keeps its samples: %j', (fields) => {
    const original = steady({ durationMs: 100, rampMs: 10, levelDb: -10, ...fields });
    const synthesizer = synthesizerOf([original]);
    const source = synthesizer.find('it') as never;
    const copy = toComponents(source, synthesizer.generator(source), 48_000, earPaths(null).left);
    for (const ear of ['left', 'right']) {
      expect(largestDifference(render(copy)[ear], render(original)[ear])).toBeLessThan(1e-6);
    }
  });
});
