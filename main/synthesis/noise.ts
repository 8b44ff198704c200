import { LRUCache } from 'lru-cache';
import type { Noise } from '../../shared/model/stimulus';
import { cached, lazy } from '../../shared/util/lazy';
import { Refusal } from '../../shared/util/refusal';
import { TWO_PI } from '../../shared/util/units';
import { powerOfTwoAbove, realInverse, rotateBin } from '../dsp/fft';
import { type Filter } from '../dsp/frequency-domain';
import { seeded } from '../dsp/random';
import { repeat, rms, scale, stored, type Fill } from '../dsp/signal';
import { durationFrames, filterOf, requireBand, type SoundGenerator } from './generator';

/** Longer noise is made of overlapping blocks, so that it neither repeats nor fills the memory. */
const LONGEST_SINGLE_BLOCK = 2 ** 19;
const PINK_REFERENCE_HZ = 1000;

function requireShape(noise: Noise, sampleRateHz: number): void {
  if (noise.spectrum === 'white') return;
  requireBand(noise, sampleRateHz);
  const { lowHz, highHz, notchLowHz, notchHighHz } = noise;
  const notched = noise.spectrum === 'notched';
  if (notched && !(lowHz <= notchLowHz && notchLowHz <= notchHighHz && notchHighHz <= highHz)) {
    throw new Refusal(`The notch must run upwards, inside the band of ${lowHz}–${highHz} Hz.`, {
      field: notchLowHz < lowHz ? 'notchLowHz' : 'notchHighHz',
    });
  }
  if (highHz - lowHz - (notched ? notchHighHz - notchLowHz : 0) < 2) {
    throw new Refusal('The noise must be at least 2 Hz wide. Widen the band.', { field: 'highHz' });
  }
}

/** Power per hertz, re the spectrum level. */
function density(noise: Noise, hz: number): number {
  if (noise.spectrum === 'white') return 1;
  if (hz < noise.lowHz || hz > noise.highHz) return 0;
  if (noise.spectrum === 'notched' && hz > noise.notchLowHz && hz < noise.notchHighHz) return 0;
  return noise.spectrum === 'pink' ? PINK_REFERENCE_HZ / hz : 1;
}

/** The integral of `density`. */
function bandwidthHz(noise: Noise, sampleRateHz: number): number {
  if (noise.spectrum === 'white') return sampleRateHz / 2;
  if (noise.spectrum === 'pink') return PINK_REFERENCE_HZ * Math.log(noise.highHz / noise.lowHz);
  return (
    noise.highHz - noise.lowHz - (noise.spectrum === 'notched' ? noise.notchHighHz - noise.notchLowHz : 0)
  );
}

/** Crossfades independent blocks with the Vorbis window, whose squares sum to 1. */
function overlapped(size: number, block: (index: number) => Float64Array): Fill {
  const hop = size / 2;
  const window = new Float64Array(size).map((_, i) =>
    Math.sin((Math.PI / 2) * Math.sin((Math.PI * (i + 0.5)) / size) ** 2),
  );
  const recent = new LRUCache<number, Float64Array>({ max: 3 });
  return (out, start) => {
    for (let done = 0; done < out.length;) {
      const index = Math.floor((start + done) / hop);
      const [fading, rising] = [index, index + 1].map((at) => cached(recent, at, () => block(at)));
      for (let i = (start + done) % hop; i < hop && done < out.length; i++) {
        out[done++] = fading[hop + i] * window[hop + i] + rising[i] * window[i];
      }
    }
  };
}

/** Gaussian noise, made in the frequency domain. `freshSeed` changes it only where it is marked fresh. */
export function noiseGenerator(
  noise: Noise,
  sampleRateHz: number,
  freshSeed: number | undefined,
): SoundGenerator {
  requireShape(noise, sampleRateHz);
  const frames = durationFrames(noise.durationMs, sampleRateHz);
  const single = frames <= LONGEST_SINGLE_BLOCK;
  const size = powerOfTwoAbove(Math.max(sampleRateHz, single ? frames : 0));
  const stepHz = sampleRateHz / size;
  const keys = noise.fresh && freshSeed !== undefined ? [noise.seed, freshSeed] : [noise.seed];
  const totalGain = noise.levelPer === 'hertz' ? Math.sqrt(bandwidthHz(noise, sampleRateHz)) : 1;

  const draw = (index: number, filter?: Filter): Float64Array => {
    const random = seeded(...keys, index);
    const bins = new Float64Array(size + 2);
    for (let k = 1; k < size / 2; k++) {
      // Every bin draws, so that a changed band keeps the same noise in the bins that stay.
      const [forSize, forPhase] = [random(), random()];
      const power = density(noise, k * stepHz);
      if (power === 0) continue;
      bins[2 * k] = Math.sqrt(-power * Math.log(1 - forSize));
      const extra = filter?.(k * stepHz);
      rotateBin(bins, k, extra?.gain ?? 1, TWO_PI * forPhase + (extra?.phaseRad ?? 0));
    }
    return realInverse(bins);
  };
  /** Scaled so that the first `heardFrames` of the unfiltered block have exactly the asked level. */
  const block = (index: number, heardFrames: number, filter?: Filter): Float64Array => {
    const plain = draw(index);
    const gain = (totalGain * Math.SQRT1_2) / rms(plain.subarray(0, heardFrames));
    const samples = filter ? draw(index, filter) : plain;
    scale(samples, gain);
    return samples;
  };

  return {
    frames,
    endless: true,
    totalGain: () => totalGain,
    carrier(shaping) {
      const filter = filterOf(shaping, sampleRateHz);
      const ready = lazy(() =>
        single || shaping.looped
          ? repeat(stored(block(0, shaping.looped ? size : frames, filter)))
          : overlapped(size, (index) => block(index, size, filter)),
      );
      return (out, start) => ready()(out, start);
    },
    spectrum: lazy(() => ({
      firstHz: stepHz,
      stepHz,
      powers: new Float64Array(size / 2 - 1).map((_, k) => density(noise, (k + 1) * stepHz)),
    })),
  };
}
