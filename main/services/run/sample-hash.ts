import { createHash, type Hash } from 'node:crypto';
import { makeCheckpoint } from '../../../shared/util/pacing';
import type { Block } from '../../calibration/measure-levels';
import type { Presentation } from '../../calibration/presentation';
import { read } from '../../dsp/signal';

const BLOCK_FRAMES = 16_384;

function addSamples(hash: Hash, stereo: Float32Array): void {
  const normalised = new Float32Array(stereo.length);
  // Adding 0 turns −0 into 0, which a recording of the card cannot tell apart.
  for (let i = 0; i < stereo.length; i++) normalised[i] = stereo[i] + 0;
  hash.update(normalised);
}

/** Returns the same hash as `sampleHash`, from the blocks of a sound that has been rendered already. */
export function hashOfBlocks(blocks: readonly Block[]): string {
  const hash = createHash('sha256');
  for (const { stereo } of blocks) addSamples(hash, stereo);
  return hash.digest('hex');
}

/** SHA-256 of the samples for the card: left and right, interleaved, as float32. */
export async function sampleHash({ card, frames }: Presentation): Promise<string> {
  const hash = createHash('sha256');
  const checkpoint = makeCheckpoint();
  for (let start = 0; start < frames; start += BLOCK_FRAMES) {
    await checkpoint(start / frames);
    const count = Math.min(BLOCK_FRAMES, frames - start);
    const left = read(card.left, start, count);
    const right = read(card.right, start, count);
    const stereo = new Float32Array(2 * count);
    for (let i = 0; i < count; i++) {
      stereo[2 * i] = left[i];
      stereo[2 * i + 1] = right[i];
    }
    addSamples(hash, stereo);
  }
  return hash.digest('hex');
}
