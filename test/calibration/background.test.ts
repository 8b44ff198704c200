import { describe, expect, it } from 'vitest';
import { checkBackground } from '../../main/calibration/background';
import { CheckedSound } from '../../main/calibration/check/checked-sound';
import { uncorrected } from '../../main/calibration/presentation';
import { levelsTogether } from '../../main/calibration/check/safety';
import { signalFromSamples } from '../../main/dsp/signal';
import { Synthesizer } from '../../main/synthesis/synthesizer';
import { tone } from '../support/project';
import { correlationOf, largestDifference, largestStep, levelDbFs } from '../support/signal';
import { parsedRig, parsedSession, render, rigWithResponse } from '../support/sounds';

const RATE_HZ = 48_000;
const AMPLITUDE = 10 ** (-30 / 20);
const fadeIn = (frame: number, rampFrames = 480) =>
  Math.sin((Math.PI / 2) * Math.min(1, Math.max(0, frame) / rampFrames)) ** 2;
const sine = (hz: number, frame: number) => Math.sin((2 * Math.PI * hz * frame) / RATE_HZ);
const samplesBy = (frames: number, at: (frame: number) => number) =>
  Float64Array.from({ length: frames }, (_, frame) => at(frame));

function check(stimuli, { rig = parsedRig(), wav = new Float64Array(0) } = {}) {
  const file = { sampleRateHz: RATE_HZ, channels: [signalFromSamples(wav)] };
  const synthesizer = new Synthesizer(parsedSession(stimuli, { sampleRateHz: RATE_HZ }), () => file);
  return checkBackground(synthesizer, stimuli.at(-1).name, { rig, purpose: 'listening' });
}

function leftOf(sound, frames: number) {
  const left: number[] = [];
  for (const { stereo } of sound.blocks()) {
    for (let i = 0; i < stereo.length; i += 2) left.push(stereo[i]);
    if (left.length >= frames) break;
  }
  return left.slice(0, frames);
}

describe('a background', () => {
  const file = { name: 'file', kind: 'file', path: 'a.wav', levelDb: 70 };
  const noise = { name: 'noise', kind: 'noise', durationMs: 100, levelDb: 70 };

  it('continues each layer of a mix from its own onset and ramp', async () => {
    const sound = await check([
      tone({ name: 'a', frequencyHz: 203, durationMs: 101, rampMs: 0 }),
      tone({ name: 'b', frequencyHz: 317, durationMs: 77, rampMs: 30 }),
      { name: 'mix', kind: 'mix', parts: [{ stimulus: 'a' }, { stimulus: 'b', onsetMs: 50 }] },
    ]);
    const wanted = samplesBy(
      RATE_HZ,
      (n) => AMPLITUDE * (fadeIn(n) * sine(203, n) + fadeIn(n - 2400, 1440) * sine(317, n - 2400)),
    );
    expect(sound.frames).toBe(Infinity);
    expect(largestDifference(leftOf(sound, RATE_HZ), wanted)).toBeLessThan(1e-8);
  });

  it.each([100, 20_000])('repeats a noise of %d ms after 2^19 frames, with no seam', async (durationMs) => {
    const period = 2 ** 19;
    const sound = await check([{ ...noise, spectrum: 'band', lowHz: 100, highHz: 200, durationMs }]);
    const left = leftOf(sound, period + 50_000);
    const early = left.slice(1000, 50_000);
    expect(largestDifference(left.slice(period + 1000), early)).toBe(0);
    for (const lag of [2 ** 16, 2 ** 17, 2 ** 18]) {
      expect(Math.abs(correlationOf(early, left.slice(lag + 1000, lag + 50_000)))).toBeLessThan(0.3);
    }
    expect(levelDbFs(left.slice(1000, period + 1000))).toBeCloseTo(-30, 3);
    // Bernstein's inequality limits the slope of a signal with no frequency above 200 Hz.
    const peak = 10 ** (sound.levels.left.peakDbFs / 20);
    expect(largestStep(left)).toBeLessThan((peak * 2 * Math.PI * 200) / RATE_HZ);
  });

  it('repeats a file with an equal-power crossfade of 50 ms', async () => {
    const wav = samplesBy(9600, (n) => sine(205, n));
    const wanted = samplesBy(RATE_HZ, (n) => {
      const at = n % 7200;
      if (n < 7200 || at >= 2400) return AMPLITUDE * fadeIn(n) * wav[at];
      const angleRad = (Math.PI * (at + 0.5)) / 4800;
      return AMPLITUDE * (Math.sin(angleRad) * wav[at] + Math.cos(angleRad) * wav[7200 + at]);
    });
    expect(largestDifference(leftOf(await check([file], { wav }), RATE_HZ), wanted)).toBeLessThan(1e-8);
  });

  it('corrects and modulates a file with no seam', async () => {
    const wav = samplesBy(9600, (n) => sine(205, n + 60));
    const rig = rigWithResponse((hz) => ({ gainDb: -hz / 4000 }));
    const sound = await check([{ ...file, amRateHz: 3, amDepth: 0.5 }], { wav, rig });
    const peak = 10 ** (sound.levels.left.cardPeakDbFs / 20);
    expect(largestStep(leftOf(sound, RATE_HZ))).toBeLessThan((1.1 * peak * 2 * Math.PI * 205) / RATE_HZ);
  });

  it.each([
    [{ kind: 'chirp', lowHz: 200, highHz: 2000, rampMs: 20 }, 0],
    [{ kind: 'click' }, 480],
  ])('repeats %o whole', async (fields, addedRampFrames) => {
    const stimulus = { name: 'it', durationMs: 100, levelDb: 50, ...fields };
    const pass = render(stimulus, { rig: parsedRig() }).left;
    const wanted = samplesBy(20_000, (n) => pass[n % 4800] * (n < addedRampFrames ? fadeIn(n) : 1));
    expect(largestDifference(leftOf(await check([stimulus]), 20_000), wanted)).toBeLessThan(1e-8);
  });

  it('measures the loudest part of a slow modulation', async () => {
    const sound = await check([tone({ durationMs: 100, amRateHz: 0.1, amDepth: 1, amPhaseDeg: 180 })]);
    expect(sound.levels.left.peakDbFs).toBeCloseTo(-30 + 20 * Math.log10(2 / Math.sqrt(1.5)), 3);
  });

  it.each([
    [tone({ levelDb: 120 }), /Too loud/],
    [file, /100 ms or more/],
    [{ ...noise, levelUnit: 'pe-spl' }, /dB peSPL/],
  ])('refuses %o by name', async (stimulus, message) => {
    const error = await check([stimulus], { wav: samplesBy(4000, (n) => sine(200, n)) }).catch((e) => e);
    expect(error.problem).toMatchObject({ stimulus: stimulus.name, message: expect.stringMatching(message) });
  });
});

describe('the levels of two sounds together', () => {
  const ear = (db: number) => ({
    loudestDbFs: db,
    peakDbFs: db + 1,
    cardLoudestDbFs: db + 2,
    cardPeakDbFs: db + 3,
  });

  it('add as amplitudes, and silence adds nothing', () => {
    const silent = ear(-Infinity);
    const sum = levelsTogether({ left: ear(-20), right: silent }, { left: ear(-20), right: ear(-40) });
    for (const key of Object.keys(silent)) {
      expect(sum.left[key]).toBeCloseTo(ear(-20)[key] + 6.0206, 4);
      expect(sum.right[key]).toBeCloseTo(ear(-40)[key], 9);
    }
    expect(levelsTogether({ left: silent, right: silent }, { left: silent, right: silent }).left).toEqual(
      silent,
    );
  });
});

describe('a background that is allowed a trial', () => {
  it('is refused at the first block whose sum with that trial would be too loud', async () => {
    const rig = parsedRig();
    const sine = (amplitudeAt: (frame: number) => number, frames: number) => {
      const fill = (out: Float64Array, start: number) =>
        out.forEach((_, i) => (out[i] = amplitudeAt(start + i) * Math.sin((start + i) / 8)));
      const ear = { left: { frames, fill }, right: { frames, fill: (out: Float64Array) => out.fill(0) } };
      return CheckedSound.check(uncorrected(ear, frames, 48_000), {
        rig,
        purpose: 'listening',
        aheadFrames: 48_000,
      });
    };
    // The ceiling is an amplitude of 0.316. The background alone stays under it.
    const background = await sine((frame) => (frame < 5 * 16_384 ? 0.1 : 0.25), Infinity);
    const trial = await sine(() => 0.2, 4800);
    background.allowTrial(trial);
    const blocks = background.blocks();
    for (let i = 0; i < 5; i++) blocks.next();
    expect(() => blocks.next()).toThrow(/background.*Too loud/);
    expect(() => background.allowTrial(trial)).toThrow(/Too loud/);
  });
});
