// Tells the user if a source, as it is played, does not have the level that its fields state.
import { LEVEL_UNIT_LABELS } from '../../../shared/model/stimuli/fields';
import { isTransient } from '../../../shared/model/stimuli/stimulus-traits';
import { formatNumber, gainToDb, powerToDb } from '../../../shared/util/units';
import { playedLevelChangeDb } from '../generators/amplitude-modulation';
import { peakToPeakChangeDb } from '../levels/peak-to-peak';
import type { PlayedSource, Warning } from './played-source';

const AM_LEVEL_TOLERANCE_DB = 0.2;
/** For what the duration and the ramps do to a level, which is defined without them. */
const PLAYED_LEVEL_TOLERANCE_DB = 0.5;
const SILENCE_TOLERANCE_DB = 1;

function describeChange(changeDb: number): string {
  return Number.isFinite(changeDb) ? `changes its level by ${formatNumber(changeDb)} dB` : 'silences it';
}

function modulationWarnings({ source, generator, ear, sampleRateHz }: PlayedSource): Warning[] {
  const { unmodulated } = generator;
  if (!unmodulated) return [];
  const changeDb = gainToDb(generator.totalGain(ear) / unmodulated.totalGain(ear));
  if (Math.abs(changeDb) > AM_LEVEL_TOLERANCE_DB) {
    const cause = generator.endless
      ? 'repeats in step with the modulation'
      : 'meets only some parts of the envelope';
    const message = `The sound ${cause}, so the modulation ${describeChange(changeDb)}. Choose another AM rate or phase.`;
    return [{ field: 'amRateHz', message }];
  }
  if (!generator.endless || source.levelUnit === 'pe-spl') return [];
  const playedChangeDb = playedLevelChangeDb(source, unmodulated, ear, sampleRateHz);
  if (Math.abs(playedChangeDb) <= PLAYED_LEVEL_TOLERANCE_DB) return [];
  const cycles = formatNumber(((source.amRateHz ?? 0) * generator.frames) / sampleRateHz, 2);
  const message =
    `The level is that of the endless sound. Over this duration and its ramps, which hold ${cycles} AM cycles, the ` +
    `modulation ${describeChange(playedChangeDb)}. Use more whole cycles, or another AM phase.`;
  return [{ field: 'amRateHz', message }];
}

function peakWarnings({ source, generator, sampleRateHz }: PlayedSource): Warning[] {
  if (source.levelUnit !== 'pe-spl' || source.levelDb === null) return [];
  const changeDb = peakToPeakChangeDb(source, generator, sampleRateHz);
  if (Math.abs(changeDb) <= PLAYED_LEVEL_TOLERANCE_DB) return [];
  const effect = Number.isFinite(changeDb)
    ? `reaches ${formatNumber(source.levelDb + changeDb)} dB peSPL, not ${source.levelDb}`
    : 'is silent';
  const message =
    `A level in dB peSPL is taken before the ramps. With its ramps and its duration, this sound ${effect}. ` +
    'Shorten the ramps, make it longer, or allow for this in the level.';
  return [{ field: 'levelDb', message }];
}

function silenceWarnings({ source, generator }: PlayedSource): Warning[] {
  if (!isTransient(source) || !['spl', 'a'].includes(source.levelUnit)) return [];
  const excessDb = powerToDb(generator.frames / (generator.soundingFrames ?? generator.frames));
  if (excessDb < SILENCE_TOLERANCE_DB) return [];
  const message =
    `A level in ${LEVEL_UNIT_LABELS[source.levelUnit]} counts the silence after the ${source.kind}, so the ${source.kind} itself is ` +
    `${formatNumber(excessDb)} dB above it, and changes with the duration. A level in dB peSPL does not.`;
  return [{ field: 'levelUnit', message }];
}

/** Returns the warnings about the level of one source in one ear. */
export function levelWarnings(played: PlayedSource): Warning[] {
  return [...modulationWarnings(played), ...peakWarnings(played), ...silenceWarnings(played)];
}
