import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { decodeWav, inspectWav } from '../../main/formats/wav/wav-read';
import { casePath } from '../support/cases';
import { largestStep } from '../support/signal';

const bytesOf = (name: string) => readFileSync(casePath(`${name}.wav`));
const decode = (bytes: Buffer, reading?: 'as declared') =>
  decodeWav((offset, length) => bytes.subarray(offset, offset + length), bytes.length, 'x.wav', reading);

/** The 24-in-32 case, with each of its 24-bit samples laid out anew. */
function relaid(wordOf: (sample: number, index: number) => number) {
  const bytes = bytesOf('wav-24-in-32');
  const start = bytes.indexOf('data') + 8;
  for (let at = start; at < bytes.length; at += 4)
    bytes.writeInt32LE(wordOf(bytes.readIntLE(at, 3), at / 4), at);
  return bytes;
}

function withDataSize(size: number, tail = Buffer.alloc(0)) {
  const bytes = bytesOf('wav-size-zero');
  bytes.writeUInt32LE(size, bytes.indexOf('data') + 4);
  return Buffer.concat([bytes, tail]);
}

it.each([
  ['a block align that the other fields contradict', bytesOf('wav-block-align')],
  ['24 bits in the low bytes', bytesOf('wav-24-in-32')],
  ['24 bits in the low bytes, with the sign above', relaid((sample) => sample)],
  ['24 bits in the top bytes', relaid((sample) => sample << 8)],
  ['a data size of 0', bytesOf('wav-size-zero')],
  ['a data size of 0xFFFFFFFF', withDataSize(0xffffffff)],
  ['a data size of 0, and a chunk after the sound', withDataSize(0, Buffer.from('LIST\x08\0\0\0INFOzzzz'))],
  ['a long tag after the sound', withDataSize(4800, Buffer.from(`ID3${'x'.repeat(5000)}`))],
])('reads a whole sine from a file with %s', (_, bytes) => {
  const clip = decode(bytes);
  expect(inspectWav(clip)).toMatchObject({ frames: 2400, peak: expect.closeTo(0.5, 3) });
  expect(largestStep(read(clip.channels[0], 0, 2400))).toBeLessThan(0.1);
});

it('refuses what the samples do not settle', () => {
  expect(() => decode(relaid((sample, index) => (sample << 8) | (index % 256)))).toThrow('24 bits in 32');
  expect(() => decode(withDataSize(4000))).toThrow('holds 4000 bytes of sound, but 800 more follow');
});

it('still follows the header alone for the runs that did', () => {
  expect(inspectWav(decode(bytesOf('wav-block-align'), 'as declared')).frames).toBe(1200);
  expect(inspectWav(decode(bytesOf('wav-24-in-32'), 'as declared')).peak).toBeCloseTo(0.0076, 3);
});
