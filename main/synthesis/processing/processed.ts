import { EARS, type Processed } from '../../../shared/model/stimuli/stimulus';
import { lazy } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { readInto, scale, type Fill } from '../../dsp/signal';
import { convolved } from '../../dsp/spectral';
import { filterOf, type SoundGenerator } from '../generators/generator';
import type { Chain } from './chain';
import { INPUT_FULL_SCALE_DB_SPL } from './inputs';

/** Returns the RMS of the louder ear. Throws a Refusal if both are silent. */
function louderRms(chain: Chain, { name }: Processed): number {
  const rms = Math.max(...EARS.map((ear) => chain.channel(ear)?.level.rms ?? 0));
  if (rms > 0) return rms;
  throw new Refusal('The result is silent, so it cannot be given a level.', {
    stimulus: name,
    field: 'levelDb',
  });
}

/**
 * Returns the generator of a processed stimulus. If it has a level, that is the RMS of its louder ear, as for a sound
 * file. Nothing is measured until its level or its samples are asked for.
 */
export function processedGenerator(processed: Processed, chain: Chain, sampleRateHz: number): SoundGenerator {
  const hasLevel = processed.levelDb !== null;
  const getRms = lazy(() => louderRms(chain, processed));
  return {
    frames: chain.frames,
    endless: chain.isEndless,
    stereo: chain.output.left !== chain.output.right,
    inputLevel: chain.isAcoustic
      ? { levelDb: INPUT_FULL_SCALE_DB_SPL, levelUnit: 'spl' }
      : { levelDb: 0, levelUnit: 'fs' },
    realised: chain.applied.flatMap(({ results }) => (results.left ?? results.right)?.direction ?? []).at(-1),
    isSilentIn: (ear) => chain.channel(ear) === null,
    totalGain: (ear) => (hasLevel ? (chain.channel(ear)?.level.rms ?? 0) / getRms() : chain.amplitude(ear)),
    carrier(shaping) {
      const signal = chain.output[shaping.ear];
      const filter = filterOf(shaping, sampleRateHz);
      const fill: Fill = filter
        ? convolved(signal, filter, sampleRateHz)
        : (out, start) => readInto(out, signal, start);
      return (out, start) => {
        fill(out, start);
        if (hasLevel) scale(out, Math.SQRT1_2 / getRms());
      };
    },
    spectra(ear) {
      const channel = chain.channel(ear);
      return channel ? [channel.spectrum] : [];
    },
  };
}
