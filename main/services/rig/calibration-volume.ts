import { describeDevice } from '../../../shared/model/rigs/devices';
import { hostApiOf, WASAPI } from '../../../shared/model/rigs/host-apis';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { WindowsVolume } from '../../../shared/model/rigs/windows-volume';
import { Refusal } from '../../../shared/util/refusal';

/**
 * Returns the Windows volume to store with a new calibration, or undefined where the host API has none.
 * `seen` is the volume that the calibration was made at. Refuses where there is one that cannot be read.
 */
export function volumeToStore(rig: Rig, seen: WindowsVolume | null): WindowsVolume | undefined {
  if (!hostApiOf(rig.device).hasWindowsVolume) return undefined;
  // The other ear's calibration holds for the stored volume, and no signal plays at any other.
  const volume = rig.windowsVolume ?? seen;
  if (volume) return volume;
  throw new Refusal(
    `The Windows volume of ${describeDevice(rig.device)} cannot be read, so the level of a calibration ` +
      `could not be guaranteed. Choose the same card under ${WASAPI}.`,
  );
}
