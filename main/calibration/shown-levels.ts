import type { EarLevelsDb, StatedLevel } from '../../shared/api/views';
import { isCalibrated, type Rig } from '../../shared/model/rigs/rig';
import { byEar, EARS, type LevelUnit } from '../../shared/model/stimuli/stimulus';
import { stepsOf } from '../../shared/model/stimuli/stimulus-lookup';
import { Refusal } from '../../shared/util/refusal';
import { framesToMs, gainToDb, powerToDb } from '../../shared/util/units';
import { designSound } from '../synthesis/design';
import { offsetToSplDb } from '../synthesis/levels/level';
import type { Synthesizer } from '../synthesis/synthesizer';
import type { CheckedSound } from './check/checked-sound';
import { WINDOW_MS } from './check/meter';
import { earPaths } from './present-stimulus';
import { framesAsDesigned } from './presentation';

function nullIfSilent(levelDb: number): number | null {
  return levelDb > -Infinity ? levelDb : null;
}

const NEARLY_EQUAL_GAIN = 0.99;

/** Returns the level of the loudest 50 ms in each ear, in dBFS. A shorter sound is measured over its own length. */
export function loudestLevelsDbFs(sound: CheckedSound): EarLevelsDb {
  const durationMs = framesToMs(framesAsDesigned(sound), sound.sampleRateHz);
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
  const { amplitude } = designSound(synthesizer, name, earPaths(rig));
  return byEar((ear) => nullIfSilent(gainToDb(amplitude[ear]) - heldDb));
}

/**
 * True for a sound with no one steady level: a mix, whose parts may add in phase or follow each other, unless it has been
 * given a level, and any sound with the tail of an impulse response.
 */
export function showsMeasuredLevel(synthesizer: Synthesizer, name: string): boolean {
  const used = synthesizer.withParts([name]);
  const steps = used.flatMap(stepsOf);
  if (steps.some(({ type, enabled }) => enabled && type === 'impulse-response')) return true;
  return used.find((each) => each.kind !== 'processed' || each.levelDb !== null)?.kind === 'mix';
}

/** Returns what the level bar shows for a stimulus that has passed the safety check, in dBFS. */
export function shownLevelsDbFs(synthesizer: Synthesizer, name: string, sound: CheckedSound): EarLevelsDb {
  if (showsMeasuredLevel(synthesizer, name)) return loudestLevelsDbFs(sound);
  return designedLevelsDbFs(synthesizer, name, sound.rig, sound.heldDb);
}

/** Returns each ear's level in dB peSPL, dB HL or dB(A), if the stimulus is given in one of those and the rig is calibrated. */
export function statedLevel(synthesizer: Synthesizer, name: string, rig: Rig | null): StatedLevel | null {
  const source = synthesizer.find(name);
  if (source.kind === 'mix' || !isCalibrated(rig)) return null;
  const { levelDb, levelUnit } = source;
  if (levelDb === null || levelUnit === 'spl' || levelUnit === 'fs') return null;
  const generator = synthesizer.generator(source, earPaths(rig));
  const louderGain = Math.max(...EARS.map((ear) => generator.totalGain(ear)));
  const levelsDb = byEar((ear) => {
    if (source.ear !== 'both' && source.ear !== ear) return null;
    // The level is that of the louder ear. The other one's is known only in dB SPL.
    if (generator.totalGain(ear) < NEARLY_EQUAL_GAIN * louderGain) return null;
    return levelDb + (ear === 'right' ? source.ildDb : -source.ildDb) / 2;
  });
  return { unit: levelUnit, ...levelsDb };
}

/**
 * Returns the level in another unit that gives the same sound. Returns null if there is none: for a mix, for dBFS
 * on a rig that is not calibrated, or if either unit is not defined for this stimulus.
 */
export function convertedLevelDb(
  synthesizer: Synthesizer,
  name: string,
  levelUnit: LevelUnit,
  rig: Rig | null,
): number | null {
  const source = synthesizer.find(name);
  if (source.kind === 'mix' || source.levelDb === null) return null;
  if ([source.levelUnit, levelUnit].includes('fs') && !isCalibrated(rig)) return null;
  const path = earPaths(rig)[source.ear === 'right' ? 'right' : 'left'];
  const offsetDbOf = (unit: LevelUnit): number => {
    if (unit === 'fs') return path.fullScaleDbSpl;
    const generator = synthesizer.generator(source, earPaths(rig));
    return offsetToSplDb({ ...source, levelUnit: unit }, generator, synthesizer.sampleRateHz, path);
  };
  try {
    return source.levelDb + offsetDbOf(source.levelUnit) - offsetDbOf(levelUnit);
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
