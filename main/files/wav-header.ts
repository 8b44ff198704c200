import { LIMITS } from '../../shared/limits';
import { Refusal } from '../../shared/refusal';

export interface WavLayout {
  sampleRateHz: number;
  channels: number;
  frames: number;
  bytesPerSample: number;
  float: boolean;
  littleEndian: boolean;
  dataOffset: number;
}

/** Gives up to `length` bytes from `offset`. */
export type ReadBytes = (offset: number, length: number) => Buffer;

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
/** Writers that cannot seek back leave a size of about 2 or 4 GB, which means "to the end". */
const UNKNOWN_SIZE = 0x7fff0000;
const MOST_CHUNKS = 10_000;
const CHUNK_ID = /^\w[\x20-\x7e]{3}$/;

/** Walks the chunks of a RIFF, RIFX, RF64 or BW64 file. The RIFF size is ignored, since writers get it wrong. */
export function readWavLayout(read: ReadBytes, fileBytes: number, name: string): WavLayout {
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
      else if (size >= UNKNOWN_SIZE && at + size > fileBytes) size = fileBytes - at;
      if (at + size > fileBytes)
        refuse(`is cut short: it holds ${fileBytes - at} of ${size} bytes of sound. Copy it again.`);
      data = { offset: at, bytes: size };
    }
    at += size;
    // An odd chunk is followed by a pad byte, which some writers leave out.
    if (size % 2 === 1 && !CHUNK_ID.test(read(at, 4).toString('latin1'))) at++;
  }
  if (!format || format.length < 16) return refuse('is damaged: it has no format chunk.');
  if (!data) return refuse('is damaged: it has no data chunk.');

  const [channels, sampleRateHz, frameBytes, bits] = [
    whole(format, 2, 2),
    whole(format, 4, 4),
    whole(format, 12, 2),
    whole(format, 14, 2),
  ];
  let tag = whole(format, 0, 2);
  // Big-endian writers disagree on whether the sub-format's first field has two bytes or four.
  if (tag === EXTENSIBLE && format.length >= 28) tag = whole(format, 24, 2) || whole(format, 26, 2);
  if (tag !== PCM && tag !== FLOAT)
    refuse(`is compressed (format ${tag}). Save it as PCM or floating point.`);
  if (channels < 1 || channels > LIMITS.channels)
    refuse(`has ${channels} channels; the limit is 1 to ${LIMITS.channels}.`);
  if (sampleRateHz < 1000 || sampleRateHz > 2_000_000)
    refuse(`is damaged: it claims a sample rate of ${sampleRateHz} Hz.`);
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
  return {
    sampleRateHz,
    channels,
    frames,
    bytesPerSample,
    float: tag === FLOAT,
    littleEndian,
    dataOffset: data.offset,
  };
}
