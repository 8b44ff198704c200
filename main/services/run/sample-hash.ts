import { createHash } from 'node:crypto';
import type { Trial } from '../../../shared/model/run';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { CheckedSound } from '../../calibration/check/checked-sound';
import type { Block } from '../../calibration/check/measure-levels';
import type { Presentation } from '../../calibration/presentation';
import { Fingerprint } from '../../dsp/fingerprint';
import { read } from '../../dsp/signal';

const BLOCK_FRAMES = 16_384;

/** What a trial's record holds of its samples. */
export type SampleDigest = Required<Pick<Trial, 'hash' | 'fingerprint'>>;

class Digester {
  private readonly hash = createHash('sha256');
  private readonly fingerprint = new Fingerprint();

  add(stereo: Float32Array): void {
    const normalised = new Float32Array(stereo.length);
    // Adding 0 turns −0 into 0, which a recording of the card cannot tell apart.
    for (let i = 0; i < stereo.length; i++) normalised[i] = stereo[i] + 0;
    this.hash.update(normalised);
    this.fingerprint.add(normalised);
  }

  finish(): SampleDigest {
    return { hash: this.hash.digest('hex'), fingerprint: this.fingerprint.text };
  }
}

/** Returns the same as `digestOf`, from the blocks of a sound that has been rendered already. */
function digestOfBlocks(blocks: readonly Block[]): SampleDigest {
  const digester = new Digester();
  for (const { stereo } of blocks) digester.add(stereo);
  return digester.finish();
}

/** Returns the SHA-256 and the fingerprint of the samples for the card: left and right, interleaved, as float32. */
export async function digestOf({ card, frames }: Presentation, work: Work = {}): Promise<SampleDigest> {
  const digester = new Digester();
  const checkpoint = makeCheckpoint(work);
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
    digester.add(stereo);
  }
  return digester.finish();
}

/** Returns the digest of a sound, from the blocks that its check has kept if there are any. */
export async function digestOfChecked(
  sound: Presentation,
  checked: CheckedSound | null,
  work: Work = {},
): Promise<SampleDigest> {
  // The hash is that of the trial as designed, so blocks that were turned down cannot give it.
  const blocks = checked?.heldDb === 0 ? checked.kept : null;
  return blocks ? digestOfBlocks(blocks) : digestOf(sound, work);
}
