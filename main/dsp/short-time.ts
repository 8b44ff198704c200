import loadPffft from '@echogarden/pffft-wasm/simd';
import { cached, lazy } from '../../shared/util/lazy';

export interface Window {
  weights: Float64Array;
  fftSize: number;
  label: string;
}

/** Byte addresses in PFFFT's memory. */
interface Plan {
  setup: number;
  input: number;
  output: number;
  work: number;
}

const REAL = 0;
const FORWARD = 0;
const FLOAT_BYTES = 4;

// PFFFT works in float32, whose rounding error lies below the 120 dB that a spectrogram can show.
const library = lazy(loadPffft);
const plans = new Map<number, Plan>();

/** Returns the power in the lowest `binCount` bins of each windowed segment, one segment after another. */
export async function shortTimePower(
  samples: Float64Array,
  startFrames: readonly number[],
  { weights, fftSize }: Window,
  binCount: number,
): Promise<Float32Array> {
  const pffft = await library();
  const { setup, input, output, work } = cached(plans, fftSize, () => {
    const allocate = (): number => pffft._pffft_aligned_malloc(FLOAT_BYTES * fftSize);
    return {
      input: allocate(),
      output: allocate(),
      work: allocate(),
      setup: pffft._pffft_new_setup(fftSize, REAL),
    };
  });
  const segment = new Float32Array(pffft.HEAPF32.buffer, input, fftSize);
  const bins = new Float32Array(pffft.HEAPF32.buffer, output, fftSize);
  const powers = new Float32Array(startFrames.length * binCount);
  segment.fill(0);
  for (let column = 0; column < startFrames.length; column++) {
    applyWindow(segment, samples, startFrames[column], weights);
    pffft._pffft_transform_ordered(setup, input, output, work, FORWARD);
    storePowers(powers, column * binCount, bins, binCount);
  }
  return powers;
}

function applyWindow(
  segment: Float32Array,
  samples: Float64Array,
  start: number,
  weights: Float64Array,
): void {
  for (let i = 0; i < weights.length; i++) segment[i] = samples[start + i] * weights[i];
}

/** PFFFT keeps the real value at Nyquist in the place of bin 0's imaginary part. */
function storePowers(powers: Float32Array, start: number, bins: Float32Array, binCount: number): void {
  const half = bins.length >> 1;
  const end = Math.min(half, binCount);
  for (let k = 1; k < end; k++) {
    powers[start + k] = bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
  }
  powers[start] = bins[0] * bins[0];
  if (binCount > half) powers[start + half] = bins[1] * bins[1];
}
