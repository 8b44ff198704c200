import { describe, expect, it } from 'vitest';
import {
  analyseCalibrator,
  analyseRecording,
  requireLowNoise,
  requireLinear,
} from '../../main/calibration/measuring/measurement';
import { curveOf } from '../../main/calibration/response';
import { calibrateEar, reviseRig } from '../../main/calibration/rig/rig-changes';
import { makeProbe } from '../../main/calibration/measuring/signals';
import { storableResponse } from '../../main/calibration/rig/storable-response';
import { seededRandom } from '../../shared/util/random';
import { calibrationAgeDays } from '../../shared/model/rigs/rig';
import { largest, levelDbFs } from '../support/signal';
import { parsedRig } from '../support/sounds';

const probeAt = (levelDb: number) => makeProbe(8000, 200, 3000, levelDb);

/** The probe as a plain sum of sines, late by 123 frames, on a clock that may run off. */
function recordingOf(
  { harmonics, periodFrames }: ReturnType<typeof probeAt>,
  chain = (sample: number) => sample / 2,
  clock = 1,
) {
  return Float32Array.from({ length: 28 * periodFrames }, (_, frame) =>
    chain(
      harmonics.amplitudes.reduce(
        (total, amplitude, i) =>
          total +
          amplitude *
            Math.sin(
              (2 * Math.PI * (harmonics.first + i) * (frame * clock - 123)) / periodFrames +
                harmonics.phasesRad[i],
            ),
        0,
      ),
    ),
  );
}

describe('a measurement', () => {
  const probe = probeAt(-20);
  const clean = recordingOf(probe);

  it('uses a probe of the asked level with a low crest factor', () => {
    expect(levelDbFs(clean)).toBeCloseTo(-26.02, 2);
    expect(20 * Math.log10(largest(clean)) - levelDbFs(clean) + 3.01).toBeLessThan(7);
  });

  it('removes the bulk delay and the microphone’s own response', () => {
    const microphone = curveOf([100, 4000].map((frequencyHz) => ({ frequencyHz, gainDb: 2, phaseDeg: 10 })));
    for (const { gainDb, phaseDeg } of analyseRecording(clean, probe, microphone)) {
      expect(gainDb).toBeCloseTo(-8.0206, 3);
      expect(phaseDeg).toBeCloseTo(-10, 2);
    }
  });

  it('follows a microphone whose clock is 100 ppm off', () => {
    const points = analyseRecording(recordingOf(probe, undefined, 1.0001), probe);
    expect(largest(points.map(({ gainDb }) => gainDb + 6.0206))).toBeLessThan(0.05);
  });

  it('rejects a clipped, a silent and a noisy recording, each with its reason', () => {
    const random = seededRandom(1);
    expect(() =>
      analyseRecording(
        clean.map((sample) => Math.max(-1, Math.min(1, 40 * sample))),
        probe,
      ),
    ).toThrow(/clipped/);
    expect(() =>
      analyseRecording(
        clean.map(() => 0),
        probe,
      ),
    ).toThrow(/silent/);
    expect(() =>
      requireLowNoise(
        analyseRecording(
          clean.map((sample) => sample + 0.3 * (random() - 0.5)),
          probe,
        ),
      ),
    ).toThrow(/too noisy/);
  });

  it('finds a chain that compresses, by measuring at two levels', () => {
    const [louder, quieter] = [probe, probeAt(-30)].map((each) =>
      analyseRecording(
        recordingOf(each, (sample) => Math.tanh(10 * sample) / 10),
        each,
      ),
    );
    expect(() => requireLinear(louder, quieter)).toThrow(/not linear/);
  });

  it('reads a calibrator’s tone, and rejects noise', () => {
    const random = seededRandom(2);
    const found = analyseCalibrator(
      Float32Array.from({ length: 96_000 }, (_, i) => 0.05 * Math.sin((2 * Math.PI * 1001.3 * i) / 48_000)),
      48_000,
    );
    expect([found.levelDbFs.toFixed(2), Math.round(found.frequencyHz)]).toEqual(['-26.02', 1001]);
    expect(() =>
      analyseCalibrator(
        Float32Array.from({ length: 96_000 }, () => random() - 0.5),
        48_000,
      ),
    ).toThrow(/too noisy/);
  });
});

describe('changes to a rig', () => {
  const now = new Date('2026-03-01T09:00:00Z');
  const rig = parsedRig({ sampleRateHz: 48_000 });
  const revised = (change: object, confirmed = false) => reviseRig(rig, change, confirmed, now);

  it('raises a ceiling only with consent, and logs it', () => {
    expect(() => revised({ peakCeilingDbSpl: 120 })).toThrow(/must be confirmed/);
    expect(revised({ ceilingDbSpl: 80 }).ceilingDbSpl).toBe(80);
    expect(revised({ ceilingDbSpl: 95 }, true).history).toEqual([
      { at: '2026-03-01T09:00:00.000Z', event: 'Ceiling changed from 90 to 95 dB SPL.' },
    ]);
  });

  it('clears the calibration that a change voids, and no other', () => {
    expect(revised({ leftChannel: 3 })).toMatchObject({
      left: { channel: 3 },
      right: { fullScaleDbSpl: 106 },
    });
    expect(revised({ leftChannel: 3 }).left.fullScaleDbSpl).toBeUndefined();
    expect(revised({ device: { hostApi: 'ALSA', name: 'other' } }).right).toEqual({ channel: 2 });
    expect(revised({ notes: 'new pads' }).left.fullScaleDbSpl).toBe(100);
  });

  it('dates a calibration', () => {
    const calibrated = calibrateEar(
      rig,
      'left',
      { method: 'meter', level: { fullScaleDbSpl: 104, calibrationDbFs: -30 } },
      now,
    );
    expect(calibrationAgeDays(calibrated, new Date('2026-06-09T10:00:00Z'))).toBe(100);
  });

  it('stores an imported curve from its reference, without its bulk delay', () => {
    const wrapped = (deg: number) => deg - 360 * Math.round(deg / 360);
    const points = Array.from({ length: 100 }, (_, i) => ({
      frequencyHz: 100 * i,
      gainDb: 80 + i / 10,
      phaseDeg: wrapped(25 - 72 * i),
    }));
    const { response, referenceDb } = storableResponse(points, 1000, 'remove delay');
    expect([referenceDb, response[0], response.at(-1)]).toEqual([
      81,
      { frequencyHz: 100, gainDb: -0.9, phaseDeg: 25 },
      { frequencyHz: 9900, gainDb: 8.9, phaseDeg: 25 },
    ]);
  });
});
