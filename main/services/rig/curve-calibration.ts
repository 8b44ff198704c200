import type { Request } from '../../../shared/api/contract';
import { hostApiOf } from '../../../shared/model/rigs/host-apis';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { WindowsVolume } from '../../../shared/model/rigs/windows-volume';
import { formatNumber } from '../../../shared/util/units';
import type { Player } from '../../audio/player';
import { calibrateEar } from '../../calibration/rig/rig-changes';
import { storableResponse } from '../../calibration/rig/storable-response';
import { requireRateHz } from './calibration-setup';
import { volumeToStore } from './calibration-volume';
import type { PlayedTones } from './played-tones';
import type { Rigs } from './rigs';

type CurveRequest = Request<'calibration.curve'>;

/** A curve may have been measured with no tone of ours, so the card is asked for its volume now. */
async function presentVolume(rig: Rig, player: Player): Promise<WindowsVolume | undefined> {
  if (!hostApiOf(rig.device).hasWindowsVolume) return undefined;
  const { windowsVolume } = await player.inspect(rig, requireRateHz(rig), { calibrating: true });
  return volumeToStore(rig, windowsVolume);
}

/** Returns the reasons to ask about a file, which may be meant for the other ear, and may replace a meter's level. */
function doubtsAboutFile(rig: Rig, { ear, points, levelDbFs, curveEar }: CurveRequest): string[] {
  const doubts: string[] = [];
  if (curveEar && curveEar !== ear) {
    doubts.push(
      `The file says that this curve is the ${curveEar} ear’s, and it would be kept for the ${ear} ear.`,
    );
  }
  const { fullScaleDbSpl, doubt } = rig[ear];
  if (points && levelDbFs !== null && fullScaleDbSpl !== undefined) {
    const { referenceDb } = storableResponse(points, rig.referenceHz, 'drop');
    doubts.push(
      `The file also replaces the ${ear} ear’s level: its full scale would be ${formatNumber(referenceDb - levelDbFs)} dB SPL in place of ` +
        `${formatNumber(fullScaleDbSpl)}. To keep the level, cancel and choose “Relative”.`,
    );
  }
  if (doubt) {
    doubts.push(
      `A file does not show how the rig plays today, so the ${ear} ear will still need a daily check.`,
    );
  }
  return doubts;
}

/**
 * Stores an ear's frequency response in the chosen rig, or removes it if there are no points. If `levelDbFs`
 * is given, the points are the levels in dB SPL that it produced, and they set the ear's level too. Throws a Refusal
 * for a typed table whose tones were not played.
 */
export async function storeCurve(
  rigs: Rigs,
  player: Player,
  tones: PlayedTones,
  request: CurveRequest,
): Promise<void> {
  const { ear, points, levelDbFs, usePhase, origin: method, isTyped, confirmed } = request;
  if (!points) {
    return rigs.change((rig) => calibrateEar(rig, ear, { method, response: null }, new Date()), {
      confirmed,
    });
  }
  const calibrate = async (rig: Rig): Promise<Rig> => {
    const { response, referenceDb } = storableResponse(
      points,
      rig.referenceHz,
      usePhase ? 'remove delay' : 'drop',
    );
    if (levelDbFs === null) return calibrateEar(rig, ear, { method, response }, new Date());
    const level = { fullScaleDbSpl: referenceDb - levelDbFs, calibrationDbFs: levelDbFs };
    const frequenciesHz = points.map((point) => point.frequencyHz);
    const windowsVolume = isTyped
      ? volumeToStore(rig, tones.requireAll(rig, ear, levelDbFs, frequenciesHz))
      : await presentVolume(rig, player);
    return calibrateEar(
      rig,
      ear,
      { method, response, level, isFromFile: !isTyped, windowsVolume },
      new Date(),
    );
  };
  return rigs.change(calibrate, {
    confirmed,
    doubts: isTyped ? [] : doubtsAboutFile(rigs.require(), request),
  });
}
