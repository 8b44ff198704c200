// Cuts a FLAC file into the frames that the decoder takes (RFC 9639, sections 8.1 and 9). The library can do that
// itself, but it then loses the last frame of some valid files.

const MARK_BYTES = 4;
const BLOCK_HEADER_BYTES = 4;
const CRC_POLYNOMIAL = 0x8005;

const CRC_TABLE = new Uint16Array(256).map((_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ CRC_POLYNOMIAL : crc << 1;
  return crc;
});

function firstFrameByte(bytes: Buffer): number {
  let at = MARK_BYTES;
  while (at + BLOCK_HEADER_BYTES <= bytes.length) {
    const isLastBlock = bytes[at] >= 0x80;
    at += BLOCK_HEADER_BYTES + bytes.readUIntBE(at + 1, 3);
    if (isLastBlock) break;
  }
  return at;
}

/** Returns the frames of a file that begins with the mark "fLaC". Whatever follows the last one is part of it. */
export function flacFrames(bytes: Buffer): Buffer[] {
  const first = firstFrameByte(bytes);
  // Every frame of a file has the same sync code, sample rate and number of bits.
  const fixedBitsAt = (at: number): number =>
    at + 4 <= bytes.length ? bytes.readInt32BE(at) & 0xffff0f0f : NaN;
  const frames: Buffer[] = [];
  let start = first;
  let crc = 0;
  for (let at = first; at < bytes.length; at++) {
    crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ bytes[at]];
    // A frame ends with its own checksum, which makes that of the whole frame 0.
    if (crc === 0 && fixedBitsAt(at + 1) === fixedBitsAt(first)) {
      frames.push(bytes.subarray(start, at + 1));
      start = at + 1;
    }
  }
  return [...frames, bytes.subarray(start)];
}
