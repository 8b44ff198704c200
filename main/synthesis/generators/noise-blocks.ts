// Draws one block of Gaussian noise in the frequency domain.
import { LRUCache } from 'lru-cache';
import { density, spectrumKeyOf } from '../../../shared/model/stimuli/noise-spectrum';
import type { Noise } from '../../../shared/model/stimuli/stimulus';
import { cached } from '../../../shared/util/lazy';
import { objectNumber } from '../../../shared/util/object-number';
import { seededRandom } from '../../../shared/util/random';
import { TWO_PI } from '../../../shared/util/units';
import { realInverse, rotateBin } from '../../dsp/fft';
import type { Filter } from '../../dsp/frequency-domain';

/** All that decides the samples of a block. */
export interface NoiseBlock {
  noise: Noise;
  seedKeys: number[];
  /** A power of two. */
  size: number;
  stepHz: number;
  filter?: Filter;
}

/**
 * The check before a run wants the same few blocks for each of its cases. A run wants new ones for each trial, so a
 * block that is not used again soon gives its memory back.
 */
const recent = new LRUCache<string, Float64Array>({
  maxSize: 40 * 2 ** 20,
  sizeCalculation: ({ byteLength }) => byteLength,
  ttl: 1500,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

/** Returns the filter's gain and phase at each bin that holds noise, in turn. */
function responseOf({ noise, size, stepHz }: NoiseBlock, filter: Filter): Float64Array {
  const key = JSON.stringify(['response', spectrumKeyOf(noise), size, stepHz, objectNumber(filter)]);
  return cached(recent, key, () => {
    const response = new Float64Array(size);
    for (let k = 1; k < size / 2; k++) {
      if (density(noise, k * stepHz) === 0) continue;
      const { gain, phaseRad } = filter(k * stepHz);
      response[2 * k] = gain;
      response[2 * k + 1] = phaseRad;
    }
    return response;
  });
}

/** Returns the samples of a block, at no particular level. */
export function drawNoiseBlock(block: NoiseBlock): Float64Array {
  const { noise, seedKeys, size, stepHz, filter } = block;
  const random = seededRandom(...seedKeys);
  const response = filter && responseOf(block, filter);
  const bins = new Float64Array(size + 2);
  for (let k = 1; k < size / 2; k++) {
    // Numbers are drawn for silent bins too, so that changing the band leaves the other bins as they were.
    const magnitudeDraw = random();
    const phaseDraw = random();
    const power = density(noise, k * stepHz);
    if (power === 0) continue;
    // A Rayleigh magnitude and a uniform phase make a Gaussian bin (the Box–Muller method).
    bins[2 * k] = Math.sqrt(-power * Math.log(1 - magnitudeDraw));
    rotateBin(
      bins,
      k,
      response ? response[2 * k] : 1,
      TWO_PI * phaseDraw + (response ? response[2 * k + 1] : 0),
    );
  }
  return realInverse(bins);
}

/** Like `drawNoiseBlock`, and quick if the same block was wanted just before. The samples must not be changed. */
export function recentNoiseBlock(block: NoiseBlock): Float64Array {
  const { noise, seedKeys, size, stepHz, filter } = block;
  const key = JSON.stringify([spectrumKeyOf(noise), seedKeys, size, stepHz, filter && objectNumber(filter)]);
  return cached(recent, key, () => drawNoiseBlock(block));
}
