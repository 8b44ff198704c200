import {
  describeDevice,
  followsSystem,
  hasCutName,
  mayBeRenamed,
  renamingAdvice,
  sameDevice,
} from '../../shared/model/rigs/devices';
import { CORE_AUDIO, hostApiOf, WASAPI } from '../../shared/model/rigs/host-apis';
import type { Device, DeviceId } from '../../shared/model/rigs/rig';
import { Refusal } from '../../shared/util/refusal';
import type { Addon, NativeDevice } from './addon';

export interface ListedDevice extends Device {
  /** PortAudio's index, which holds only in this process. */
  id: number;
  /** The index of the same output or input under WASAPI, through which Windows tells its volume and format. */
  endpointId: number | null;
}

function sideOf(device: NativeDevice): 'outputChannels' | 'inputChannels' {
  return device.outputChannels > 0 ? 'outputChannels' : 'inputChannels';
}

function isAlias(device: NativeDevice, all: NativeDevice[]): boolean {
  if (followsSystem(device)) return true;
  if (!hostApiOf(device).listsAliasFirst) return false;
  return device === all.find((other) => other.hostApi === device.hostApi && other[sideOf(device)] > 0);
}

function endpointOf(device: NativeDevice, all: NativeDevice[]): NativeDevice | undefined {
  if (device.hostApi === WASAPI) return device;
  // Only MME and DirectSound play through an endpoint, and name their devices after it.
  if (!hostApiOf(device).listsAliasFirst) return undefined;
  const endpoints = all.filter((other) => other.hostApi === WASAPI && other[sideOf(device)] > 0);
  if (isAlias(device, all)) return endpoints.find((endpoint) => endpoint.isHostApiDefault);
  const matches = endpoints.filter(({ name }) =>
    hasCutName(device) ? name.startsWith(device.name) : name === device.name,
  );
  return matches.length === 1 ? matches[0] : undefined;
}

/** Lists every device. On Windows the default is WASAPI's, since PortAudio's own choice, MME, is slow. */
export function listDevices(addon: Pick<Addon, 'listDevices'>): ListedDevice[] {
  const all = addon.listDevices();
  const wasapiDefault = all.find((device) => device.hostApi === WASAPI && device.isHostApiDefault);
  const defaultDevice = wasapiDefault ?? all.find((device) => device.isDefault);
  return all.map((device) => {
    const { id, hostApi, name, outputChannels, inputChannels, defaultSampleRateHz } = device;
    const endpoint = endpointOf(device, all);
    // Only WASAPI and Core Audio report the rate that a card runs at. The others guess.
    const rateSource = hostApi === CORE_AUDIO ? device : endpoint;
    return {
      id,
      hostApi,
      name,
      outputChannels,
      inputChannels,
      defaultSampleRateHz,
      systemRateHz: rateSource?.defaultSampleRateHz ?? null,
      isDefault: device === defaultDevice,
      isAlias: isAlias(device, all),
      endpointId: endpoint?.id ?? null,
    };
  });
}

function notFound(wanted: DeviceId, usable: ListedDevice[]): Refusal {
  const missing = `The sound card ${describeDevice(wanted)} was not found`;
  const renamed = usable.filter((device) => mayBeRenamed(wanted, device));
  if (renamed.length > 0) {
    return new Refusal(
      `${missing}. Windows gives a card a new name in another USB port, so it may now be ` +
        `${renamed.map(describeDevice).join(' or ')}. Move it back to its old port, or confirm the new name on the Rig screen.`,
    );
  }
  const remedy = usable.length
    ? `Plug it in, or choose one of: ${usable.map(describeDevice).join(', ')}.`
    : 'Plug it in. No other card was found either.';
  return new Refusal(`${missing}, or another program holds it. ${remedy}`);
}

/**
 * Finds a device by host API and name, or refuses. Ids change on a replug, and are never stored.
 * `cardNumber` picks one of several with that name, counting from 1.
 */
export function findDevice(
  devices: ListedDevice[],
  wanted: DeviceId,
  side: 'output' | 'input',
  channel: number,
  cardNumber?: number,
): ListedDevice {
  const usable = devices.filter((device) => device[`${side}Channels`] > 0);
  const matches = usable.filter((device) => sameDevice(device, wanted));
  const name = describeDevice(wanted);
  if (matches.length === 0) throw notFound(wanted, usable);
  if (matches.length > 1 && cardNumber === undefined) {
    const choose = side === 'output' ? 'Choose one on the Rig screen or with --card, or unplug' : 'Unplug';
    throw new Refusal(
      `${matches.length} sound cards are called ${name}. Which is meant? ${choose} the others. ` +
        `To settle it for good, ${renamingAdvice(wanted)}.`,
    );
  }
  // With one of them unplugged, the number no longer says which is left.
  if (cardNumber !== undefined && (matches.length === 1 || cardNumber > matches.length)) {
    throw new Refusal(
      `Card ${cardNumber} of several called ${name} was chosen, but there ${matches.length === 1 ? 'is only one' : `are ${matches.length}`}. Check the cards, and choose again.`,
    );
  }
  const device = matches[(cardNumber ?? 1) - 1];
  const channels = device[`${side}Channels`];
  if (channel > channels) {
    throw new Refusal(
      `${name} has ${channels} ${side} channels, so there is no channel ${channel}. Choose a lower one.`,
    );
  }
  return device;
}
