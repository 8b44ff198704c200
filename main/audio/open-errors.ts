import { describeDevice } from '../../shared/model/rigs/devices';
import type { DeviceId } from '../../shared/model/rigs/rig';
import { Refusal } from '../../shared/util/refusal';
import type { Addon } from './addon';

/** WASAPI's AUDCLNT_E_ codes, as the signed numbers that PortAudio stores. */
const DEVICE_IN_USE = 0x8889000a | 0;
const EXCLUSIVE_MODE_NOT_ALLOWED = 0x8889000e | 0;

type HostError = ReturnType<Addon['lastHostError']>;

function exclusiveRemedy(error: HostError): string {
  if (error?.code === DEVICE_IN_USE) return 'Another program holds the card. Close it, and try again.';
  const otherwise = 'Or turn exclusive mode off on the Rig screen, and calibrate again.';
  if (error?.code === EXCLUSIVE_MODE_NOT_ALLOWED) {
    return `Windows does not allow it for this card. In the card’s sound settings, under Advanced, tick "Allow applications to take exclusive control of this device". ${otherwise}`;
  }
  return `Check the sample rate and the card’s driver, and close any other program that uses the card. ${otherwise}`;
}

/** Explains why devices could not be opened, with PortAudio's `cause`, if any, and the system's. */
export function cannotOpen(
  devices: DeviceId[],
  { exclusive, sampleRateHz }: { exclusive: boolean; sampleRateHz: number },
  cause: string | null,
  hostError: HostError,
): Refusal {
  const names = devices.map(describeDevice).join(' with ');
  const systemCause = hostError && `the system says: ${hostError.text.trim() || `error ${hostError.code}`}`;
  const causes = [cause, systemCause].filter(Boolean).join('; ');
  const detail = `at ${sampleRateHz} Hz${causes ? ` (${causes})` : ''}`;
  if (exclusive) {
    return new Refusal(
      `${names} could not be opened in exclusive mode ${detail}, and Sweepbench never falls back to shared mode. ` +
        exclusiveRemedy(hostError),
    );
  }
  return new Refusal(
    `${names} could not be opened ${detail}. Check the sample rate, and close any other program that uses the card.`,
  );
}

/** Refuses a sample rate, and offers the nearest higher one of `ratesHz`, which must not be empty. */
export function unsupportedRate(device: DeviceId, sampleRateHz: number, ratesHz: number[]): Refusal {
  return new Refusal(
    `${describeDevice(device)} does not support a sample rate of ${sampleRateHz} Hz. ` +
      `Change the session’s sample rate to ${ratesHz.join(' or ')} Hz.`,
    { sampleRateHz: ratesHz.find((hz) => hz > sampleRateHz) ?? ratesHz.at(-1) },
  );
}

/** A WASAPI input is always shared, so it opens only at the rate that Windows has set for it. */
export function microphoneAtOtherRate(device: DeviceId, sampleRateHz: number, systemRateHz: number): Refusal {
  return new Refusal(
    `Windows runs the microphone ${describeDevice(device)} at ${systemRateHz} Hz, and the rig runs at ${sampleRateHz} Hz. ` +
      `Set the microphone to ${sampleRateHz} Hz in the Windows sound settings, under Recording.`,
  );
}

export function wouldResample(device: DeviceId, sampleRateHz: number, systemRateHz: number): Refusal {
  return new Refusal(
    `Windows runs ${describeDevice(device)} at ${systemRateHz} Hz, and would resample a sound of ${sampleRateHz} Hz. ` +
      `Use ${systemRateHz} Hz, set the card to ${sampleRateHz} Hz in the Windows sound settings, or use WASAPI in exclusive mode.`,
    { sampleRateHz: systemRateHz },
  );
}
