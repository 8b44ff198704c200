import type { CardInfo, SampleFormat } from '../../shared/model/rigs/card-info';
import { aliasRefusalMessage, inputAliasRefusalMessage } from '../../shared/model/rigs/devices';
import { CORE_AUDIO, hostApiOf, WASAPI } from '../../shared/model/rigs/host-apis';
import { messageOf, Refusal } from '../../shared/util/refusal';
import type { Addon, NativeFormat } from './addon';
import { requireAllOfNameListed } from './alsa-cards';
import { blockFrames } from './block-size';
import { findDevice, listDevices, type ListedDevice } from './device-list';
import { cannotOpen, microphoneAtOtherRate, unsupportedRate, wouldResample } from './open-errors';
import type { StreamConfig } from './protocol';
import { ditherBits, PA_SAMPLE_FORMATS, planFormat } from './sample-format';
import { readVolume } from './volume-watch';

export interface OpenCard {
  device: ListedDevice;
  info: CardInfo;
}

const COMMON_RATES_HZ = [
  8000, 16_000, 22_050, 32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000, 384_000,
];
/** Software devices claim this many channels or more, whatever lies behind them. */
const CLAIMED_CHANNELS = 32;

/**
 * A mixer spreads a narrow stream over a wide card, and PortAudio copies an odd last channel to its
 * neighbour. So all of a card's channels are opened, or an even number where its width is unknown.
 */
export function channelsToOpen(available: number, highestUsed: number): number {
  return available < CLAIMED_CHANNELS ? available : Math.min(available, highestUsed + (highestUsed % 2));
}

function highestChannel({ left, right, trigger }: StreamConfig): number {
  return Math.max(left, right, trigger ?? 0);
}

function findDevices(
  addon: Addon,
  config: StreamConfig,
): { output: ListedDevice; input: ListedDevice | null } {
  const devices = listDevices(addon);
  const output = findDevice(devices, config.device, 'output', highestChannel(config), config.cardNumber);
  const input = config.input && findDevice(devices, config.input.device, 'input', config.input.channel);
  requireAllOfNameListed(devices, output, 'output');
  if (input) requireAllOfNameListed(devices, input, 'input');
  if (input && input.hostApi !== output.hostApi) {
    throw new Refusal(`The microphone must use the same host API as the output, ${output.hostApi}.`);
  }
  if (input?.isAlias) throw new Refusal(inputAliasRefusalMessage(input));
  if (input?.hostApi === WASAPI && input.defaultSampleRateHz !== config.sampleRateHz) {
    throw microphoneAtOtherRate(input, config.sampleRateHz, input.defaultSampleRateHz);
  }
  if (output.isAlias && !config.mayFollowSystem) throw new Refusal(aliasRefusalMessage(output));
  return { output, input };
}

/** Returns the rate that the system will convert to, or null. Refuses that unless it is allowed. */
function resampledRateHz(device: ListedDevice, config: StreamConfig): number | null {
  const { systemRateHz } = device;
  if (config.exclusive || systemRateHz === null || systemRateHz === config.sampleRateHz) return null;
  if (config.mayResample) return systemRateHz;
  // Core Audio is told to change the card's rate, or else to fail.
  if (!hostApiOf(device).hasWindowsVolume) return null;
  throw wouldResample(device, config.sampleRateHz, systemRateHz);
}

function nativeFormat(device: ListedDevice, config: StreamConfig, format: SampleFormat): NativeFormat {
  return {
    outputDevice: device.id,
    outputChannels: channelsToOpen(device.outputChannels, highestChannel(config)),
    sampleRateHz: config.sampleRateHz,
    latencyS: config.bufferMs / 1000,
    paSampleFormat: PA_SAMPLE_FORMATS[format],
    exclusive: config.exclusive,
    mayResample: config.mayResample,
  };
}

/** Returns the first of the formats that the card takes at this rate. Refuses, with its rates, if none. */
function acceptedFormat(
  addon: Addon,
  device: ListedDevice,
  config: StreamConfig,
  formats: SampleFormat[],
): SampleFormat {
  const acceptedAt = (sampleRateHz: number): SampleFormat | undefined =>
    formats.find((format) => addon.supportsFormat({ ...nativeFormat(device, config, format), sampleRateHz }));
  const accepted = acceptedAt(config.sampleRateHz);
  if (accepted) return accepted;
  const hostError = addon.lastHostError();
  const ratesHz = COMMON_RATES_HZ.filter(acceptedAt);
  if (ratesHz.length === 0) throw cannotOpen([device], config, null, hostError);
  throw unsupportedRate(device, config.sampleRateHz, ratesHz);
}

/**
 * Refuses a rate that a Core Audio device does not list. PortAudio cannot be asked, since it answers by setting
 * the card to each rate in question. That takes seconds, and other programs on the card would hear it.
 */
function requireListedRates(
  addon: Addon,
  output: ListedDevice,
  input: ListedDevice | null,
  rateHz: number,
): void {
  const requireRate = (device: ListedDevice, isInput: boolean): void => {
    const ranges = addon.coreAudioRates(device.id, isInput);
    if (!ranges) return;
    const isListed = (hz: number): boolean =>
      ranges.some(({ lowestHz, highestHz }) => lowestHz <= hz && hz <= highestHz);
    if (isListed(rateHz)) return;
    const commonHz = COMMON_RATES_HZ.filter(isListed);
    throw unsupportedRate(
      device,
      rateHz,
      commonHz.length > 0 ? commonHz : ranges.map(({ highestHz }) => highestHz),
    );
  };
  requireRate(output, false);
  if (input) requireRate(input, true);
}

/** Opens the card without starting it, so nothing sounds yet. Refuses with the cause and a remedy. */
export function openCard(addon: Addon, config: StreamConfig): OpenCard {
  const { output, input } = findDevices(addon, config);
  const resampledToHz = resampledRateHz(output, config);
  const plan = planFormat(addon, output, config);
  const isCoreAudio = output.hostApi === CORE_AUDIO;
  if (isCoreAudio && !config.mayResample) requireListedRates(addon, output, input, config.sampleRateHz);
  const streamFormat = isCoreAudio
    ? plan.streamFormats[0]
    : acceptedFormat(addon, output, config, plan.streamFormats);
  let latencyS: number;
  try {
    latencyS = addon.openStream({
      ...nativeFormat(output, config, streamFormat),
      framesPerBuffer: blockFrames(config),
      left: config.left - 1,
      right: config.right - 1,
      trigger: (config.trigger ?? 0) - 1,
      inputDevice: input?.id ?? -1,
      inputChannels: input ? channelsToOpen(input.inputChannels, config.input?.channel ?? 1) : 0,
      input: (config.input?.channel ?? 0) - 1,
      separateInput: hostApiOf(output).separateInput,
    });
  } catch (error) {
    throw cannotOpen(input ? [output, input] : [output], config, messageOf(error), addon.lastHostError());
  }
  const info: CardInfo = {
    ...plan.cardFormat(streamFormat),
    latencyMs: latencyS * 1000,
    resampledToHz,
    windowsVolume: readVolume(addon, output, config),
    // An input has no slider for each program, just as an exclusive output has none.
    inputVolume: input && readVolume(addon, input, { exclusive: true }),
  };
  return { device: output, info };
}

/** Starts an opened card. From then on it plays silence, with dither if its format needs that. */
export function startCard(addon: Addon, { device, info }: OpenCard, config: StreamConfig): void {
  // By default, Windows lowers every shared stream by 80 % during a call.
  if (device.endpointId !== null && !config.exclusive) addon.optOutOfDucking(device.endpointId);
  try {
    addon.startStream(ditherBits(info.sampleFormat));
  } catch (error) {
    throw cannotOpen([device], config, messageOf(error), addon.lastHostError());
  }
}
