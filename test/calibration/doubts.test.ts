import { describe, expect, it } from 'vitest';
import { doubtsAboutChange, lossesOfChange } from '../../main/calibration/rig/calibration-doubts';
import { requireSensitivityValid } from '../../main/calibration/rig/microphone-changes';
import { calibrateEar, reviseRig } from '../../main/calibration/rig/rig-changes';
import { triggerWarning } from '../../shared/model/rigs/devices';
import { isCalibrated } from '../../shared/model/rigs/rig';
import { tone } from '../support/project';
import { checked } from '../support/rehearsals';
import { checkedSound, parsedRig, problemIn } from '../support/sounds';

const NOW = new Date(2026, 5, 10, 12);
const hoursAgo = (hours: number) => new Date(NOW.getTime() - hours * 3600_000).toISOString();
const ears = (left?: number, right?: number, leftFields: object = {}) => ({
  sampleRateHz: 48_000,
  left: { channel: 1, fullScaleDbSpl: left, ...leftFields },
  right: { channel: 2, fullScaleDbSpl: right },
});
const calibrated = (rig, ear, fullScaleDbSpl: number, now = NOW) =>
  calibrateEar(rig, ear, { method: 'meter', level: { fullScaleDbSpl, calibrationDbFs: -30 } }, now);
const microphone = (fields: object = {}) => ({
  device: { hostApi: 'ALSA', name: 'mic' },
  channel: 1,
  ...fields,
});
const curve = (...gainsDb: number[]) => gainsDb.map((gainDb, i) => ({ frequencyHz: 250 * 4 ** i, gainDb }));

describe('a new number', () => {
  it.each([
    [undefined, undefined, 104, null],
    [104, 104, 101.1, null],
    [104, undefined, 100.9, /would give 70.9 dB SPL.*Last time it gave 74 dB SPL.* 3.1 dB louder/],
    [undefined, 104, 77, /would give 47 dB SPL.*right ear gives 74 dB SPL.* 27 dB louder/],
    [undefined, undefined, 77, /usually give from 55 dB SPL to 105 dB SPL.* at least 8 dB louder/],
    [undefined, undefined, 140, /at least 5 dB softer/],
    [77, 78, 77.5, null],
  ])('for an ear that had %s, beside one of %s, is judged at %d', (last, other, fullScaleDbSpl, message) => {
    const old = parsedRig(ears(last, other));
    const doubts = doubtsAboutChange(old, calibrated(old, 'left', fullScaleDbSpl)).join(' ');
    expect(doubts).toMatch(message ?? /^$/);
  });

  it.each([
    [undefined, curve(2, 0, -9), null],
    [undefined, curve(2, 0, -18), /Near 4000 Hz .* -18 dB.*flat response has 0 dB.* 18 dB louder/],
    [curve(2, 0, -9), curve(5, 3, -4), null],
    [curve(2, 0, -9), curve(6, 0, -9), /Near 250 Hz .*last response has 2 dB.* 4 dB softer/],
  ])('for a response is compared with the last, or with a flat one: case %#', (last, response, message) => {
    const [old, rig] = [last, response].map((each) => parsedRig(ears(100, 100, { response: each })));
    expect(doubtsAboutChange(old, rig).join(' ')).toMatch(message ?? /^$/);
  });

  it('for a first sensitivity is doubted if it has the wrong sign', () => {
    const withSensitivity = (dbFs: number) =>
      parsedRig({ microphone: microphone({ fullScaleDbSpl: 94 - dbFs }) });
    expect(doubtsAboutChange(parsedRig(), withSensitivity(-20))).toEqual([]);
    expect(doubtsAboutChange(parsedRig(), withSensitivity(20)).join(' ')).toMatch(
      /give 20 dBFS.* 21 dB louder/,
    );
  });
});

it('a change of rate loses a response that has no level, and logs that', () => {
  const old = parsedRig(ears(undefined, undefined, { response: curve(2, 0, -9) }));
  const rig = reviseRig(old, { sampleRateHz: 96_000 }, false, NOW);
  expect([lossesOfChange(old, rig), rig.history.length]).toEqual([['the left ear’s response'], 1]);
});

it('a large change of one ear puts the other in doubt, until that is calibrated too', () => {
  const old = parsedRig(ears(100, 100));
  expect(isCalibrated(calibrated(old, 'left', 102))).toBe(true);
  const half = calibrated(old, 'left', 110);
  expect([isCalibrated(half), half.right.doubt?.kind]).toEqual([false, 'unchecked']);
  expect(isCalibrated(calibrated(half, 'right', 110, new Date(NOW.getTime() + 60_000)))).toBe(true);
});

describe('an ear in doubt', () => {
  const later = (minutes: number) => new Date(NOW.getTime() + minutes * 60_000);
  const failed = { kind: 'failed', at: hoursAgo(1), reason: 'It FAILED.' };

  it('puts the changed ear in doubt if it turns out not to have changed itself', () => {
    const half = calibrated(parsedRig(ears(100, 100)), 'left', 90);
    const both = calibrated(half, 'right', 100, later(1));
    expect(both.left.doubt?.reason).toMatch(
      /left ear’s level has changed by -10 dB and the right ear’s by 0/,
    );
    expect(isCalibrated(calibrated(both, 'left', 100, later(2)))).toBe(true);
    const corrected = calibrated(half, 'left', 100, later(1));
    expect(isCalibrated(calibrated(corrected, 'right', 100, later(2)))).toBe(true);
  });

  it('stays so when its level comes from a file', () => {
    const level = { fullScaleDbSpl: 100, calibrationDbFs: -20 };
    const old = parsedRig(ears(100, 100, { doubt: failed }));
    expect(calibrateEar(old, 'left', { method: 'file', level, isFromFile: true }, NOW).left.doubt).toEqual(
      failed,
    );
  });

  it('is each ear after a change of the trigger’s channel, but only behind a mixer', () => {
    const withTrigger = (fields: object) =>
      reviseRig(
        parsedRig({ ...ears(100, 100), ...fields }),
        { trigger: { channel: 8, amplitude: 0.5 } },
        false,
        NOW,
      );
    const { left, right } = withTrigger({});
    expect([left.doubt?.kind, right.doubt?.kind]).toEqual(['unchecked', 'unchecked']);
    expect(isCalibrated(withTrigger({ device: { hostApi: 'ALSA', name: 'Card (hw:1,0)' } }))).toBe(true);
  });
});

it.each([
  [undefined, 7.5, null],
  [undefined, 75, /0 dB HL would be 75 dB SPL.* at least 40 dB louder/],
  [7.5, 10, null],
  [7.5, 17.5, /It was 7.5.* 10 dB louder/],
])('a threshold for dB HL that was %s is judged at %d', (last, levelDbSpl, message) => {
  const [old, rig] = [last, levelDbSpl].map((each) =>
    parsedRig({ referenceThresholds: each && [{ frequencyHz: 1000, levelDbSpl: each }] }),
  );
  expect(doubtsAboutChange(old, rig).join(' ')).toMatch(message ?? /^$/);
});

describe('a microphone’s sensitivity', () => {
  const volume = { levelDb: -6, muted: false };
  const verdict = (fields: object, inputVolume = null, confirmed = false) => {
    const rig = parsedRig({ microphone: microphone({ fullScaleDbSpl: 120, ...fields }) });
    return requireSensitivityValid(rig, 'right', inputVolume, confirmed, NOW);
  };

  it('holds on its day, needs a yes later, and gets a warning if it has no date', () => {
    expect(verdict({ calibratedAt: hoursAgo(11) })).toBeNull();
    expect(problemIn(() => verdict({ calibratedAt: hoursAgo(13) })).confirmation).toBeDefined();
    expect(verdict({ calibratedAt: hoursAgo(13) }, null, true)).toBeNull();
    expect(verdict({})).toMatch(/has no date/);
  });

  it('holds on any day at its Windows volume, and at no other', () => {
    const stored = { calibratedAt: hoursAgo(500), windowsVolume: volume };
    expect(verdict(stored, volume)).toBeNull();
    expect(() => verdict(stored, { ...volume, levelDb: -16 }, true)).toThrow(/is -16 dB.* found at -6 dB/);
  });
});

describe('the ceilings', () => {
  const at = (levelDb: number, ear: string) => tone({ levelDb, levelUnit: 'fs', ear });

  it('judge an uncalibrated ear by the other one', async () => {
    const rig = parsedRig(ears(135));
    await expect(checkedSound(at(-40, 'right'), rig)).rejects.toThrow(
      /95 dB SPL in the right ear if that is like the left/,
    );
    await checkedSound(at(-45, 'right'), rig);
  });

  it('allow for what a failed check has found, and the rig plays as an uncalibrated one', async () => {
    const doubt = { kind: 'failed', at: hoursAgo(1), reason: 'It FAILED.', louderDb: 20 };
    const rig = parsedRig(ears(115, 115, { doubt }));
    await expect(checkedSound(tone(), rig)).rejects.toThrow(/needs a calibrated rig. It FAILED/);
    await expect(checkedSound(at(-40, 'right'), rig)).rejects.toThrow(/95 dB SPL/);
    await checkedSound(at(-45, 'right'), rig);
  });
});

describe('a trigger behind a mixer', () => {
  const trigger = { channel: 3, amplitude: 0.5 };

  it('gets a warning until the user has confirmed it for these channels', () => {
    const confirmed = reviseRig(
      parsedRig({ trigger }),
      { trigger: { ...trigger, headphonesSilent: true } },
      false,
      NOW,
    );
    const moved = reviseRig(confirmed, { trigger: { ...confirmed.trigger, channel: 4 } }, false, NOW);
    const direct = parsedRig({ trigger, device: { hostApi: 'ALSA', name: 'Card (hw:1,0)' } });
    expect([parsedRig({ trigger }), confirmed, moved, direct].map(triggerWarning)).toEqual([
      expect.stringContaining('channel 3'),
      null,
      expect.stringContaining('channel 4'),
      null,
    ]);
  });

  it('is warned of before a run that sends pulses', async () => {
    const warningsWith = async (fields: object) =>
      (await checked(fields, undefined, parsedRig({ trigger }))).warnings;
    expect([await warningsWith({ trigger: true }), await warningsWith({})]).toEqual([
      expect.stringContaining('mixer'),
      '',
    ]);
  });
});
