import { describe, expect, it } from 'vitest';
import { NOT_PLAYED } from '../../main/audio/playback';
import { describeUnderflow } from '../../main/services/playback/transport';

describe('the warning about a dropout', () => {
  it.each([
    [12, 'Close other programs, or choose a longer buffer on the Rig screen.'],
    [50, 'Close other programs, and play it again.'],
    [undefined, 'Close other programs, and play it again.'],
  ])('advises only what can be done, with a buffer of %s ms', (bufferMs, advice) => {
    const outcome = { ...NOT_PLAYED, underflowFrames: [4800] };
    expect(describeUnderflow('tone', outcome, 48_000, bufferMs)).toBe(
      `Underflow: "tone" had 1 dropout, the first about 100 ms in, so it did not sound as designed. ${advice}`,
    );
  });
});
