import { describe, expect, it } from 'vitest';
import { analyseArrival } from '../../main/calibration/arrived/analyse-arrival';
import { sequenceSound } from '../../main/calibration/arrived/sequence';
import { prepareMeasurement } from '../../main/calibration/arrived/setup';
import { read } from '../../main/dsp/signal';
import { seededRandom } from '../../shared/util/random';
import { component, db, groupDelayMs, levelDbFs, median, wrapDeg } from '../support/signal';
import { parsedRig, synthesizerOf } from '../support/sounds';

const RATE_HZ = 48_000;
const MICROPHONE = { device: { hostApi: 'ALSA', name: 'mic' }, channel: 1, fullScaleDbSpl: 100 };
/** Its later tap is the larger, so it is not minimum phase. */
const IMPULSE = [0.3, 0, 0, 0, 0, 0, 0, 0, 0, 0.6];
const gainDbAt = (hz: number) => db((component(IMPULSE, hz, RATE_HZ).amplitude * IMPULSE.length) / 2);
const sound = (fields: object) => ({ name: 'it', levelDb: 70, durationMs: 300, ...fields });
const complex = (fields: object = {}) =>
  sound({ kind: 'schroeder', rateHz: 50, lowHz: 1600, highHz: 6400, edge: 'hard', ...fields });
const tone = (frequencyHz: number, fields: object = {}) => sound({ kind: 'tone', frequencyHz, ...fields });

/** Reads between the samples, with a windowed sinc. */
function stretched(samples: Float64Array, ppm: number) {
  return samples.map((_, n) => {
    const position = n / (1 + ppm * 1e-6);
    if (!samples[Math.floor(position)] && !samples[Math.ceil(position)]) return 0;
    let total = 0;
    for (let k = Math.ceil(position - 12); k < position + 12; k++) {
      const x = Math.PI * (k - position) || 1e-12;
      total += ((samples[k] ?? 0) * Math.sin(x) * Math.cos(x / 24) ** 6) / x;
    }
    return total;
  });
}

async function measured(
  stimuli: object | object[],
  { impulse = [1], cubic = 0, noiseRms = 1e-5, ppm = 0, rig = {}, ear = null, spoil = undefined } = {},
) {
  const list = [stimuli].flat() as { name: string }[];
  const fullRig = parsedRig({
    version: 3,
    microphone: MICROPHONE,
    right: { channel: 2, fullScaleDbSpl: 100 },
    ...rig,
  });
  const setup = await prepareMeasurement(synthesizerOf(list), list.at(-1)!.name, fullRig, ear);
  const { card, frames } = sequenceSound(setup.sound, setup.sequence);
  const delayed = read(card[setup.ear], -12_345, frames);
  const linear = delayed.map((_, n) =>
    impulse.reduce((total, tap, lag) => total + tap * (delayed[n - lag] ?? 0), 0),
  );
  const distorted = linear.map((x) => x + cubic * x ** 3);
  const random = seededRandom(7);
  const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const recording = Float32Array.from(
    ppm ? stretched(distorted, ppm) : distorted,
    (x) => x + noiseRms * gaussian(),
  );
  spoil?.(recording);
  const arrival = await analyseArrival(setup, recording);
  return { ...arrival, ...arrival.figures };
}

function expectErrorsOfImpulse(components) {
  const delaysMs = components.map(({ frequencyHz }) => groupDelayMs(IMPULSE, frequencyHz, RATE_HZ));
  for (const [i, { frequencyHz, gainErrorDb, delayErrorMs }] of components.entries()) {
    expect(Math.abs(gainErrorDb - gainDbAt(frequencyHz))).toBeLessThan(0.05);
    expect(Math.abs(delayErrorMs - (delaysMs[i] - median(delaysMs)))).toBeLessThan(0.01);
  }
}

describe('what arrived', () => {
  it.each([0, 90, -250])(
    'has the level and the group delay of each harmonic, with a drift of %d ppm',
    async (ppm) => {
      const result = await measured(complex(), { impulse: IMPULSE, ppm });
      expect(result.components.map(({ frequencyHz }) => frequencyHz)).toEqual(
        Array.from({ length: 97 }, (_, i) => 1600 + 50 * i),
      );
      expectErrorsOfImpulse(result.components);
      const meanPower = result.components.reduce(
        (sum, each) => sum + 10 ** (gainDbAt(each.frequencyHz) / 10) / 97,
        0,
      );
      expect(result.designedDbSpl).toBe(70);
      expect(result.levelDbSpl).toBeCloseTo(70 + 10 * Math.log10(meanPower), 1);
      expect(result.clockDriftPpm).toBeCloseTo(ppm, 1);
      expect(result).toMatchObject({
        distortionHz: null,
        distortionDb: result.noiseDb,
        bounds: expect.arrayContaining(['distortionDb']),
      });
    },
  );

  it.each([4000, 9000])(
    'has the level of a tone of %d Hz, although a drift moves it by whole cycles',
    async (hz) => {
      const result = await measured(tone(hz), { ppm: 200 });
      expect(result.clockDriftPpm).toBeCloseTo(200, 0);
      expect(result.components).toEqual([
        { frequencyHz: hz, gainErrorDb: expect.closeTo(0, 1), delayErrorMs: 0 },
      ]);
    },
  );

  it('has the third harmonic that a cubic adds to a tone, and the products that it adds to two', async () => {
    const amplitude = 10 ** (-30 / 20);
    const single = await measured(tone(1000), { cubic: 2 });
    expect(single.distortionDb).toBeCloseTo(db((2 * amplitude ** 2) / 4), 0);
    expect(Math.abs(single.distortionHz - 3000)).toBeLessThan(2);
    const table = [1000, 1230].map((frequencyHz) => ({ frequencyHz }));
    const pair = await measured(sound({ kind: 'components', table, levelPer: 'component' }), { cubic: 2 });
    expect(pair.distortionDb).toBeCloseTo(db((3 * 2 * amplitude ** 2) / 4 / Math.SQRT2), 0);
    expect(pair.bounds).toEqual([]);
  });

  it('has a noise floor that follows the noise', async () => {
    const [low, high] = [await measured(tone(1000)), await measured(tone(1000), { noiseRms: 1e-3 })];
    expect(high.noiseDb - low.noiseDb).toBeCloseTo(40, 0);
    expect(high.levelDbSpl).toBeCloseTo(70, 1);
  });

  it('has the edge tones of the design behind a perfect headphone, or a bound below the noise', async () => {
    expect((await measured(complex())).edgeToneDb).toBeCloseTo(-23.4, 0);
    const twin = complex({ edge: 'power-law', phasesOf: 'hard' });
    expect((await measured(twin)).edgeToneDb).toBeCloseTo(-42.5, 0);
    const smooth = await measured({ ...twin, edge: 'smooth' });
    expect(smooth.bounds).toEqual(['edgeToneDb', 'clickDb', 'distortionDb']);
    expect(smooth.edgeToneDb).toBeLessThan(-80);
  });

  it.each([
    sound({ kind: 'noise', spectrum: 'band' }),
    sound({ kind: 'click', durationMs: 20, levelDb: 50 }),
    sound({ kind: 'chirp', lowHz: 500, highHz: 8000, durationMs: 100 }),
    tone(2000, { durationMs: 8, rampMs: 4, ear: 'right' }),
    tone(2000, { amDepth: 1, amRateHz: 20, itdUs: 700 }),
  ])('has the level of any sound, and no distortion behind a linear headphone: %j', async (stimulus) => {
    const result = await measured(stimulus, { impulse: [-0.5] });
    expect(result.levelDbSpl - result.designedDbSpl).toBeCloseTo(db(0.5), 1);
    expect(result.distortionHz).toBeNull();
    expect(median(result.plots.gainErrorsDb.y)).toBeCloseTo(db(0.5), 1);
  });

  it('takes the microphone out, and gives the sound in pascals', async () => {
    const response = Array.from({ length: 480 }, (_, i) => {
      const frequencyHz = 50 * (i + 1);
      return {
        frequencyHz,
        gainDb: gainDbAt(frequencyHz),
        phaseDeg: wrapDeg(component(IMPULSE, frequencyHz, RATE_HZ).phaseDeg - 90),
      };
    });
    const rig = { microphone: { ...MICROPHONE, fullScaleDbSpl: 106, response } };
    const result = await measured(complex(), { impulse: IMPULSE, rig });
    for (const { gainErrorDb, delayErrorMs } of result.components) {
      expect(Math.abs(gainErrorDb - 6)).toBeLessThan(0.05);
      expect(Math.abs(delayErrorMs)).toBeLessThan(0.01);
    }
    const rmsPa = 10 ** (levelDbFs(result.pressuresPa.subarray(4800, 14_400)) / 20) / Math.SQRT2;
    expect(db(rmsPa / 20e-6)).toBeCloseTo(76, 1);
  });

  it('does not take an offset, or a hum that keeps step with the presentations, for distortion', async () => {
    const spoil = (recording: Float32Array) =>
      recording.forEach(
        (x, n) => (recording[n] = x + 0.01 + 1e-3 * Math.sin((2 * Math.PI * 400 * n) / RATE_HZ)),
      );
    expect(await measured(tone(1000), { spoil })).toMatchObject({
      distortionHz: null,
      levelDbSpl: expect.closeTo(70, 1),
    });
  });

  it.each([
    [/recording is clipped/, { impulse: [40] }],
    [/recording is silent/, { impulse: [0], noiseRms: 0 }],
    [/recording is silent/, { spoil: (recording) => recording.fill(0.1) }],
    [/above the noise of the recording, or is not in it/, { impulse: [0] }],
    [/presentations differ/, { spoil: (recording) => recording.copyWithin(220_100, 220_000) }],
    [/has no microphone/, { rig: { microphone: undefined } }],
    [/sensitivity is not known/, { rig: { microphone: { ...MICROPHONE, fullScaleDbSpl: undefined } } }],
    [/needs a calibrated rig/, { rig: { left: { channel: 1 } } }],
    [/silent in the right ear/, { ear: 'right' }],
  ])('is refused with the cause: %s', async (message, options) => {
    await expect(measured(tone(1000, { ear: 'left' }), options as never)).rejects.toThrow(message);
  });

  it('is not played if it is too loud for a listener, or too long', async () => {
    await expect(measured(tone(1000, { levelDb: 95 }))).rejects.toThrow(/ceiling/);
    await expect(measured(tone(1000, { durationMs: 11_000 }))).rejects.toThrow(/at most 10 s/);
  });
});
