import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { methodsText } from '../../main/analysis/methods';
import { presentStimulus } from '../../main/calibration/present-stimulus';
import { designedLevelsDbFs, shownLevelsDbFs } from '../../main/calibration/shown-levels';
import { read } from '../../main/dsp/signal';
import { chain, errorDb, floatWav, NOISE, SPHERE } from '../support/processing';
import { tone } from '../support/project';
import { db, largest, largestDifference, largestStep, levelDbFs } from '../support/signal';
import {
  checkedSound,
  parsedRig,
  problemIn,
  render,
  rigWithResponse,
  steady,
  synthesizerOf,
  warningsOf,
} from '../support/sounds';

const TONE = tone({ name: 'in', levelDb: 40, durationMs: 1000 });
const gain = (gainDb: number, rest: object = {}) => ({
  type: 'gains',
  points: [{ frequencyHz: 1000, gainDb }],
  ...rest,
});
const rig = parsedRig();
/** The steady level in each ear, in dB SPL. */
function levelsOf(stimuli: object[], onRig = rig) {
  const { left, right } = render(stimuli, { rig: onRig });
  return [levelDbFs(left.subarray(4800, 43_200)) + 100, levelDbFs(right.subarray(4800, 43_200)) + 106].map(
    (each) => Number(each.toFixed(2)),
  );
}

describe('the level of a processed stimulus', () => {
  it('is that of its input and its steps, in each ear of an uneven rig', () => {
    const stimuli = chain([gain(10), gain(5, { ear: 'right' }), gain(30, { enabled: false })], TONE);
    expect(levelsOf(stimuli)).toEqual([50, 55]);
    expect(designedLevelsDbFs(synthesizerOf(stimuli), 'out', rig)).toEqual({
      left: expect.closeTo(-50, 3),
      right: expect.closeTo(-51, 3),
    });
  });

  it('is given to the louder ear, before its own ramps', () => {
    const input = { ...TONE, rampMs: 0, levelDb: -30, levelUnit: 'fs' };
    const stimuli = chain([gain(-6, { ear: 'left' })], input, { levelDb: 70, rampMs: 50 });
    expect(levelsOf(stimuli)).toEqual([64, 70]);
    expect(largest(render(stimuli, { rig }).left.subarray(0, 48))).toBeLessThan(1e-4);
  });

  it('keeps the meaning of dBFS and dB HL in its input, however deep', () => {
    const table = [500, 2000].map((frequencyHz) => ({ frequencyHz, levelDbSpl: 7 }));
    const stimuli = [
      { ...TONE, name: 'card', levelDb: -50, levelUnit: 'fs', ear: 'right' },
      { name: 'inner', kind: 'processed', input: 'card', steps: [gain(1)] },
      { ...TONE, name: 'heard', levelUnit: 'hl', ear: 'left' },
      ...chain([gain(2)], { name: 'in', kind: 'mix', parts: [{ stimulus: 'inner' }, { stimulus: 'heard' }] }),
    ];
    expect(levelsOf(stimuli, parsedRig({ referenceThresholds: table }))).toEqual([49, 59]);
  });

  it('is shown as its loudest 50 ms if a silent tail counts in it', async () => {
    const path = floatWav([new Float32Array(43_201).with(0, 1)]);
    const stimuli = chain(
      [{ type: 'impulse-response', path }],
      { ...TONE, durationMs: 100, rampMs: 0 },
      { levelDb: 70 },
    );
    const { left } = shownLevelsDbFs(synthesizerOf(stimuli), 'out', await checkedSound(stimuli, rig));
    expect(left).toBeCloseTo(80 - 100, 1);
  });

  it('is stated as that of the louder ear if the ears differ', () => {
    const stimuli = chain([gain(-20, { ear: 'left' })], TONE, { levelDb: 65, levelUnit: 'a' });
    expect(methodsText(synthesizerOf(stimuli), ['out'], null, '1')).toMatch(
      /at 65 dB\(A\) \([^)]*\), in the louder ear/,
    );
  });

  it('can be replaced by a mix', () => {
    const mix = { name: 'mix', kind: 'mix', parts: [{ stimulus: 'out', levelDb: 55 }] };
    expect(levelsOf([...chain([gain(10)], { ...TONE, rampMs: 0 }), mix])).toEqual([55, 55]);
  });

  it('needs a calibrated rig only if it is a sound pressure', async () => {
    await expect(checkedSound(chain([], TONE), null)).rejects.toThrow('needs a calibrated rig');
    await expect(
      checkedSound(chain([], TONE, { levelDb: -50, levelUnit: 'fs' }), null),
    ).resolves.toBeDefined();
    await expect(checkedSound(chain([], { ...NOISE, levelDb: -60 }), null)).resolves.toBeDefined();
  });

  it('meets the ceiling at the ear, after a gain of 40 dB and the headphone’s correction', async () => {
    const tilted = rigWithResponse((hz) => ({ gainDb: hz > 1500 ? 12 : 0 }));
    const aided = (levelDb: number) =>
      chain([gain(40)], { ...TONE, frequencyHz: 4000, ear: 'left', levelDb });
    expect((await checkedSound(aided(49), tilted)).levels.left.loudestDbFs).toBeCloseTo(-11, 1);
    expect(levelsOf(aided(49), tilted)[0]).toBe(77);
    await expect(checkedSound(aided(51), tilted)).rejects.toThrow(/91.* ceiling/);
  });
});

describe('a processed stimulus', () => {
  it('is its input if it has no steps, or a response of a single 1', () => {
    const { left } = render(NOISE);
    expect(largestDifference(render(chain([])).left, left)).toBe(0);
    expect(
      errorDb(render(chain([{ type: 'impulse-response', path: floatWav([[1]]) }])).left, left),
    ).toBeLessThan(-250);
  });

  it('is drawn anew with a fresh input or a fresh carrier, and otherwise not', () => {
    const vocoder = { type: 'vocoder', channels: 4, lowHz: 200, highHz: 4000 };
    const differs = (stimuli: object[]) =>
      largestDifference(render(stimuli, { freshSeed: 1 }).left, render(stimuli, { freshSeed: 2 }).left) > 0;
    const cases = [
      chain([vocoder]),
      chain([{ ...vocoder, fresh: true }]),
      chain([gain(1)], { ...NOISE, fresh: true }),
    ];
    expect(cases.map(differs)).toEqual([false, true, true]);
  });

  it('follows a file that has changed', () => {
    const path = floatWav([[1]]);
    const levelDb = () => levelDbFs(render(chain([{ type: 'impulse-response', path }])).left);
    const beforeDb = levelDb();
    writeFileSync(path, readFileSync(floatWav([[0.5, 0]])));
    expect(levelDb() - beforeDb).toBeCloseTo(db(0.5), 3);
  });

  it('has the same samples however it is read', () => {
    const stimuli = chain([
      { type: 'ripple', cyclesPerOctave: 1, depthDb: 10, rateHz: 3 },
      { type: 'reverse' },
    ]);
    const { card } = presentStimulus(
      synthesizerOf([...stimuli, { name: 'other', kind: 'mix', parts: [] }]),
      'out',
      null,
    );
    const piece = read(card.left, 50_001, 777);
    expect(piece).toEqual(
      render([
        { ...stimuli[0], name: 'x' },
        { ...stimuli[1], input: 'x' },
      ]).left.subarray(50_001, 50_778),
    );
  });

  it.each([
    [[gain(6)], 46],
    [[{ type: 'vocoder', channels: 1, lowHz: 500, highHz: 2000, carrier: 'sine' }], 40],
  ])('has no seam as a background: %j', (steps, levelDb) => {
    const synthesizer = synthesizerOf(chain(steps, { ...TONE, durationMs: 100 })).forBackground();
    const samples = read(
      presentStimulus(synthesizer, 'out', rig, { looped: true }).card.left,
      500_000,
      96_000,
    );
    const levelsDb = Array.from(
      { length: 20 },
      (_, i) => levelDbFs(samples.subarray(4800 * i, 4800 * (i + 1))) + 100,
    );
    expect(largest(levelsDb.map((each) => each - levelDb))).toBeLessThan(0.05);
    expect(largestStep(samples) / largest(samples)).toBeLessThan(0.14);
  });

  it('is described step by step, with its input and the direction that is used', () => {
    const stimuli = chain([gain(6, { ear: 'left' }), { type: 'hrtf', path: SPHERE, azimuthDeg: 47 }], TONE);
    expect(methodsText(synthesizerOf(stimuli), ['out'], null, '1')).toMatch(
      /“out” was “in”, filtered.* 6 dB at 1000 Hz.* in the left ear only; then convolved .* azimuth 45°.*“in” was a 1000 Hz tone/,
    );
  });

  it.each([
    [
      [
        {
          type: 'gains',
          points: [
            { frequencyHz: 1000, gainDb: 0 },
            { frequencyHz: 1000.5, gainDb: -60 },
          ],
        },
      ],
      /cannot follow/,
    ],
    [[{ type: 'band', highHz: 1000, slopeDbPerOctave: 50_000 }], /cannot follow/],
    [
      [{ type: 'hrtf', path: SPHERE, azimuthDeg: 0, elevationDeg: 20 }],
      /is 20° away, at azimuth 0° and elevation 0°/,
    ],
    [[{ type: 'ripple', cyclesPerOctave: 40, depthDb: 20 }], /cannot follow so dense/],
    [[{ type: 'modulate', rateHz: 40, duty: 0.2 }], /duty = 0.2 has no effect, since the shape is sine/],
    [[{ type: 'modulate', rateHz: 20_000 }], /fold back/],
    [[{ type: 'band', lowHz: 20_000 }], /lower the input by/],
    [[{ type: 'band', lowHz: 20_000, keepLevel: true }], /what is left is raised by/],
    [[{ type: 'impulse-response', path: floatWav([[10]]) }], /raise the input by 20 dB/],
  ])('warns of %j', (steps, message) => {
    expect(warningsOf(chain(steps)).join()).toMatch(message);
  });

  it('warns of two vocoders in one mix that share their carrier', () => {
    const [input, first] = chain([{ type: 'vocoder', channels: 4, lowHz: 200, highHz: 4000 }]);
    const mix = { name: 'mix', kind: 'mix', parts: [{ stimulus: 'out' }, { stimulus: 'second' }] };
    expect(warningsOf([input, first, { ...first, name: 'second' }, mix])).toEqual([
      expect.stringContaining('carriers are the same noise'),
    ]);
  });

  it('warns of ringing that is cut off, and of nothing in an ordinary chain', () => {
    const click = { name: 'in', kind: 'click', levelDb: 70, levelUnit: 'pe-spl', durationMs: 20 };
    const band = { type: 'band', lowHz: 500, highHz: 2000 };
    expect(warningsOf(chain([band], click)).join()).toContain('rings past the ends');
    expect(warningsOf(chain([band, gain(3), { type: 'hrtf', path: SPHERE, azimuthDeg: 33 }]))).toEqual([]);
  });

  it.each([
    [[{ type: 'band', highHz: 24_000 }], 'steps.1.highHz', /Step 1: 24000 Hz is not below the Nyquist/],
    [[gain(0), { type: 'vocoder', channels: 8, lowHz: 100, highHz: 30_000 }], 'steps.2.highHz', /Nyquist/],
    [[{ type: 'band' }], 'steps.1.lowHz', /Give a low edge/],
    [[{ type: 'match-spectrum', like: 'out' }], 'input', /feed themselves: out → out/],
    [[{ type: 'modulate', rateHz: 4, depthDb: 6 }], 'steps.1.depth', /Only the exponential shape/],
    [
      [{ type: 'impulse-response', path: floatWav([[1]], 44_100) }],
      'steps.1.resample',
      /44100 Hz and the session at 48000/,
    ],
    [
      [{ type: 'impulse-response', path: floatWav([new Float32Array(80_001)], 8000) }],
      'steps.1.path',
      /limit of 10 s/,
    ],
    [[{ type: 'impulse-response', path: SPHERE }], 'steps.1.path', /That is a SOFA file/],
    [[{ type: 'hrtf', path: floatWav([[1]]), azimuthDeg: 0 }], 'steps.1.path', /not a SOFA file/],
  ])('is refused with the cause: %#', (steps, field, message) => {
    expect(problemIn(() => render(chain(steps)))).toMatchObject({
      stimulus: 'out',
      field,
      message: expect.stringMatching(message),
    });
  });

  it('is refused if it feeds itself through a mix', async () => {
    const stimuli = chain([], { name: 'in', kind: 'mix', parts: [{ stimulus: 'out' }] });
    await expect(checkedSound(stimuli, rig)).rejects.toThrow('feed themselves: out → in → out');
    await expect(checkedSound(stimuli.toReversed(), rig)).rejects.toThrow('feed themselves');
  });
});

describe('the phase of a tone’s FM', () => {
  const fm = steady({
    kind: 'tone',
    frequencyHz: 500,
    fmRateHz: 4,
    fmDepthHz: 30,
    fmPhaseDeg: 130,
    ear: 'left',
    levelDb: -30,
  });

  it.each([null, rigWithResponse(() => ({ gainDb: 0 }))])(
    'gives the frequency f + depth·sin(2π·rate·t + φ): %#',
    (onRig) => {
      let cycles = 0;
      const expected = new Float64Array(48_000).map((_, n) => {
        const sample = 10 ** -1.5 * Math.sin(2 * Math.PI * cycles);
        cycles +=
          (500 + 30 * Math.sin((2 * Math.PI * 4 * (n + 0.5)) / 48_000 + (130 * Math.PI) / 180)) / 48_000;
        return sample;
      });
      expect(errorDb(render(fm, { rig: onRig }).left, expected)).toBeLessThan(-100);
    },
  );
});
