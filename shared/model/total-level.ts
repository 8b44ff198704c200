import { Refusal } from '../util/refusal';
import { powerToDb } from '../util/units';
import { ownSines, powerOfSines } from './components';
import { harmonicAmplitudes, omitHarmonics } from './harmonic-amplitudes';
import { bandwidthHz } from './noise-spectrum';
import type { Components, Noise, Schroeder, Source } from './stimulus';

function powerOfComplex(complex: Schroeder, sampleRateHz: number): number {
  try {
    const harmonics = harmonicAmplitudes(complex, sampleRateHz);
    omitHarmonics(harmonics, complex.omitHarmonics);
    return harmonics.amplitudes.reduce((total, amplitude) => total + amplitude ** 2, 0);
  } catch (error) {
    if (error instanceof Refusal) return NaN;
    throw error;
  }
}

function relativePowerOf(source: Schroeder | Components | Noise, sampleRateHz: number): number {
  if (source.kind === 'noise') return bandwidthHz(source, sampleRateHz);
  return source.kind === 'components' ? powerOfSines(ownSines(source)) : powerOfComplex(source, sampleRateHz);
}

/**
 * Returns by how many dB the whole sound lies above its `levelDb`. That is 0 unless the level is that of one component
 * or of one hertz. Returns null if the settings give no sound.
 */
export function totalAboveLevelDb(source: Source, sampleRateHz: number): number | null {
  if (!('levelPer' in source) || source.levelPer === 'total') return 0;
  const power = relativePowerOf(source, sampleRateHz);
  return power > 0 ? powerToDb(power) : null;
}
