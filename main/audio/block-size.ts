import { hostApiOf } from '../../shared/model/rigs/host-apis';
import { msToFrames } from '../../shared/util/units';
import type { StreamConfig } from './protocol';

const BLOCKS_IN_BUFFER = 3;
const SMALLEST_BLOCK_FRAMES = 16;
/**
 * PortAudio polls WASAPI once in each block. The Windows mixer takes 10 ms at a time, and polls that keep
 * in step with it could hide a loss of that length. Polls that are 6 to 7 ms apart never do.
 */
const SHARED_BLOCK_MS = 6;
/** In exclusive mode the card takes one block at a time. A loss of 10 ms then spans two, and always shows. */
const EXCLUSIVE_BLOCK_MS = 4;
/** Many cards take only multiples of 128 bytes, which are 32 frames of 16-bit stereo. */
const ALIGNMENT_FRAMES = 32;

type BlockConfig = Pick<StreamConfig, 'device' | 'exclusive' | 'bufferMs' | 'sampleRateHz'>;

/** Returns how many frames PortAudio asks for in one call of the callback. */
export function blockFrames({ device, exclusive, bufferMs, sampleRateHz }: BlockConfig): number {
  const mostFrames = (bufferMs * sampleRateHz) / 1000 / BLOCKS_IN_BUFFER;
  const powerOfTwo = Math.max(SMALLEST_BLOCK_FRAMES, 2 ** Math.floor(Math.log2(mostFrames)));
  if (!hostApiOf(device).isPolled) return powerOfTwo;
  const wantedFrames = msToFrames(exclusive ? EXCLUSIVE_BLOCK_MS : SHARED_BLOCK_MS, sampleRateHz);
  const alignedFrames = ALIGNMENT_FRAMES * Math.ceil(wantedFrames / ALIGNMENT_FRAMES);
  return alignedFrames <= mostFrames ? alignedFrames : powerOfTwo;
}
