// Reads the STREAMINFO block with which a FLAC file begins (RFC 9639, section 8.2).
import { sampleRateSchema } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import type { ReadBytes } from '../wav/wav-header';

export interface FlacHeader {
  /** The place of the mark "fLaC", after any ID3 tag. */
  startByte: number;
  sampleRateHz: number;
  channels: number;
  bits: number;
  /** Null if the encoder did not know it. */
  frames: number | null;
  /** The MD5 of the samples in hexadecimal, or null if the encoder left it out. */
  md5: string | null;
}

const ID3_HEADER_BYTES = 10;
/** The mark, the header of the block, and the block. */
const HEADER_BYTES = 4 + 4 + 34;
/** The decoder scales no others, and gives float32, which cannot hold 32 bits. */
const READ_BITS = [8, 16, 24];

export function refuseFlac(name: string, reason: string): never {
  throw new Refusal(`${name} ${reason}.`, { field: 'path' });
}

/** Throws a Refusal if a file has too many samples to be held in memory. */
export function requireFlacSize(name: string, sampleCount: number): void {
  if (sampleCount <= LIMITS.flacSamples) return;
  refuseFlac(name, `has more than the limit of ${LIMITS.flacSamples} samples for FLAC. Save it as WAV`);
}

/** Some taggers put an ID3 tag first. Its size has seven bits in each byte. */
function id3Bytes(start: Buffer): number {
  if (start.length < ID3_HEADER_BYTES || start.toString('latin1', 0, 3) !== 'ID3') return 0;
  return ID3_HEADER_BYTES + start.subarray(6).reduce((size, byte) => 128 * size + byte, 0);
}

/** Throws a Refusal if the file is not FLAC, or is past a limit. */
export function readFlacHeader(readBytes: ReadBytes, name: string): FlacHeader {
  const startByte = id3Bytes(Buffer.from(readBytes(0, ID3_HEADER_BYTES)));
  const bytes = Buffer.from(readBytes(startByte, HEADER_BYTES));
  if (bytes.length < HEADER_BYTES || bytes.toString('latin1', 0, 4) !== 'fLaC') {
    refuseFlac(name, 'is not a FLAC file');
  }
  const packed = bytes.readBigUInt64BE(18);
  const bitsAt = (shift: bigint, count: number): number => Number(BigInt.asUintN(count, packed >> shift));
  const md5 = bytes.toString('hex', 26);
  const header = {
    startByte,
    sampleRateHz: bitsAt(44n, 20),
    channels: bitsAt(41n, 3) + 1,
    bits: bitsAt(36n, 5) + 1,
    frames: bitsAt(0n, 36) || null,
    md5: /^0+$/.test(md5) ? null : md5,
  };
  if (!sampleRateSchema.safeParse(header.sampleRateHz).success) {
    refuseFlac(name, `has a sample rate of ${header.sampleRateHz} Hz, which cannot be used`);
  }
  if (!READ_BITS.includes(header.bits)) {
    refuseFlac(name, `has ${header.bits} bits, and FLAC is read with 8, 16 or 24. Save it as WAV`);
  }
  requireFlacSize(name, header.channels * (header.frames ?? 0));
  return header;
}
