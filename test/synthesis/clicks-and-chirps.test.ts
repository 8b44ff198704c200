import { describe, expect, it } from 'vitest';
import { realisedValuesOf } from '../../main/analysis/figures';
import { presentStimulus } from '../../main/calibration/present-stimulus';
import { read } from '../../main/dsp/signal';
import {
  bursts,
  component,
  db,
  groupDelayMs,
  largest,
  largestDifference,
  levelDbFs,
} from '../support/signal';
import {
  parsedRig,
  problemIn,
  render,
  rigWithResponse,
  steady,
  synthesizerOf,
  warningsOf,
} from '../support/sounds';

const RATES_HZ = [22_050, 44_100, 48_000, 96_000];
const click = (fields: object = {}) => ({
  name: 'it',
  kind: 'click',
  levelDb: 80,
  levelUnit: 'pe-spl',
  durationMs: 20,
  ...fields,
});
const chirp = (fields: object = {}) =>
  steady({ kind: 'chirp', lowHz: 350, highHz: 8000, durationMs: 100, ...fields });

function realised(stimulus: object, sampleRateHz = 48_000) {
  const synthesizer = synthesizerOf([stimulus], sampleRateHz);
  return realisedValuesOf(synthesizer, synthesizer.find('it'));
}

/** A headphone that is this impulse response, measured from 1 Hz up, with its gain 1 at 1 kHz. */
function headphone(taps: number[], withPhase: boolean) {
  const at = (hz: number) => component(taps, hz, 48_000);
  const impulse = taps.map((tap) => tap / ((at(1000).amplitude * taps.length) / 2));
  const pointAt = (hz: number) => ({
    gainDb: db(at(hz).amplitude),
    ...(withPhase && { phaseDeg: at(hz).phaseDeg - 90 }),
  });
  const { left } = rigWithResponse(pointAt);
  const rig = parsedRig({
    left: { ...left, response: [{ frequencyHz: 1, ...pointAt(1) }, ...left.response] },
  });
  const atEar = (samples: Float64Array) =>
    samples.map((_, n) => impulse.reduce((total, tap, lag) => total + tap * (samples[n - lag] ?? 0), 0));
  return { rig, atEar };
}

describe('a click', () => {
  it.each([
    [22_050, 2],
    [44_100, 4],
    [48_000, 5],
    [96_000, 10],
  ])('is a pulse of whole frames from frame 0, at %d Hz', (sampleRateHz, widthFrames) => {
    const { left, right } = render(click(), { sampleRateHz, rig: parsedRig() });
    // A sine of 80 dB SPL has the amplitude 0.1, and so measures 0.2 from peak to peak.
    expect(
      largestDifference(
        left,
        left.map((_, frame) => (frame < widthFrames ? 0.2 : 0)),
      ),
    ).toBeLessThan(1e-12);
    expect(db(right[0] / left[0])).toBeCloseTo(-6, 9);
    expect(realised(click(), sampleRateHz).widthUs).toBeCloseTo((1e6 * widthFrames) / sampleRateHz, 6);
  });

  it.each(RATES_HZ)('keeps the exact rate of a train to the end of ten minutes, at %d Hz', (sampleRateHz) => {
    const synthesizer = synthesizerOf([click({ rateHz: 11.1, durationMs: 600_000 })], sampleRateHz);
    const lastSecond = read(
      presentStimulus(synthesizer, 'it', null).card.left,
      599 * sampleRateHz,
      sampleRateHz,
    );
    const onsetsS = bursts(lastSecond).map(({ start }) => 599 + start / sampleRateHz);
    const wantedS = Array.from({ length: 11 }, (_, i) => (6649 + i) / 11.1);
    expect(largestDifference(onsetsS, wantedS)).toBeLessThan(0.5001 / sampleRateHz);
  });

  it('has the harmonics of a pulse train, and its RMS level', () => {
    const { left } = render(steady({ kind: 'click', rateHz: 100, widthUs: 250 }));
    expect(levelDbFs(left)).toBeCloseTo(0, 9);
    const height = Math.sqrt(480 / 12 / 2);
    for (const n of [1, 20, 40, 60]) {
      const wanted =
        (2 * height * Math.abs(Math.sin((Math.PI * n * 12) / 480) / Math.sin((Math.PI * n) / 480))) / 480;
      expect(component(left, 100 * n, 48_000).amplitude).toBeCloseTo(wanted, 9);
    }
  });

  it('takes an ITD of part of a sample, with the same spectrum in both ears', () => {
    const { left, right } = render(click({ itdUs: 30 }));
    for (const hz of [250, 1000, 4000]) {
      expect(1000 * (groupDelayMs(left, hz, 48_000) - groupDelayMs(right, hz, 48_000))).toBeCloseTo(
        30,
        hz > 1000 ? -0.1 : 1,
      );
      const [lagging, leading] = [left, right].map((samples) => component(samples, hz, 48_000).amplitude);
      expect(db(lagging / leading)).toBeCloseTo(0, 3);
    }
  });

  it.each([
    ['one click, on a response with no phase', {}, [1, -0.5, 0.2], false],
    ['a train, on a response with no phase', { rateHz: 5, durationMs: 450 }, [1, 0.4], false],
    ['one click, on a headphone that inverts', {}, [-1, 0.5], true],
  ])('arrives as a rectangular pulse: %s', (_, fields, taps, withPhase) => {
    const { rig, atEar } = headphone(taps, withPhase);
    const wanted = render(click(fields), { rig: parsedRig() }).left;
    expect(largestDifference(atEar(render(click(fields), { rig }).left), wanted)).toBeLessThan(0.2 * 1e-3);
    expect(warningsOf(click(fields), rig)).toEqual([]);
  });

  it('is corrected in gain alone, and says so, if its phase would need sound before it', () => {
    const { rig, atEar } = headphone([0.4, 1], true);
    const inDbSpl = click({ levelUnit: 'spl', levelDb: 60 });
    const heard = atEar(render(inDbSpl, { rig }).left);
    const wanted = render(inDbSpl, { rig: parsedRig() }).left;
    for (const hz of [500, 4000, 14_000]) {
      expect(
        db(component(heard, hz, 48_000).amplitude / component(wanted, hz, 48_000).amplitude),
      ).toBeCloseTo(0, 2);
    }
    expect(warningsOf(click(), rig)).toEqual([
      expect.stringMatching(/left ear’s phase.*only its gain is corrected/),
    ]);
  });

  it('is refused, with a duration that is enough, if its correction rings past its end', () => {
    const { rig } = headphone([1, -0.8], false);
    const { message } = problemIn(() => render(click({ durationMs: 0.15 }), { rig }));
    const durationMs = Number(/Use ([\d.]+) ms or more/.exec(message)[1]);
    expect(render(click({ durationMs }), { rig }).left.length).toBeGreaterThan(15);
  });

  it('is refused, with remedies that work, on a response that covers only the usual range', () => {
    const rig = rigWithResponse(() => ({ gainDb: 0 }), [100, 16_000]);
    expect(problemIn(() => render(click(), { rig })).message).toMatch(
      /100–16000 Hz.*outside.*no response.*cochlear chirp with k = 0/,
    );
    const pulse = chirp({
      trajectory: 'cochlear',
      k: 0,
      lowHz: 100,
      highHz: 16_000,
      levelUnit: 'pe-spl',
      levelDb: 80,
    });
    expect(largest(render(pulse, { rig }).left)).toBeGreaterThan(0.1);
  });

  it.each([
    [{ widthUs: 10 }, /less than half a sample/],
    [{ rateHz: 10_000 }, /would overlap/],
    [{ rampMs: 1 }, /would remove a single click/],
    [{ durationMs: 0.05 }, /wider than the duration/],
  ])('is refused with %j', (fields, message) =>
    expect(problemIn(() => render(click(fields))).message).toMatch(message),
  );

  it.each([
    [{ rateHz: 10 }, /20 ms holds only one click/],
    [{ widthUs: 30 }, /20.83 µs wide, not 30/],
    [{ levelUnit: 'spl' }, /the click itself is 22.8 dB above it/],
  ])('gets a warning with %j', (fields, message) =>
    expect(warningsOf(click(fields))).toEqual([expect.stringMatching(message)]),
  );
});

describe('a chirp', () => {
  const FREQUENCIES = {
    linear: (share: number) => 350 + (8000 - 350) * share,
    exponential: (share: number) => 350 * (8000 / 350) ** share,
  };
  it.each(RATES_HZ.flatMap((rateHz) => Object.keys(FREQUENCIES).map((name) => [name, rateHz])))(
    'follows its %s path, at %d Hz',
    (trajectory, sampleRateHz) => {
      const { left } = render(chirp({ trajectory }), { sampleRateHz });
      let cycles = 0;
      const wanted = left.map((_, frame) => {
        const sample = Math.sin(2 * Math.PI * cycles);
        cycles += FREQUENCIES[trajectory]((frame + 0.5) / left.length) / sampleRateHz;
        return sample;
      });
      expect(largestDifference(left, wanted)).toBeLessThan(2e-4);
      expect(render(chirp({ trajectory, direction: 'falling' }), { sampleRateHz }).left).toEqual(
        left.toReversed(),
      );
    },
  );

  it.each(RATES_HZ)('has a flat spectrum and the cochlear delay, at %d Hz', (sampleRateHz) => {
    for (const [k, d] of [
      [0.092, 0.4356],
      [4, 1],
    ]) {
      const stimulus = chirp({ trajectory: 'cochlear', k, d });
      const { left } = render(stimulus, { sampleRateHz });
      const { sweepStartMs, sweepEndMs } = realised(stimulus, sampleRateHz);
      expect(sweepEndMs - sweepStartMs).toBeCloseTo(1000 * k * (350 ** -d - 8000 ** -d), 6);
      expect(levelDbFs(left)).toBeCloseTo(0, 9);
      for (const hz of [700, 1000, 3000, 7000]) {
        const amplitudeOf = (at: number) => component(left, at, sampleRateHz).amplitude;
        expect(Math.abs(db(amplitudeOf(hz) / amplitudeOf(2000)))).toBeLessThan(0.1);
        const wantedMs = sweepStartMs + 1000 * k * (350 ** -d - hz ** -d);
        expect(Math.abs(groupDelayMs(left, hz, sampleRateHz) - wantedMs)).toBeLessThan(0.1);
      }
    }
  });

  it('reports the times of a falling cochlear sweep', () => {
    const stimulus = chirp({ trajectory: 'cochlear', direction: 'falling' });
    const wantedMs = realised(stimulus).sweepStartMs + 92 * (4000 ** -0.4356 - 8000 ** -0.4356);
    expect(groupDelayMs(render(stimulus).left, 4000, 48_000)).toBeCloseTo(wantedMs, 2);
  });

  it.each([{ trajectory: 'cochlear' }, { rampMs: 10 }])(
    'arrives as designed behind a headphone: %j',
    (fields) => {
      const { rig, atEar } = headphone([0.4, 1], true);
      const wanted = render(chirp(fields)).left;
      expect(largestDifference(atEar(render(chirp(fields), { rig }).left), wanted)).toBeLessThan(
        0.01 * largest(wanted),
      );
    },
  );

  it.each([
    [{ highHz: 24_000 }, /Nyquist/],
    [{ trajectory: 'cochlear', durationMs: 5 }, /takes 5.34 ms. Use a duration of 5.4 ms or more/],
    [{ trajectory: 'cochlear', rampMs: 20 }, /ramps would cut into the sweep/],
    [{ trajectory: 'cochlear', k: 92 }, /is in seconds/],
  ])('is refused with %j', (fields, message) =>
    expect(problemIn(() => render(chirp(fields))).message).toMatch(message),
  );

  it('says that k has no effect on another trajectory', () =>
    expect(warningsOf(chirp({ k: 0.1 }))).toEqual([
      'k = 0.1 has no effect, since the trajectory is linear.',
    ]));
});
