import { expect, it } from 'vitest';
import { findShortestBuffer } from '../../main/services/rig/buffer-test';

it('offers the shortest buffer that gets through every pass', async () => {
  // The 6 ms buffer fails only in its third pass.
  const dropoutsByBuffer = { 4: [7], 6: [0, 0, 1], 8: [0, 0, 0, 0] };
  expect(await findShortestBuffer(async (bufferMs) => dropoutsByBuffer[bufferMs].shift())).toEqual({
    safeMs: 8,
    tried: [
      { bufferMs: 4, dropouts: 7, durationS: 5 },
      { bufferMs: 6, dropouts: 1, durationS: 15 },
      { bufferMs: 8, dropouts: 0, durationS: 20 },
    ],
  });
});

it('offers none if each buffer has a dropout', async () => {
  const { safeMs, tried } = await findShortestBuffer(async () => 1);
  expect([safeMs, tried.map(({ bufferMs }) => bufferMs)]).toEqual([null, [4, 6, 8, 12, 25, 50]]);
});
