import { LRUCache } from 'lru-cache';
import { cached, lazy } from '../../shared/util/lazy';
import { kaiserWindow } from './kaiser';
import { read, type Signal } from './signal';

const ZERO_CROSSINGS = 64;
const POINTS_PER_CROSSING = 1024;
const KAISER_BETA = 11;
/** With this kernel, the stop band starts at the lower Nyquist frequency and the pass band ends at 0.89 of it. */
const CUTOFF = 0.945;
/** One block takes a few milliseconds, so no read delays Stop. */
const BLOCK_FRAMES = 4096;
/** 128 MB, which holds the longest stereo file that is converted, at 96 kHz. */
const recentBlocks = new LRUCache<string, Float64Array>({ max: 4096 });
let signalCount = 0;

/** The right half of a Kaiser-windowed sinc. An extra zero at its end lets the last point be interpolated. */
const kernel = lazy(() => {
  const windowAt = kaiserWindow(KAISER_BETA);
  return new Float64Array(ZERO_CROSSINGS * POINTS_PER_CROSSING + 2).map((_, i) => {
    const x = i / POINTS_PER_CROSSING;
    if (x >= ZERO_CROSSINGS) return 0;
    const window = windowAt(x / ZERO_CROSSINGS);
    return i === 0 ? 1 : (window * Math.sin(Math.PI * x)) / (Math.PI * x);
  });
});

function resampleBlock(input: Signal, ratio: number, startFrame: number): Float64Array {
  const table = kernel();
  const bandwidth = CUTOFF * Math.min(1, ratio);
  const halfWidthFrames = ZERO_CROSSINGS / bandwidth;
  const firstInput = Math.max(0, Math.ceil(startFrame / ratio - halfWidthFrames));
  const lastInput = Math.floor((startFrame + BLOCK_FRAMES) / ratio + halfWidthFrames);
  const samples = read(input, firstInput, lastInput - firstInput + 1);
  const out = new Float64Array(BLOCK_FRAMES);
  for (let n = 0; n < BLOCK_FRAMES; n++) {
    const centre = (startFrame + n) / ratio;
    const last = Math.min(input.frames - 1, Math.floor(centre + halfWidthFrames));
    let total = 0;
    for (let k = Math.max(0, Math.ceil(centre - halfWidthFrames)); k <= last; k++) {
      const position = Math.abs(k - centre) * bandwidth * POINTS_PER_CROSSING;
      const index = position | 0;
      const weight = table[index] + (position - index) * (table[index + 1] - table[index]);
      total += samples[k - firstInput] * weight;
    }
    out[n] = total * bandwidth;
  }
  return out;
}

/**
 * Returns the signal with `ratio` times as many frames, band-limited and not delayed. It is computed as it is
 * read.
 */
export function resampled(input: Signal, ratio: number): Signal {
  const id = signalCount;
  signalCount++;
  return {
    frames: Math.max(1, Math.round(input.frames * ratio)),
    fill(out, start) {
      for (let filledFrames = 0; filledFrames < out.length;) {
        const offset = (start + filledFrames) % BLOCK_FRAMES;
        const blockStart = start + filledFrames - offset;
        const block = cached(recentBlocks, `${id} ${blockStart}`, () =>
          resampleBlock(input, ratio, blockStart),
        );
        const count = Math.min(out.length - filledFrames, BLOCK_FRAMES - offset);
        out.set(block.subarray(offset, offset + count), filledFrames);
        filledFrames += count;
      }
    },
  };
}
