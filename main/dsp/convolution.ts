// Convolves a signal of any length with an impulse response, by uniformly partitioned overlap-save.
import { LRUCache } from 'lru-cache';
import { cached } from '../../shared/util/lazy';
import { powerOfTwoAtLeast, realForward, realInverse } from './fft';
import { keepingRecentBlocks } from './recent-blocks';
import { readInto, type Signal } from './signal';

export interface Kernel {
  samples: Float64Array;
  /** How many of the samples lie before time 0. */
  leadFrames: number;
}

const SMALLEST_BLOCK_FRAMES = 4096;
/** A larger block would save little, and would hold up Stop for longer. */
const LARGEST_BLOCK_FRAMES = 32_768;

const partitionsByKernel = new WeakMap<Kernel, Float64Array[]>();
/** The FFTs of an input's recent blocks. A moving ripple puts one input through a dozen kernels. */
const binsByInput = new WeakMap<Signal, Map<string, LRUCache<number, Float64Array>>>();

function partitionsOf(kernel: Kernel, blockFrames: number): Float64Array[] {
  const { samples } = kernel;
  return cached(partitionsByKernel, kernel, () =>
    Array.from({ length: Math.ceil(samples.length / blockFrames) }, (_, i) => {
      const padded = new Float64Array(2 * blockFrames);
      padded.set(samples.subarray(i * blockFrames, (i + 1) * blockFrames));
      return realForward(padded);
    }),
  );
}

function addProduct(total: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let re = 0; re < total.length; re += 2) {
    total[re] += a[re] * b[re] - a[re + 1] * b[re + 1];
    total[re + 1] += a[re] * b[re + 1] + a[re + 1] * b[re];
  }
}

/** Returns the whole convolution, which begins with the kernel's lead. Its memory does not depend on the input's length. */
export function convolution(input: Signal, kernel: Kernel): Signal {
  const taps = kernel.samples.length;
  const blockFrames = Math.min(
    LARGEST_BLOCK_FRAMES,
    Math.max(SMALLEST_BLOCK_FRAMES, powerOfTwoAtLeast(2 * taps)),
  );
  const partitionCount = Math.ceil(taps / blockFrames);
  const byLayout = cached(binsByInput, input, () => new Map());
  const inputBins = cached(
    byLayout,
    `${blockFrames} ${partitionCount}`,
    () => new LRUCache({ max: partitionCount + 1 }),
  );
  const inputBinsAt = (block: number): Float64Array =>
    cached(inputBins, block, () => {
      const samples = new Float64Array(2 * blockFrames);
      readInto(samples, input, (block - 1) * blockFrames);
      return realForward(samples);
    });
  const inBlocks: Signal = {
    frames: input.frames + taps - 1,
    fill(out, start) {
      const partitions = partitionsOf(kernel, blockFrames);
      const total = new Float64Array(2 * blockFrames + 2);
      // The oldest block comes first, so that it is the one that the newest pushes out of the cache.
      for (let i = partitions.length - 1; i >= 0; i--) {
        const block = start / blockFrames - i;
        const holdsInput = block >= 0 && (block - 1) * blockFrames < input.frames;
        if (holdsInput) addProduct(total, inputBinsAt(block), partitions[i]);
      }
      out.set(realInverse(total).subarray(blockFrames, blockFrames + out.length));
    },
  };
  return keepingRecentBlocks(inBlocks, blockFrames, 2);
}

/** Returns a function that gives the kernel's linear gain, at the nearest frequency of a fine grid. */
export function gainOfKernel({ samples }: Kernel, sampleRateHz: number): (frequencyHz: number) => number {
  const padded = new Float64Array(powerOfTwoAtLeast(Math.max(sampleRateHz, 2 * samples.length)));
  padded.set(samples);
  const bins = realForward(padded);
  return (frequencyHz) => {
    const k = Math.round(Math.min(0.5, frequencyHz / sampleRateHz) * padded.length);
    return Math.hypot(bins[2 * k], bins[2 * k + 1]);
  };
}
