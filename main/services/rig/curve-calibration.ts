import type { Request } from '../../../shared/api/contract';
import { hostApiOf } from '../../../shared/model/host-apis';
import type { Rig } from '../../../shared/model/rig';
import type { WindowsVolume } from '../../../shared/model/windows-volume';
import type { Player } from '../../audio/player';
import { calibrateEar, storableResponse } from '../../calibration/rig-changes';
import { requireRateHz } from './calibration-setup';
import { volumeToStore } from './calibration-volume';
import type { Rigs } from './rigs';

/** A curve may have been measured with no tone of ours, so the card is asked for its volume now. */
async function presentVolume(rig: Rig, player: Player): Promise<WindowsVolume | undefined> {
  if (!hostApiOf(rig.device).hasWindowsVolume) return undefined;
  const { windowsVolume } = await player.inspect(rig, requireRateHz(rig), { calibrating: true });
  return volumeToStore(rig, windowsVolume);
}

/**
 * Stores an ear's frequency response in the chosen rig, or removes it if there are no points. If `levelDbFs`
 * is given, the points are the levels in dB SPL that it produced, and they set the ear's level too.
 */
export async function storeCurve(
  rigs: Rigs,
  player: Player,
  { ear, points, levelDbFs, usePhase, origin }: Request<'calibration.curve'>,
): Promise<void> {
  if (!points) {
    return rigs.change((rig) => calibrateEar(rig, ear, { method: origin, response: null }, new Date()));
  }
  const windowsVolume = levelDbFs === null ? undefined : await presentVolume(rigs.require(), player);
  const phase = usePhase ? 'remove delay' : 'drop';
  return rigs.change((rig) => {
    const { response, referenceDb } = storableResponse(points, rig.referenceHz, phase);
    const level =
      levelDbFs === null
        ? undefined
        : { fullScaleDbSpl: referenceDb - levelDbFs, calibrationDbFs: levelDbFs };
    return calibrateEar(rig, ear, { method: origin, response, level, windowsVolume }, new Date());
  });
}
