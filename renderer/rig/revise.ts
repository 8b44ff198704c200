import type { RigChange } from '../../shared/api/calibration';
import { describeDevice, sameDevice } from '../../shared/model/rigs/devices';
import type { Device, DeviceId } from '../../shared/model/rigs/rig';
import { callAsking } from '../state/prompts';

/**
 * Saves a change to the rig. If it would clear a calibration or has a doubtful number, it asks first. Returns false if
 * the user said no. Throws a Refusal if the workstation rejects the change.
 */
export async function reviseRig(change: RigChange, raiseConfirmed: boolean = false): Promise<boolean> {
  const revised = await callAsking('rig.revise', { change, raiseConfirmed });
  return revised !== null;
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
