import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';

/** Where a WAV file's samples are, and how they are stored. */
export interface WavLayout {
  sampleRateHz: number;
  channels: number;
  frames: number;
  bytesPerSample: number;
  /** Above 0 if samples are in the low bytes of a 32-bit word, although the format requires the top ones. */
  unusedTopBits: number;
  float: boolean;
  littleEndian: boolean;
  dataOffset: number;
}

/** Returns up to `length` bytes of the file, starting at `offset`. */
export type ReadBytes = (offset: number, length: number) => Buffer;

/**
 * `checked` compares the header's fields with each other and with the samples. `as declared` trusts the block
 * align and the data size. It reproduces stored runs whose sounds are not marked as checked.
 */
export type WavReading = 'checked' | 'as declared';

/** The fields of the format chunk. */
interface FormatFields {
  /** PCM, FLOAT or the code of a compressed format. For an extensible file, this is its sub-format. */
  tag: number;
  channels: number;
  sampleRateHz: number;
  bytesPerSecond: number;
  blockAlign: number;
  bits: number;
  /** The bits that are in use according to an extensible file, or 0 if the file does not say. */
  validBits: number;
}

/** The file that is being read. */
interface WavSource {
  read: ReadBytes;
  fileBytes: number;
  name: string;
  reading: WavReading;
  littleEndian: boolean;
}

const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
/** Writers that cannot seek back leave a size of about 2 or 4 GB, which means "to the end". */
const UNKNOWN_SIZE_BYTES = 0x7fff0000;
const MAX_CHUNKS = 10_000;
const CHUNK_ID = /^\w[\x20-\x7e]{3}$/;
/** Stricter than `CHUNK_ID`, since it is looked for among samples. */
const METADATA_ID = /^[A-Za-z_][A-Za-z0-9 ]{3}$/;
/** Fewer bytes than this after the sound may be padding or a tag. */
const MIN_EXTRA_SOUND_BYTES = 256;
const SCANNED_BYTES = 2 ** 18;

function refusal(name: string, cause: string): Refusal {
  return new Refusal(`${name} ${cause}`, { field: 'path' });
}

function readUnsigned(buffer: Buffer, offset: number, bytes: number, littleEndian: boolean): number {
  return littleEndian ? buffer.readUIntLE(offset, bytes) : buffer.readUIntBE(offset, bytes);
}

/**
 * True if the bytes at this offset are not a chunk, an ID3 tag or zero padding, and so are probably sound.
 */
function hasMoreSoundAt({ read, fileBytes, littleEndian }: WavSource, offset: number): boolean {
  const bytes = read(offset, Math.min(SCANNED_BYTES, fileBytes - offset));
  const isChunkAt = (at: number): boolean => {
    if (at + 8 > bytes.length || !CHUNK_ID.test(bytes.toString('latin1', at, at + 4))) return false;
    const size = littleEndian ? bytes.readUInt32LE(at + 4) : bytes.readUInt32BE(at + 4);
    return offset + at + 8 + size <= fileBytes + 1;
  };
  const isTag = /^\0?(ID3|TAG)/.test(bytes.toString('latin1', 0, 4));
  if (isChunkAt(0) || isChunkAt(1) || isTag) return false;
  return bytes.length === SCANNED_BYTES || bytes.some((byte) => byte !== 0);
}

/**
 * Returns the number of bytes from this offset to the end of the file, without any metadata chunks at the
 * end.
 */
function bytesOfSoundToEnd({ read, fileBytes, littleEndian }: WavSource, offset: number): number {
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

/**
 * Finds which end of a 32-bit word holds samples of `bits` bits. Returns the number of unused bits at the
 * top, or null if both ends are in use.
 */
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

/**
 * Returns the bytes of sound in the data chunk, whose content starts at `offset`. Its header may be wrong.
 */
function measureDataBytes(
  source: WavSource,
  offset: number,
  declaredBytes: number,
  rf64Bytes?: number,
): number {
  const { fileBytes, name } = source;
  const isChecked = source.reading === 'checked';
  const availableBytes = fileBytes - offset;
  let dataBytes = declaredBytes;
  if (declaredBytes === 0xffffffff && rf64Bytes) {
    dataBytes = rf64Bytes;
  } else if (declaredBytes >= UNKNOWN_SIZE_BYTES && declaredBytes > availableBytes) {
    dataBytes = isChecked ? bytesOfSoundToEnd(source, offset) : availableBytes;
  }
  if (dataBytes > availableBytes) {
    throw refusal(
      name,
      `is cut short: it holds ${availableBytes} of ${dataBytes} bytes of sound. Copy it again.`,
    );
  }
  const extraBytes = availableBytes - dataBytes;
  const mayHaveMore = isChecked && extraBytes >= (dataBytes === 0 ? 1 : MIN_EXTRA_SOUND_BYTES);
  if (!mayHaveMore || !hasMoreSoundAt(source, offset + dataBytes)) return dataBytes;

  // A recorder that is stopped before it can finish the header leaves 0, or the size of its last update.
  if (dataBytes === 0) return bytesOfSoundToEnd(source, offset);
  throw refusal(
    name,
    `says that it holds ${dataBytes} bytes of sound, but ${extraBytes} more follow. Repair it in an audio editor.`,
  );
}

/** Finds the format and data chunks. The RIFF size is ignored, since many writers get it wrong. */
function findChunks(source: WavSource): { formatChunk: Buffer; data: { offset: number; bytes: number } } {
  const { read, fileBytes, name, littleEndian } = source;
  let formatChunk: Buffer | undefined;
  let data: { offset: number; bytes: number } | undefined;
  let rf64Bytes: number | undefined;
  let offset = 12;
  for (let count = 0; count < MAX_CHUNKS && offset + 8 <= fileBytes; count++) {
    if (formatChunk && data) break;
    const chunkHeader = read(offset, 8);
    const id = chunkHeader.toString('latin1', 0, 4);
    let chunkBytes = readUnsigned(chunkHeader, 4, 4, littleEndian);
    offset += 8;
    if (id === 'ds64' && offset + 16 <= fileBytes) rf64Bytes = Number(read(offset, 16).readBigUInt64LE(8));
    if (id === 'fmt ') formatChunk = read(offset, Math.min(chunkBytes, 40));
    if (id === 'data') {
      chunkBytes = measureDataBytes(source, offset, chunkBytes, rf64Bytes);
      data = { offset, bytes: chunkBytes };
    }
    offset += chunkBytes;
    // A chunk of odd size is followed by a pad byte, which some writers leave out.
    if (chunkBytes % 2 === 1 && !CHUNK_ID.test(read(offset, 4).toString('latin1'))) offset++;
  }
  if (!formatChunk || formatChunk.length < 16) throw refusal(name, 'is damaged: it has no format chunk.');
  if (!data) throw refusal(name, 'is damaged: it has no data chunk.');
  return { formatChunk, data };
}

function parseFormatChunk(chunk: Buffer, littleEndian: boolean): FormatFields {
  const field = (offset: number, bytes: number): number => readUnsigned(chunk, offset, bytes, littleEndian);
  let tag = field(0, 2);
  const isExtensible = tag === EXTENSIBLE;
  // Big-endian writers disagree on whether the sub-format's first field has two bytes or four.
  if (isExtensible && chunk.length >= 28) tag = field(24, 2) || field(26, 2);
  return {
    tag,
    channels: field(2, 2),
    sampleRateHz: field(4, 4),
    bytesPerSecond: field(8, 4),
    blockAlign: field(12, 2),
    bits: field(14, 2),
    validBits: isExtensible && chunk.length >= 20 ? field(18, 2) : 0,
  };
}

function requireSupportedFormat({ tag, channels, sampleRateHz }: FormatFields, name: string): void {
  if (tag !== PCM && tag !== FLOAT) {
    throw refusal(name, `is compressed (format ${tag}). Save it as PCM or floating point.`);
  }
  if (channels < 1 || channels > LIMITS.channels) {
    throw refusal(name, `has ${channels} channels; the limit is 1 to ${LIMITS.channels}.`);
  }
  if (sampleRateHz < 1000 || sampleRateHz > 2_000_000) {
    throw refusal(name, `is damaged: it claims a sample rate of ${sampleRateHz} Hz.`);
  }
}

/** Returns the bytes that one sample takes in the file. Throws a Refusal if that size is not supported. */
function findBytesPerSample(format: FormatFields, { name, reading }: WavSource): number {
  const { tag, channels, sampleRateHz, bytesPerSecond, blockAlign, bits } = format;
  const packedFrameBytes = channels * Math.ceil(bits / 8);
  // If the byte rate agrees with the bit depth, the two are trusted over the block align.
  const isPacked = reading === 'checked' && bytesPerSecond === sampleRateHz * packedFrameBytes;
  const frameBytes = isPacked ? packedFrameBytes : blockAlign;
  const bytesPerSample = frameBytes / channels;
  const supportedSizes = tag === FLOAT ? [4, 8] : [1, 2, 3, 4];
  if (!supportedSizes.includes(bytesPerSample) || bits > 8 * bytesPerSample || bits < 1) {
    throw refusal(
      name,
      `has ${bits}-bit samples in frames of ${frameBytes} bytes. Save it as 8 to 32-bit PCM, or floating point.`,
    );
  }
  return bytesPerSample;
}

/** Returns the layout's `unusedTopBits`. Throws a Refusal if the samples are padded and do not show where. */
function checkSamplePadding({ read, name }: WavSource, format: FormatFields, layout: WavLayout): number {
  const { tag, blockAlign, bits, validBits } = format;
  const { bytesPerSample } = layout;
  const isPadded = bytesPerSample !== Math.ceil(bits / 8);
  const sampleBits = 8 * Math.ceil((validBits || bits) / 8);
  const mayBeAtEitherEnd = tag === PCM && bytesPerSample === 4 && sampleBits < 32;
  const unusedTopBits = mayBeAtEitherEnd ? findUnusedTopBits(read, layout, sampleBits) : null;
  if (isPadded && unusedTopBits === null) {
    throw refusal(
      name,
      `has ${bits} bits in ${8 * bytesPerSample} by its block align of ${blockAlign}, and its samples do not show ` +
        'which is right. Save it again from an audio editor.',
    );
  }
  return unusedTopBits ?? 0;
}

/**
 * Reads the header of a RIFF, RIFX, RF64 or BW64 file. Throws a Refusal if the file is not a WAV file, or is
 * damaged, compressed or empty. `name` is what the messages call the file.
 */
export function readWavLayout(
  read: ReadBytes,
  fileBytes: number,
  name: string,
  reading: WavReading,
): WavLayout {
  const signature = read(0, 12).toString('latin1');
  if (!/^(RIFF|RIFX|RF64|BW64)[^]{4}WAVE$/.test(signature)) {
    throw refusal(name, 'is not a WAV file. Save it as WAV.');
  }
  const littleEndian = !signature.startsWith('RIFX');
  const source: WavSource = { read, fileBytes, name, reading, littleEndian };

  const { formatChunk, data } = findChunks(source);
  const format = parseFormatChunk(formatChunk, littleEndian);
  requireSupportedFormat(format, name);
  const bytesPerSample = findBytesPerSample(format, source);
  const frames = Math.floor(data.bytes / (format.channels * bytesPerSample));
  if (frames === 0) throw refusal(name, 'holds no samples.');
  const layout: WavLayout = {
    sampleRateHz: format.sampleRateHz,
    channels: format.channels,
    frames,
    bytesPerSample,
    unusedTopBits: 0,
    float: format.tag === FLOAT,
    littleEndian,
    dataOffset: data.offset,
  };
  if (reading === 'as declared') return layout;
  return { ...layout, unusedTopBits: checkSamplePadding(source, format, layout) };
}
