import { createHash } from 'node:crypto';
import { makeCheckpoint } from '../../../shared/util/pacing';
import type { Presentation } from '../../calibration/presentation';
import { read } from '../../dsp/signal';

const BLOCK_FRAMES = 16_384;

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
    // Adding 0 turns −0 into 0, which a recording of the card cannot tell apart.
    hash.update(stereo.map((sample) => sample + 0));
  }
  return hash.digest('hex');
}
