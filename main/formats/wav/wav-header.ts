import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';

export interface WavLayout {
  sampleRateHz: number;
  channels: number;
  frames: number;
  bytesPerSample: number;
  /** Set where samples lie in the low bytes of a 32-bit word, and not in the top ones as the format asks. */
  unusedTopBits: number;
  float: boolean;
  littleEndian: boolean;
  dataOffset: number;
}

/** Gives up to `length` bytes from `offset`. */
export type ReadBytes = (offset: number, length: number) => Buffer;

/**
 * `checked` compares the header's fields with each other and with the samples. `as declared` follows the
 * block align and the data size alone, as the stored runs did whose sounds are not marked as checked.
 */
export type WavReading = 'checked' | 'as declared';

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
/** Writers that cannot seek back leave a size of about 2 or 4 GB, which means "to the end". */
const UNKNOWN_SIZE = 0x7fff0000;
const MOST_CHUNKS = 10_000;
const CHUNK_ID = /^\w[\x20-\x7e]{3}$/;
/** Stricter than `CHUNK_ID`, since it is looked for among samples. */
const METADATA_ID = /^[A-Za-z_][A-Za-z0-9 ]{3}$/;
/** Fewer bytes than this after the sound may be padding or a tag. */
const LEAST_LOST_BYTES = 256;
const SCANNED_BYTES = 2 ** 18;

/** True if bytes that are no chunk, no ID3 tag and no padding of zeros lie at this offset. */
function soundGoesOn(read: ReadBytes, offset: number, fileBytes: number, littleEndian: boolean): boolean {
  const bytes = read(offset, Math.min(SCANNED_BYTES, fileBytes - offset));
  const isChunkAt = (at: number): boolean => {
    if (at + 8 > bytes.length || !CHUNK_ID.test(bytes.toString('latin1', at, at + 4))) return false;
    const size = littleEndian ? bytes.readUInt32LE(at + 4) : bytes.readUInt32BE(at + 4);
    return offset + at + 8 + size <= fileBytes + 1;
  };
  if (isChunkAt(0) || isChunkAt(1) || /^\0?(ID3|TAG)/.test(bytes.toString('latin1', 0, 4))) return false;
  return bytes.length === SCANNED_BYTES || bytes.some((byte) => byte !== 0);
}

/** Returns the bytes from this offset to the file's end, less any chunks of metadata that end the file. */
function bytesOfSoundToEnd(
  read: ReadBytes,
  offset: number,
  fileBytes: number,
  littleEndian: boolean,
): number {
  const tailOffset = Math.max(offset, fileBytes - SCANNED_BYTES);
  const tail = read(tailOffset, fileBytes - tailOffset);
  let end = tail.length;
  for (let at = end - 8; at >= 0; at--) {
    const size = littleEndian ? tail.readUInt32LE(at + 4) : tail.readUInt32BE(at + 4);
    const padBytes = end - (at + 8 + size);
    const endsHere = size > 0 && (padBytes === 0 || padBytes === size % 2);
    if (endsHere && METADATA_ID.test(tail.toString('latin1', at, at + 4))) end = at;
  }
  return tailOffset + end - offset;
}

/** Finds which end of a 32-bit word holds samples of fewer bits. Null if both ends are in use. */
function findUnusedTopBits(read: ReadBytes, layout: WavLayout, bits: number): number | null {
  const spareBits = 32 - bits;
  const dataBytes = 4 * layout.channels * layout.frames;
  let usesBottom = false;
  let usesTop = false;
  let hasNegative = false;
  let hasUnextendedSign = false;
  for (let start = 0; start < dataBytes && !usesBottom && !usesTop; start += SCANNED_BYTES) {
    const bytes = read(layout.dataOffset + start, Math.min(SCANNED_BYTES, dataBytes - start));
    for (let at = 0; at + 4 <= bytes.length; at += 4) {
      const word = layout.littleEndian ? bytes.readInt32LE(at) : bytes.readInt32BE(at);
      const isSignExtended = (word << spareBits) >> spareBits === word;
      usesBottom ||= word << bits !== 0;
      usesTop ||= !isSignExtended && word >>> bits !== 0;
      hasNegative ||= word < 0;
      hasUnextendedSign ||= !isSignExtended;
    }
  }
  if (usesTop) return usesBottom ? null : 0;
  return usesBottom || (hasUnextendedSign && !hasNegative) ? spareBits : 0;
}

/** Walks the chunks of a RIFF, RIFX, RF64 or BW64 file. The RIFF size is ignored, since writers get it wrong. */
export function readWavLayout(
  read: ReadBytes,
  fileBytes: number,
  name: string,
  reading: WavReading,
): WavLayout {
  const refuse = (cause: string): never => {
    throw new Refusal(`${name} ${cause}`, { field: 'path' });
  };
  const start = read(0, 12).toString('latin1');
  if (!/^(RIFF|RIFX|RF64|BW64)[^]{4}WAVE$/.test(start)) refuse('is not a WAV file. Save it as WAV.');
  const littleEndian = !start.startsWith('RIFX');
  const whole = (bytes: Buffer, at: number, size: number): number =>
    littleEndian ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);

  let format: Buffer | undefined;
  let data: { offset: number; bytes: number } | undefined;
  let longDataBytes: number | undefined;
  for (let at = 12, count = 0; at + 8 <= fileBytes && !(format && data) && count < MOST_CHUNKS; count++) {
    const head = read(at, 8);
    const id = head.toString('latin1', 0, 4);
    let size = whole(head, 4, 4);
    at += 8;
    if (id === 'ds64' && at + 16 <= fileBytes) longDataBytes = Number(read(at, 16).readBigUInt64LE(8));
    if (id === 'fmt ') format = read(at, Math.min(size, 40));
    if (id === 'data') {
      if (size === 0xffffffff && longDataBytes) size = longDataBytes;
      else if (size >= UNKNOWN_SIZE && at + size > fileBytes) {
        size = reading === 'checked' ? bytesOfSoundToEnd(read, at, fileBytes, littleEndian) : fileBytes - at;
      }
      if (at + size > fileBytes) {
        refuse(`is cut short: it holds ${fileBytes - at} of ${size} bytes of sound. Copy it again.`);
      }
      const unclaimedBytes = fileBytes - at - size;
      const mayHaveMore = reading === 'checked' && unclaimedBytes >= (size === 0 ? 1 : LEAST_LOST_BYTES);
      if (mayHaveMore && soundGoesOn(read, at + size, fileBytes, littleEndian)) {
        // A recorder that is stopped before it can finish the header leaves 0, or the size of its last update.
        if (size > 0) {
          refuse(
            `says that it holds ${size} bytes of sound, but ${unclaimedBytes} more follow. Repair it in an audio editor.`,
          );
        }
        size = bytesOfSoundToEnd(read, at, fileBytes, littleEndian);
      }
      data = { offset: at, bytes: size };
    }
    at += size;
    // An odd chunk is followed by a pad byte, which some writers leave out.
    if (size % 2 === 1 && !CHUNK_ID.test(read(at, 4).toString('latin1'))) at++;
  }
  if (!format || format.length < 16) return refuse('is damaged: it has no format chunk.');
  if (!data) return refuse('is damaged: it has no data chunk.');

  const [channels, sampleRateHz, byteRate, blockAlign, bits] = [
    whole(format, 2, 2),
    whole(format, 4, 4),
    whole(format, 8, 4),
    whole(format, 12, 2),
    whole(format, 14, 2),
  ];
  let tag = whole(format, 0, 2);
  // Big-endian writers disagree on whether the sub-format's first field has two bytes or four.
  if (tag === EXTENSIBLE && format.length >= 28) tag = whole(format, 24, 2) || whole(format, 26, 2);
  if (tag !== PCM && tag !== FLOAT) {
    refuse(`is compressed (format ${tag}). Save it as PCM or floating point.`);
  }
  if (channels < 1 || channels > LIMITS.channels) {
    refuse(`has ${channels} channels; the limit is 1 to ${LIMITS.channels}.`);
  }
  if (sampleRateHz < 1000 || sampleRateHz > 2_000_000) {
    refuse(`is damaged: it claims a sample rate of ${sampleRateHz} Hz.`);
  }
  const packedFrameBytes = channels * Math.ceil(bits / 8);
  // Two of the three fields agree against the block align.
  const isPacked = reading === 'checked' && byteRate === sampleRateHz * packedFrameBytes;
  const frameBytes = isPacked ? packedFrameBytes : blockAlign;
  const bytesPerSample = frameBytes / channels;
  if (
    !(tag === FLOAT ? [4, 8] : [1, 2, 3, 4]).includes(bytesPerSample) ||
    bits > 8 * bytesPerSample ||
    bits < 1
  ) {
    refuse(
      `has ${bits}-bit samples in frames of ${frameBytes} bytes. Save it as 8 to 32-bit PCM, or floating point.`,
    );
  }
  const frames = Math.floor(data.bytes / frameBytes);
  if (frames === 0) refuse('holds no samples.');
  const layout: WavLayout = {
    sampleRateHz,
    channels,
    frames,
    bytesPerSample,
    unusedTopBits: 0,
    float: tag === FLOAT,
    littleEndian,
    dataOffset: data.offset,
  };
  if (reading === 'as declared') return layout;

  const isPadded = frameBytes !== packedFrameBytes;
  const validBits = whole(format, 0, 2) === EXTENSIBLE && format.length >= 20 ? whole(format, 18, 2) : 0;
  const sampleBits = 8 * Math.ceil((validBits || bits) / 8);
  const mayLieAtEitherEnd = tag === PCM && bytesPerSample === 4 && sampleBits < 32;
  const unusedTopBits = mayLieAtEitherEnd ? findUnusedTopBits(read, layout, sampleBits) : null;
  if (isPadded && unusedTopBits === null) {
    refuse(
      `has ${bits} bits in ${8 * bytesPerSample} by its block align of ${blockAlign}, and its samples do not show ` +
        'which is right. Save it again from an audio editor.',
    );
  }
  return { ...layout, unusedTopBits: unusedTopBits ?? 0 };
}
