import { changedSettings, type RigChange } from '../../shared/api/calibration';
import { describeDevice, sameDevice } from '../../shared/model/devices';
import { hasCalibration, type Device, type DeviceId, type Rig } from '../../shared/model/rig';
import { call } from '../api';
import { confirmed } from '../state/prompts';

const VOIDING: (keyof RigChange)[] = [
  'device',
  'exclusive',
  'sampleRateHz',
  'referenceHz',
  'leftChannel',
  'rightChannel',
];

/** Saves a change to the rig, after asking where it clears a calibration. */
export async function revise(rig: Rig, change: RigChange, raiseConfirmed: boolean = false): Promise<void> {
  const old = { exclusive: false, ...changedSettings(rig, {}) };
  const voids = hasCalibration(rig) && VOIDING.some((field) => field in change && old[field] !== undefined);
  const detail =
    'A calibration holds for one card, mode, channel, sample rate and reference frequency. To keep it, add another rig.';
  if (voids && !(await confirmed('This clears the calibration. Go on?', detail, 'Change and clear'))) return;
  await call('rig.revise', { change, raiseConfirmed });
}

export function idOf({ hostApi, name }: DeviceId): DeviceId {
  return { hostApi, name };
}

/** A menu of devices, in which the stored one stays even while it is unplugged. */
export function deviceMenu(
  devices: Device[],
  stored: DeviceId | undefined,
): { value: DeviceId | undefined; choices: [DeviceId, string][] } {
  const choices = devices.map((device): [DeviceId, string] => [device, describeDevice(device)]);
  const value = stored && devices.find((device) => sameDevice(device, stored));
  if (value || !stored) return { value, choices };
  return { value: stored, choices: [[stored, `${describeDevice(stored)}, not found`], ...choices] };
}
