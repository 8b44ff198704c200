import type { EarLevelsDb } from '../../shared/api/views';
import type { Rig } from '../../shared/model/rig';
import { byEar } from '../../shared/model/stimulus';
import { framesToMs, gainToDb, powerToDb } from '../../shared/util/units';
import type { Synthesizer } from '../synthesis/synthesizer';
import { WINDOW_MS } from './meter';
import { earPaths } from './presentation';
import type { CheckedSound } from './safety';

function nullIfSilent(levelDb: number): number | null {
  return levelDb > -Infinity ? levelDb : null;
}

/** Returns the level of the loudest 50 ms in each ear, in dBFS. A shorter sound is measured over its own length. */
export function loudestLevelsDbFs(sound: CheckedSound): EarLevelsDb {
  const durationMs = framesToMs(sound.frames, sound.sampleRateHz);
  const durationCorrectionDb = Math.max(0, powerToDb(WINDOW_MS / durationMs));
  return byEar((ear) => nullIfSilent(sound.levels[ear].loudestDbFs + durationCorrectionDb));
}

/** Returns the steady level in each ear as designed, in dBFS. A mix adds its parts' powers. */
export function designedLevelsDbFs(
  synthesizer: Synthesizer,
  name: string,
  rig: Rig | null,
  heldDb = 0,
): EarLevelsDb {
  const paths = earPaths(rig);
  const uncorrected = byEar((ear) => ({ fullScaleDbSpl: paths[ear].fullScaleDbSpl }));
  const { amplitude } = synthesizer.sound(name, uncorrected);
  return byEar((ear) => nullIfSilent(gainToDb(amplitude[ear]) - heldDb));
}

/** Returns what the level bar shows for a stimulus that has passed the safety check, in dBFS. */
export function shownLevelsDbFs(synthesizer: Synthesizer, name: string, sound: CheckedSound): EarLevelsDb {
  // A mix has no one steady level, and its parts may add in phase.
  if (synthesizer.find(name).kind === 'mix') return loudestLevelsDbFs(sound);
  return designedLevelsDbFs(synthesizer, name, sound.rig, sound.heldDb);
}
