import { presetFormat, resolutionBits, type SampleFormat } from '../../shared/model/rigs/card-info';
import { describeDevice } from '../../shared/model/rigs/devices';
import { ALSA, hostApiOf, WASAPI } from '../../shared/model/rigs/host-apis';
import { Refusal } from '../../shared/util/refusal';
import type { Addon, NativeSampleFormat } from './addon';
import type { ListedDevice } from './device-list';
import type { StreamConfig } from './protocol';

export const PA_SAMPLE_FORMATS: Record<SampleFormat, number> = { float32: 1, int32: 2, int24: 4, int16: 8 };

/** In exclusive mode the card is offered these in turn. Integers come first, as they do in PortAudio. */
const EXCLUSIVE_FORMATS: SampleFormat[] = ['int32', 'int24', 'float32', 'int16'];

/** A card that takes 16 bits or more receives dithered 16-bit samples unchanged, whatever its format. */
const SAFE_FORMAT: SampleFormat = 'int16';

function tooCoarse(device: ListedDevice): Refusal {
  const remedy = hostApiOf(device).hasWindowsVolume
    ? `Choose a better format in the Windows sound settings, or use the card under ${WASAPI} in exclusive mode.`
    : 'Choose another card.';
  return new Refusal(
    `${describeDevice(device)} takes no format of 16 bits or more that PortAudio can write, so its levels cannot be right. ${remedy}`,
  );
}

function formatOf({ bits, isFloat }: NativeSampleFormat, device: ListedDevice): SampleFormat {
  if (isFloat) return 'float32';
  if (bits < 16) throw tooCoarse(device);
  if (bits >= 32) return 'int32';
  return bits >= 24 ? 'int24' : 'int16';
}

function alsaFormat(addon: Addon, device: ListedDevice): SampleFormat | null {
  // PortAudio puts the ALSA name of a real card in brackets, after its description.
  const pcmName = /\(((?:plug)?hw:\d+,\d+)\)$/.exec(device.name)?.[1] ?? device.name;
  const formats = addon.alsaFormats(pcmName);
  if (formats?.length === 0) throw tooCoarse(device);
  return formats && formatOf(formats[0], device);
}

export interface FormatPlan {
  /** The formats to open the stream in. The first that the card accepts is used. */
  streamFormats: SampleFormat[];
  /** Returns the format that reaches the converter, once the stream is open. */
  cardFormat(streamFormat: SampleFormat): { sampleFormat: SampleFormat; formatIsKnown: boolean };
}

function sentAsItIs(streamFormats: SampleFormat[], formatIsKnown: boolean): FormatPlan {
  return { streamFormats, cardFormat: (sampleFormat) => ({ sampleFormat, formatIsKnown }) };
}

/** The system takes floats, and converts them to the format that `ask` returns. */
function convertedBySystem(device: ListedDevice, ask: () => NativeSampleFormat | null): FormatPlan {
  return {
    streamFormats: ['float32'],
    cardFormat() {
      const format = ask();
      return {
        sampleFormat: format ? formatOf(format, device) : SAFE_FORMAT,
        formatIsKnown: format !== null,
      };
    },
  };
}

/** Decides which samples to send, so that nothing after Sweepbench has to round them. Refuses under 16 bits. */
export function planFormat(addon: Addon, device: ListedDevice, config: StreamConfig): FormatPlan {
  const mixerFormat = (): NativeSampleFormat | null =>
    device.endpointId === null ? null : addon.windowsFormat(device.endpointId);
  const preset = presetFormat(config);
  if (preset) {
    if ((mixerFormat()?.bits ?? 16) < 16) throw tooCoarse(device);
    return sentAsItIs([preset], hostApiOf(device).format !== 'unreported');
  }
  if (config.exclusive) return sentAsItIs(EXCLUSIVE_FORMATS, true);
  if (device.hostApi === WASAPI) return convertedBySystem(device, mixerFormat);
  if (device.hostApi === ALSA) {
    const format = alsaFormat(addon, device);
    return sentAsItIs([format ?? SAFE_FORMAT], format !== null);
  }
  return convertedBySystem(device, () => addon.coreAudioFormat());
}

/** Returns the resolution that the addon dithers and rounds to, or 0 for none. */
export function ditherBits(cardFormat: SampleFormat): number {
  return cardFormat === 'float32' ? 0 : resolutionBits(cardFormat);
}
