import { DEFAULT_BUFFER_MS, hostApiOf } from '../../shared/model/rigs/host-apis';
import { isAnyEarCalibrated, type DeviceId, type Rig } from '../../shared/model/rigs/rig';
import type { StreamConfig } from './protocol';

export interface StreamOptions {
  /** Where a sound with no rig goes. With neither, it goes to the silent output. */
  device?: DeviceId;
  /** Which of several cards with the same name, counting from 1. */
  cardNumber?: number;
  silent?: boolean;
  bufferMs?: number;
  input?: StreamConfig['input'];
  /** Set for a signal that a calibration will be taken from. */
  calibrating?: boolean;
}

/** Returns how a rig's card is opened. */
export function rigConfig(rig: Rig, sampleRateHz: number, options: StreamOptions): StreamConfig {
  return {
    device: rig.device,
    cardNumber: options.cardNumber,
    exclusive: rig.exclusive ?? false,
    cardBits: rig.cardBits,
    windowsVolume: rig.windowsVolume ?? null,
    mayFollowSystem: !options.calibrating && !isAnyEarCalibrated(rig),
    mayResample: false,
    sampleRateHz,
    bufferMs: options.bufferMs ?? rig.bufferMs,
    left: rig.left.channel,
    right: rig.right.channel,
    trigger: rig.trigger?.channel ?? null,
    input: options.input ?? null,
  };
}

/** Returns how the card for a sound is opened, or null for the silent output. */
export function streamConfig(
  rig: Rig | null,
  sampleRateHz: number,
  options: StreamOptions,
): StreamConfig | null {
  const { device } = options;
  if (options.silent) return null;
  if (rig) return rigConfig(rig, sampleRateHz, options);
  if (!device) return null;
  return {
    device: { hostApi: device.hostApi, name: device.name },
    cardNumber: options.cardNumber,
    exclusive: false,
    windowsVolume: null,
    mayFollowSystem: true,
    mayResample: true,
    sampleRateHz,
    // Without a rig there is no self-test and no setting, so the shortest buffers are not used.
    bufferMs: options.bufferMs ?? Math.max(DEFAULT_BUFFER_MS, hostApiOf(device).bufferMs),
    left: 1,
    right: 2,
    trigger: null,
    input: null,
  };
}

/** Returns a text that is the same for all the ways of opening a card that give it the same format. */
export function formatKey(config: StreamConfig): string {
  const { device, cardNumber, exclusive, cardBits, sampleRateHz, mayResample } = config;
  return JSON.stringify([
    device.hostApi,
    device.name,
    cardNumber,
    exclusive,
    cardBits,
    sampleRateHz,
    mayResample,
  ]);
}
