import { powerToDb } from '../../util/units';
import { kindOf } from '../kinds';
import type { Corpus, Source } from './stimulus';

/**
 * Returns by how many dB the whole sound lies above its `levelDb`. That is 0 unless the level is that of one component
 * or of one hertz. Returns null if the settings give no sound.
 */
export function totalAboveLevelDb(source: Source | Corpus, sampleRateHz: number): number | null {
  if (!('levelPer' in source) || source.levelPer === 'total') return 0;
  const power = kindOf(source).relativePower?.(source, sampleRateHz) ?? 0;
  return power > 0 ? powerToDb(power) : null;
}
