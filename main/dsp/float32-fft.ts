// PFFFT is several times faster than fft.js, but works in float32. Its rounding error lies below the 120 dB
// that a plot can show. It must never make a sound.
import loadPffft from '@echogarden/pffft-wasm/simd';
import { cached, lazy } from '../../shared/util/lazy';

/** An unscaled real FFT. Its arrays are shared with every other FFT of its size. */
export interface Float32Fft {
  samples: Float32Array;
  /** As re, im, re, im… The real value at Nyquist takes the place of bin 0's imaginary part. */
  bins: Float32Array;
  /** Transforms `samples` into `bins`. */
  forward(): void;
  /** Transforms `bins` into `samples`. */
  inverse(): void;
}

/** Byte addresses in PFFFT's memory. */
interface Plan {
  setup: number;
  samples: number;
  bins: number;
  work: number;
}

const REAL = 0;
const FORWARD = 0;
const BACKWARD = 1;
const FLOAT_BYTES = 4;

const library = lazy(loadPffft);
const plans = new Map<number, Plan>();

/**
 * Returns a function that gives an FFT of `size` points, a power of two from 32 up. Call it again after any other
 * use of an FFT, since PFFFT's memory may have moved.
 */
export async function loadFloat32Fft(size: number): Promise<() => Float32Fft> {
  const pffft = await library();
  const { setup, samples, bins, work } = cached(plans, size, () => {
    const allocate = (): number => pffft._pffft_aligned_malloc(FLOAT_BYTES * size);
    return {
      samples: allocate(),
      bins: allocate(),
      work: allocate(),
      setup: pffft._pffft_new_setup(size, REAL),
    };
  });
  return () => ({
    samples: new Float32Array(pffft.HEAPF32.buffer, samples, size),
    bins: new Float32Array(pffft.HEAPF32.buffer, bins, size),
    forward: () => pffft._pffft_transform_ordered(setup, samples, bins, work, FORWARD),
    inverse: () => pffft._pffft_transform_ordered(setup, bins, samples, work, BACKWARD),
  });
}

/** Returns what `use` makes with an FFT of `size` points, a power of two from 32 up. `use` must not await. */
export async function withFloat32Fft<T>(size: number, use: (fft: Float32Fft) => T): Promise<T> {
  const getFft = await loadFloat32Fft(size);
  return use(getFft());
}
