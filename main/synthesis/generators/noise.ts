import { LRUCache } from 'lru-cache';
import {
  bandwidthHz,
  density,
  notchWidthHz,
  spectrumKeyOf,
} from '../../../shared/model/stimuli/noise-spectrum';
import type { Ear, Noise } from '../../../shared/model/stimuli/stimulus';
import { cached, lazy } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { framesToMs } from '../../../shared/util/units';
import { powerOfTwoAtLeast } from '../../dsp/fft';
import type { Filter, PowerSpectrum } from '../../dsp/frequency-domain';
import { repeat, rms, scale, signalFromSamples, sumOfSquares, type Fill } from '../../dsp/signal';
import { durationFrames, filterOf, requireBand, seedKeysOf, type SoundGenerator } from './generator';
import { drawNoiseBlock, recentNoiseBlock } from './noise-blocks';

/** Longer noise is made of overlapping blocks, so that it neither repeats nor fills the memory. */
const MAX_SINGLE_BLOCK_FRAMES = 2 ** 19;
/** Makes the random numbers of the right ear's independent part differ from those of every block of the noise. */
const INDEPENDENT_PART_KEY = -1;

const recentSpectra = new LRUCache<string, PowerSpectrum>({ max: 8 });

/** Each token of a fresh noise has the same spectrum, so it is computed once. */
function spectrumOf(noise: Noise, size: number, stepHz: number): PowerSpectrum {
  return cached(recentSpectra, JSON.stringify([spectrumKeyOf(noise), size, stepHz]), () => ({
    firstHz: stepHz,
    stepHz,
    powers: new Float64Array(size / 2 - 1).map((_, k) => density(noise, (k + 1) * stepHz)),
  }));
}

function requireValidBand(noise: Noise, sampleRateHz: number): void {
  if (noise.spectrum === 'white') return;
  requireBand(noise, sampleRateHz);
  const { lowHz, highHz, notchLowHz, notchHighHz } = noise;
  const isNotchInBand = lowHz <= notchLowHz && notchLowHz <= notchHighHz && notchHighHz <= highHz;
  if (noise.spectrum === 'notched' && !isNotchInBand) {
    throw new Refusal(
      `The notch must go from a lower to a higher frequency, inside the band of ${lowHz}–${highHz} Hz.`,
      {
        field: notchLowHz < lowHz ? 'notchLowHz' : 'notchHighHz',
      },
    );
  }
  if (highHz - lowHz - notchWidthHz(noise) < 2) {
    throw new Refusal('The noise must be at least 2 Hz wide. Widen the band.', { field: 'highHz' });
  }
}

/**
 * Returns the weights with which two tokens add up to one that has the first's power, and exactly this correlation
 * with it. Independent tokens are never quite uncorrelated, so their chance correlation is taken out (Gram–Schmidt).
 */
function mixingWeights(
  common: Float64Array,
  independent: Float64Array,
  correlation: number,
): [number, number] {
  if (correlation === -1) return [-1, 0];
  const commonEnergy = sumOfSquares(common);
  let product = 0;
  for (let i = 0; i < common.length; i++) product += common[i] * independent[i];
  const projection = product / commonEnergy;
  const residualEnergy = sumOfSquares(independent) - projection * product;
  const independentWeight = Math.sqrt(((1 - correlation ** 2) * commonEnergy) / residualEnergy);
  return [correlation - independentWeight * projection, independentWeight];
}

/** Crossfades independent blocks with the Vorbis window, whose squares sum to 1. */
function overlapped(size: number, block: (index: number) => Float64Array): Fill {
  const hop = size / 2;
  const window = new Float64Array(size).map((_, i) =>
    Math.sin((Math.PI / 2) * Math.sin((Math.PI * (i + 0.5)) / size) ** 2),
  );
  const recent = new LRUCache<number, Float64Array>({ max: 3 });
  return (out, start) => {
    for (let filledFrames = 0; filledFrames < out.length;) {
      const index = Math.floor((start + filledFrames) / hop);
      const fadingOut = cached(recent, index, () => block(index));
      const fadingIn = cached(recent, index + 1, () => block(index + 1));
      for (let i = (start + filledFrames) % hop; i < hop && filledFrames < out.length; i++) {
        out[filledFrames] = fadingOut[hop + i] * window[hop + i] + fadingIn[i] * window[i];
        filledFrames++;
      }
    }
  };
}

/**
 * Returns the noise with the duration that gives its loop the longest period, 2^19 frames. Throws a Refusal for
 * a level in dB peSPL, which is measured on the peaks of the noise's own duration.
 */
export function withLongestPeriod(noise: Noise, sampleRateHz: number): Noise {
  if (noise.levelUnit === 'pe-spl') {
    throw new Refusal('A background noise cannot have a level in dB peSPL. Give its level in dB SPL.', {
      field: 'levelUnit',
    });
  }
  return { ...noise, durationMs: framesToMs(MAX_SINGLE_BLOCK_FRAMES, sampleRateHz) };
}

/**
 * Returns the generator of a Gaussian noise, which is made in the frequency domain. `freshSeed` changes the
 * noise only if it is marked fresh. Throws a Refusal if its band or its notch is not valid.
 */
export function noiseGenerator(
  noise: Noise,
  sampleRateHz: number,
  freshSeed: number | undefined,
): SoundGenerator {
  requireValidBand(noise, sampleRateHz);
  const frames = durationFrames(noise.durationMs, sampleRateHz);
  if (frames === 1 && Math.abs(noise.correlation) !== 1) {
    throw new Refusal(
      `A noise of one sample cannot have a correlation of ${noise.correlation}. Make it longer.`,
      {
        field: 'durationMs',
      },
    );
  }
  const isSingleBlock = frames <= MAX_SINGLE_BLOCK_FRAMES;
  const size = powerOfTwoAtLeast(Math.max(sampleRateHz, isSingleBlock ? frames : 0));
  const stepHz = sampleRateHz / size;
  const seedKeys = seedKeysOf(noise, freshSeed);
  const totalGain = noise.levelPer === 'hertz' ? Math.sqrt(bandwidthHz(noise, sampleRateHz)) : 1;

  const draw = isSingleBlock ? recentNoiseBlock : drawNoiseBlock;
  const drawBlock = (blockKeys: number[], filter?: Filter): Float64Array =>
    draw({ noise, seedKeys: [...seedKeys, ...blockKeys], size, stepHz, filter });
  /** Scaled so that the first `heardFrames` of the unfiltered block have exactly the requested level and correlation. */
  const scaledBlock = (index: number, heardFrames: number, ear: Ear, filter?: Filter): Float64Array => {
    const unfiltered = drawBlock([index]);
    const gain = (totalGain * Math.SQRT1_2) / rms(unfiltered.subarray(0, heardFrames));
    const samples = (filter ? drawBlock([index], filter) : unfiltered).slice();
    if (ear === 'right' && noise.correlation !== 1) {
      const keys = [index, INDEPENDENT_PART_KEY];
      const independent = drawBlock(keys);
      const [commonWeight, independentWeight] = mixingWeights(
        unfiltered.subarray(0, heardFrames),
        independent.subarray(0, heardFrames),
        noise.correlation,
      );
      const added = filter ? drawBlock(keys, filter) : independent;
      for (let i = 0; i < size; i++) samples[i] = commonWeight * samples[i] + independentWeight * added[i];
    }
    scale(samples, gain);
    return samples;
  };

  return {
    frames,
    endless: true,
    stereo: noise.correlation !== 1,
    totalGain: () => totalGain,
    carrier(shaping) {
      const { ear } = shaping;
      const filter = filterOf(shaping, sampleRateHz);
      const getFill = lazy(() => {
        if (shaping.looped) return repeat(signalFromSamples(scaledBlock(0, size, ear, filter)));
        if (isSingleBlock) return repeat(signalFromSamples(scaledBlock(0, frames, ear, filter)));
        return overlapped(size, (index) => scaledBlock(index, size, ear, filter));
      });
      return (out, start) => getFill()(out, start);
    },
    spectra: lazy(() => [spectrumOf(noise, size, stepHz)]),
  };
}
