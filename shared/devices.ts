import type { DeviceId } from './rig';

/** An ALSA name holds a card number that changes on a replug. */
function stableName(name: string): string {
  return name.replace(/\((plug)?hw:\d+,(\d+)\)/, '(hw:$2)');
}

export function sameDevice(a: DeviceId, b: DeviceId): boolean {
  return a.hostApi === b.hostApi && stableName(a.name) === stableName(b.name);
}

const SYSTEM_ALIAS =
  /^((sys)?default|pulse|pipewire|jack|dmix|front|surround\d+)$|sound ?mapper|^primary sound (capture )?driver/i;

/** True for a name that follows whichever card the system has chosen. */
export function followsSystem(device: DeviceId): boolean {
  return SYSTEM_ALIAS.test(device.name);
}

/** Why a calibration on this device may not hold, or null where it bypasses the system mixer. */
export function mixerWarning({ hostApi, name }: DeviceId): string | null {
  if (/WDM-KS|ASIO/.test(hostApi) || (hostApi === 'ALSA' && /\(hw:/.test(name))) return null;
  const remedy = /MME|Windows/.test(hostApi)
    ? 'Prefer the same card under Windows WDM-KS.'
    : hostApi === 'ALSA'
      ? 'Prefer a card whose name ends in (hw:…).'
      : 'Keep the system volume fixed and its effects off.';
  return `This output can pass through the system mixer, whose volume and effects void a calibration. ${remedy}`;
}

export function describeDevice({ hostApi, name }: DeviceId): string {
  return `${name} (${hostApi})`;
}
