import { LRUCache } from 'lru-cache';
import { cached, lazy } from '../../shared/util/lazy';
import { read, type Signal } from './signal';

const ZERO_CROSSINGS = 64;
const POINTS_PER_CROSSING = 1024;
const KAISER_BETA = 11;
/** With this kernel, the stop band starts at the lower Nyquist frequency and the pass band ends at 0.89 of it. */
const CUTOFF = 0.945;
/** One block takes a few milliseconds, so no read holds up Stop. */
const BLOCK_FRAMES = 4096;
/** 128 MB, which holds the longest stereo file that is converted, at 96 kHz. */
const recentBlocks = new LRUCache<string, Float64Array>({ max: 4096 });
let signalCount = 0;

function besselI0(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-17 * total; k++) {
    term *= (x / (2 * k)) ** 2;
    total += term;
  }
  return total;
}

/** Half of a Kaiser-windowed sinc, with a spare zero to interpolate towards. */
const kernel = lazy(() => {
  const peak = besselI0(KAISER_BETA);
  return new Float64Array(ZERO_CROSSINGS * POINTS_PER_CROSSING + 2).map((_, i) => {
    const x = i / POINTS_PER_CROSSING;
    if (x >= ZERO_CROSSINGS) return 0;
    const window = besselI0(KAISER_BETA * Math.sqrt(1 - (x / ZERO_CROSSINGS) ** 2)) / peak;
    return i === 0 ? 1 : (window * Math.sin(Math.PI * x)) / (Math.PI * x);
  });
});

function resampleBlock(input: Signal, ratio: number, startFrame: number): Float64Array {
  const table = kernel();
  const bandwidth = CUTOFF * Math.min(1, ratio);
  const reach = ZERO_CROSSINGS / bandwidth;
  const firstInput = Math.max(0, Math.ceil(startFrame / ratio - reach));
  const lastInput = Math.floor((startFrame + BLOCK_FRAMES) / ratio + reach);
  const samples = read(input, firstInput, lastInput - firstInput + 1);
  const out = new Float64Array(BLOCK_FRAMES);
  for (let n = 0; n < BLOCK_FRAMES; n++) {
    const centre = (startFrame + n) / ratio;
    const last = Math.min(input.frames - 1, Math.floor(centre + reach));
    let total = 0;
    for (let k = Math.max(0, Math.ceil(centre - reach)); k <= last; k++) {
      const position = Math.abs(k - centre) * bandwidth * POINTS_PER_CROSSING;
      const index = position | 0;
      const weight = table[index] + (position - index) * (table[index + 1] - table[index]);
      total += samples[k - firstInput] * weight;
    }
    out[n] = total * bandwidth;
  }
  return out;
}

/** Band-limited resampling to `ratio` times as many frames, with no delay. It is computed as it is read. */
export function resampled(input: Signal, ratio: number): Signal {
  const id = signalCount++;
  return {
    frames: Math.max(1, Math.round(input.frames * ratio)),
    fill(out, start) {
      for (let done = 0; done < out.length;) {
        const offset = (start + done) % BLOCK_FRAMES;
        const blockStart = start + done - offset;
        const block = cached(recentBlocks, `${id} ${blockStart}`, () =>
          resampleBlock(input, ratio, blockStart),
        );
        const count = Math.min(out.length - done, BLOCK_FRAMES - offset);
        out.set(block.subarray(offset, offset + count), done);
        done += count;
      }
    },
  };
}
