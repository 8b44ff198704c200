import { ALSA, CORE_AUDIO, hostApiOf, WASAPI } from './host-apis';
import type { Device, DeviceId, Rig } from './rig';

/** MME cuts a name after this many characters. */
export const MME_NAME_LENGTH = 31;

/** Removes the card number from an ALSA name, because it changes when the card is plugged in again. */
export function stableName(name: string): string {
  return name.replace(/\((plug)?hw:\d+,(\d+)\)/, '(hw:$2)');
}

/** True if the host API and the name match. An ALSA card number is ignored. */
export function sameDevice(a: DeviceId, b: DeviceId): boolean {
  return a.hostApi === b.hostApi && stableName(a.name) === stableName(b.name);
}

/** Returns the outputs that a rig's device can mean. There are several if cards share a name. */
export function outputsNamed<T extends Device>(devices: readonly T[], wanted: DeviceId): T[] {
  return devices.filter((device) => device.outputChannels > 0 && sameDevice(device, wanted));
}

/** Returns advice on how to give one of two cards with the same name a permanent name of its own. */
export function renamingAdvice(device: DeviceId): string {
  if (device.hostApi === ALSA) return 'define a PCM with a name of its own in ~/.asoundrc';
  if (hasCutName(device)) return `choose the card under ${WASAPI}, which does not cut names short`;
  if (device.hostApi === CORE_AUDIO) {
    return 'put one in an aggregate device of another name, in Audio MIDI Setup';
  }
  return 'rename one in the sound settings of Windows';
}

/** True if the host API may have cut the end off this device's name. */
export function hasCutName({ hostApi, name }: DeviceId): boolean {
  return hostApi === 'MME' && name.length >= MME_NAME_LENGTH;
}

/** In another USB port, Windows turns "Speakers (Card)" into "Speakers (2- Card)". */
function withoutPortNumber(name: string): string {
  return name.replace(/(^|\()\d+- /, '$1');
}

/** True if `found` has another name than `stored`, but one that Windows may give the same card. */
export function mayBeRenamed(stored: DeviceId, found: DeviceId): boolean {
  if (stored.hostApi !== found.hostApi || stored.name === found.name) return false;
  if (!hostApiOf(stored).hasWindowsVolume) return false;
  const storedName = withoutPortNumber(stored.name);
  const foundName = withoutPortNumber(found.name);
  if (storedName === stored.name && foundName === found.name) return false;
  return (
    storedName === foundName ||
    (hasCutName(found) && storedName.startsWith(foundName)) ||
    (hasCutName(stored) && foundName.startsWith(storedName))
  );
}

const SYSTEM_ALIAS =
  /^((sys)?default|pulse|pipewire|jack|dmix|front|surround\d+)$|sound ?mapper|^primary sound (capture )?driver/i;

/** ALSA's other standard PCMs, which go to its first card. Under another host API, "HDMI" can be a card's own name. */
const ALSA_ALIAS =
  /^(rear|center_lfe|side|iec958|spdif|hdmi|modem|phoneline|samplerate|speexrate|lavrate|speex|upmix|vdownmix|a52|oss|usbstream)$/;

/**
 * True for a device that follows whichever card the system has chosen. The name shows that only on an English
 * system. A listed device also has `isAlias`, which is right in any language.
 */
export function followsSystem(device: DeviceId & { isAlias?: boolean }): boolean {
  if (device.hostApi === ALSA && ALSA_ALIAS.test(device.name)) return true;
  return device.isAlias === true || SYSTEM_ALIAS.test(device.name);
}

/** Returns the message that refuses to calibrate an output that follows the system’s choice. */
export function aliasRefusalMessage(device: DeviceId): string {
  return (
    `${describeDevice(device)} follows whichever card the system has chosen, so it cannot be a ` +
    'calibrated rig. Choose the sound card by its own name.'
  );
}

/** Returns the message that refuses an input that follows the system’s choice. */
export function inputAliasRefusalMessage(device: DeviceId): string {
  return `${describeDevice(device)} follows the system’s choice. Choose the input by its own name.`;
}

/** True if the system's mixer may lie between Sweepbench and the card. */
export function mayPassMixer({ hostApi, name }: DeviceId, exclusive: boolean = false): boolean {
  const isDirect = ['ASIO', 'Windows WDM-KS'].includes(hostApi) || (hostApi === ALSA && /\(hw:/.test(name));
  return !exclusive && !isDirect;
}

/**
 * Returns why a calibration on this device may not stay valid, or null if the device bypasses the system
 * mixer.
 */
export function mixerWarning({ hostApi, name }: DeviceId, exclusive: boolean = false): string | null {
  if (hostApi === 'Windows WDM-KS') {
    return `Under WDM-KS, Sweepbench cannot read the Windows volume, so it cannot make a new calibration. Choose the same card under ${WASAPI}, in exclusive mode.`;
  }
  if (!mayPassMixer({ hostApi, name }, exclusive)) return null;
  const problem =
    'This output can pass through the system mixer, whose volume and effects can make a calibration wrong.';
  if (hostApi === WASAPI) return `${problem} Prefer exclusive mode.`;
  if (hostApiOf({ hostApi }).hasWindowsVolume) {
    return `${problem} Prefer the same card under ${WASAPI}, in exclusive mode.`;
  }
  if (hostApi === ALSA) return `${problem} Prefer a card whose name ends in (hw:…).`;
  return `${problem} Keep the system volume fixed and its effects off.`;
}

/** Returns a warning if a mixer could send the rig's trigger pulses to the headphones, and nobody has ruled that out. */
export function triggerWarning({ device, exclusive, trigger }: Rig): string | null {
  if (!trigger || trigger.headphonesSilent || !mayPassMixer(device, exclusive)) return null;
  return (
    `The system’s mixer may send the trigger on channel ${trigger.channel} to the headphones, where each pulse is a ` +
    'loud click that no ceiling limits. Send the test pulses under Rig › Card and channels, and confirm that the headphones stay silent.'
  );
}

export function describeDevice({ hostApi, name }: DeviceId): string {
  return `${name} (${hostApi})`;
}
