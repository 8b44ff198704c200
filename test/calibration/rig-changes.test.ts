import { describe, expect, it } from 'vitest';
import { reviseRig, parseRig } from '../../main/calibration/rig/rig-changes';
import { rigOf } from '../support/project';

const WASAPI = { hostApi: 'Windows WASAPI', name: 'Speakers' };
const windowsVolume = { levelDb: -10, muted: false };
const exclusiveRig = parseRig(rigOf({ device: WASAPI, exclusive: true, windowsVolume }));
const revise = (rig, change) => reviseRig(rig, change, false, new Date());

describe('the settings of a rig on Windows', () => {
  it('clears the calibration and its volume with a change of mode, and logs what they were', () => {
    const rig = revise(exclusiveRig, { exclusive: false });
    expect([rig.left, rig.right, rig.windowsVolume]).toEqual([{ channel: 1 }, { channel: 2 }, undefined]);
    expect(rig.history[0].event).toMatch(/100 dB SPL at full scale.*Windows volume of .10 dB/);
  });

  it('keeps the mode and the volume through other changes, and while one ear stays calibrated', () => {
    expect(revise(exclusiveRig, { notes: 'x' })).toEqual({ ...exclusiveRig, notes: 'x' });
    expect(revise(exclusiveRig, { leftChannel: 3 })).toMatchObject({ exclusive: true, windowsVolume });
  });

  it('becomes exclusive on moving to WASAPI, and drops the mode on moving away', () => {
    const onMme = revise(exclusiveRig, { device: { ...WASAPI, hostApi: 'MME' } });
    expect([onMme.exclusive, onMme.bufferMs]).toEqual([undefined, 50]);
    expect(revise(onMme, { device: WASAPI }).exclusive).toBe(true);
    expect(revise(onMme, { device: WASAPI, exclusive: false }).exclusive).toBe(false);
  });

  it.each([
    [{ exclusive: true }, /exclusive needs a card under Windows WASAPI/],
    [{ cardBits: 24 }, /cardBits has no effect under ALSA/],
    [{ windowsVolume }, /windowsVolume has no effect under ALSA/],
  ])('refuses %j where it would have no effect', (fields, message) => {
    expect(() => parseRig(rigOf(fields))).toThrow(message);
  });
});
