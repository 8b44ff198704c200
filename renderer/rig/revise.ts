import { changedSettings, type RigChange } from '../../shared/api/calibration';
import { describeDevice, sameDevice } from '../../shared/model/devices';
import { isAnyEarCalibrated, type Device, type DeviceId, type Rig } from '../../shared/model/rig';
import { call } from '../api';
import { confirmed } from '../state/prompts';

const CALIBRATION_DEPENDS_ON: (keyof RigChange)[] = [
  'device',
  'exclusive',
  'sampleRateHz',
  'referenceHz',
  'leftChannel',
  'rightChannel',
];

/**
 * Saves a change to the rig. If the change would clear the calibration, it asks first, and does nothing if
 * the user cancels. Throws a Refusal if the workstation rejects the change.
 */
export async function reviseRig(rig: Rig, change: RigChange, raiseConfirmed: boolean = false): Promise<void> {
  const old = { exclusive: false, ...changedSettings(rig, {}) };
  const clearsCalibration =
    isAnyEarCalibrated(rig) &&
    CALIBRATION_DEPENDS_ON.some((field) => field in change && old[field] !== undefined);
  const detail =
    'A calibration is valid for one card, mode, channel, sample rate and reference frequency. To keep it, add another rig.';
  if (clearsCalibration) {
    const agreed = await confirmed('This clears the calibration. Continue?', detail, 'Change and clear');
    if (!agreed) return;
  }
  await call('rig.revise', { change, raiseConfirmed });
}

/** Returns only the fields that identify a device. */
export function deviceIdOf({ hostApi, name }: DeviceId): DeviceId {
  return { hostApi, name };
}

/**
 * Returns the value and choices of a device menu. The stored device is listed even if it is unplugged.
 * `devices` is undefined until the search for cards has answered.
 */
export function deviceMenu(
  devices: Device[] | undefined,
  stored: DeviceId | undefined,
): { value: DeviceId | undefined; choices: [DeviceId, string][] } {
  if (!devices) return { value: stored, choices: stored ? [[stored, describeDevice(stored)]] : [] };
  const choices = devices.map((device): [DeviceId, string] => [device, describeDevice(device)]);
  const value = stored && devices.find((device) => sameDevice(device, stored));
  if (value || !stored) return { value, choices };
  return { value: stored, choices: [[stored, `${describeDevice(stored)}, not found`], ...choices] };
}
