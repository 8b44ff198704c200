import { LRUCache } from 'lru-cache';
import { cached } from '../../shared/util/lazy';
import { samplesOf, type Signal } from './signal';

/**
 * Returns the same signal, computed in whole blocks of which the last `count` are kept. Reading a frame again then
 * costs nothing, and gives exactly the same sample.
 */
export function keepingRecentBlocks(signal: Signal, blockFrames: number, count: number): Signal {
  const blocks = new LRUCache<number, Float64Array>({ max: count });
  const blockFrom = (firstFrame: number): Float64Array =>
    cached(blocks, firstFrame, () => {
      const frames = Math.min(blockFrames, signal.frames - firstFrame);
      return samplesOf(signal.fill, firstFrame, frames);
    });
  return {
    ...signal,
    fill(out, start) {
      for (let filledFrames = 0; filledFrames < out.length;) {
        const frame = start + filledFrames;
        const offset = frame % blockFrames;
        const samples = blockFrom(frame - offset).subarray(offset, offset + out.length - filledFrames);
        out.set(samples, filledFrames);
        filledFrames += samples.length;
      }
    },
  };
}
