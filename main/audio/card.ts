import { describeDevice, sameDevice } from '../../shared/devices';
import { messageOf, Refusal } from '../../shared/refusal';
import type { Device, DeviceId } from '../../shared/rig';
import type { Addon, NativeFormat } from './addon';
import type { StreamConfig } from './protocol';

export type ListedDevice = Device & { id: number };

const COMMON_RATES_HZ = [
  8000, 16_000, 22_050, 32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000, 384_000,
];
/** Software devices claim this many channels or more, whatever lies behind them. */
const CLAIMED_CHANNELS = 32;

export function listDevices(addon: Addon): ListedDevice[] {
  const defaultId = addon.hold();
  return addon.getDevices().map((device) => ({
    id: device.id,
    hostApi: device.hostAPIName,
    name: device.name,
    outputChannels: device.maxOutputChannels,
    inputChannels: device.maxInputChannels,
    defaultSampleRateHz: device.defaultSampleRate,
    isDefault: device.id === defaultId,
  }));
}

/** Finds a device by host API and name. Ids change on a replug, and are never stored. */
export function findDevice(
  devices: ListedDevice[],
  wanted: DeviceId,
  side: 'output' | 'input',
  channel: number,
): ListedDevice {
  const usable = devices.filter((device) => device[`${side}Channels`] > 0);
  const matches = usable.filter((device) => sameDevice(device, wanted));
  const name = describeDevice(wanted);
  if (matches.length === 0) {
    const others = usable.length
      ? `choose one of: ${usable.map(describeDevice).join(', ')}`
      : 'add one: there is none';
    throw new Refusal(
      `The sound card ${name} was not found, or another program holds it. Plug it in, or ${others}.`,
    );
  }
  if (matches.length > 1) {
    throw new Refusal(
      `${matches.length} sound cards are called ${name}. Which is meant? Unplug or rename the others.`,
    );
  }
  const channels = matches[0][`${side}Channels`];
  if (channel > channels) {
    throw new Refusal(
      `${name} has ${channels} ${side} channels, so there is no channel ${channel}. Choose a lower one.`,
    );
  }
  return matches[0];
}

/**
 * A mixer spreads a narrow stream over a wide card, and PortAudio copies an odd last channel to its
 * neighbour. So all of a card's channels are opened, or an even number where its width is unknown.
 */
export function channelsToOpen(available: number, highestUsed: number): number {
  return available < CLAIMED_CHANNELS ? available : Math.min(available, highestUsed + (highestUsed % 2));
}

function requireRate(addon: Addon, format: NativeFormat, name: string): void {
  if (addon.formatError(format) === 0) return;
  const ratesHz = COMMON_RATES_HZ.filter(
    (sampleRateHz) => addon.formatError({ ...format, sampleRateHz }) === 0,
  );
  if (ratesHz.length === 0) {
    throw new Refusal(`${name} cannot be opened. Close any other program that uses it, and try again.`);
  }
  throw new Refusal(
    `${name} does not support a sample rate of ${format.sampleRateHz} Hz. ` +
      `Change the session’s sample rate to ${ratesHz.join(' or ')} Hz.`,
    { sampleRateHz: ratesHz.find((hz) => hz > format.sampleRateHz) ?? ratesHz.at(-1) },
  );
}

export function openCard(addon: Addon, config: StreamConfig): { device: Device; latencyMs: number } {
  const devices = listDevices(addon);
  const highest = Math.max(config.left, config.right, config.trigger ?? 0);
  const output = findDevice(devices, config.device, 'output', highest);
  const input = config.input && findDevice(devices, config.input.device, 'input', config.input.channel);
  if (input && input.hostApi !== output.hostApi) {
    throw new Refusal(`The microphone must use the same host API as the output, ${output.hostApi}.`);
  }
  const bufferFrames = (config.bufferMs * config.sampleRateHz) / 1000;
  const format: NativeFormat = {
    outputDevice: output.id,
    outputChannels: channelsToOpen(output.outputChannels, highest),
    sampleRateHz: config.sampleRateHz,
    latencyS: config.bufferMs / 1000,
  };
  requireRate(addon, format, describeDevice(output));
  try {
    const latencyS = addon.openRing({
      ...format,
      framesPerBuffer: Math.max(16, 2 ** Math.floor(Math.log2(bufferFrames / 3))),
      left: config.left - 1,
      right: config.right - 1,
      trigger: (config.trigger ?? 0) - 1,
      inputDevice: input?.id ?? -1,
      inputChannels: input ? channelsToOpen(input.inputChannels, config.input?.channel ?? 1) : 0,
      input: (config.input?.channel ?? 0) - 1,
    });
    return { device: output, latencyMs: latencyS * 1000 };
  } catch (error) {
    const names = [output, ...(input ? [input] : [])].map(describeDevice).join(' with ');
    throw new Refusal(
      `${names} could not be opened at ${config.sampleRateHz} Hz: ${messageOf(error)}. ` +
        'Check the sample rate, and close any other program that uses the card.',
    );
  }
}
