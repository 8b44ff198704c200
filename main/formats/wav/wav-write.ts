import type { WavFormat } from '../../../shared/api/exports';
import { noiseFloorDbFs } from '../../../shared/model/rigs/card-info';
import { EARS } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { formatNumber } from '../../../shared/util/units';
import type { CheckedSound } from '../../calibration/check/checked-sound';
import { refuseOversize } from '../../disk/disk';
import { seededRandom, type Random } from '../../../shared/util/random';

const BYTES_PER_SAMPLE: Record<WavFormat, number> = { float32: 4, pcm24: 3, pcm16: 2 };
const CHANNELS = 2;
/** A noise this far below a sound adds 0.1 dB to its level. */
const NOISE_MARGIN_DB = 16.3;

/** Throws a Refusal if a stereo file of this many frames would be too large for the WAV format. */
export function requireWavSize(name: string, frames: number, format: WavFormat): void {
  refuseOversize(name, frames * CHANNELS * BYTES_PER_SAMPLE[format], LIMITS.wavBytes);
}

/** Returns a warning if the dither of this format is loud enough to count in the sound's level, or null. */
export function ditherWarning({ levels }: CheckedSound, format: WavFormat): string | null {
  if (format === 'float32') return null;
  const floorDbFs = noiseFloorDbFs(format === 'pcm16' ? 'int16' : 'int24');
  const playedDbFs = EARS.map((ear) => levels[ear].cardLoudestDbFs).filter(Number.isFinite);
  const lowestDbFs = Math.min(...playedDbFs);
  if (lowestDbFs >= floorDbFs + NOISE_MARGIN_DB) return null;
  const remedy =
    format === 'pcm16' ? 'Export it with 24 bits, or as floating point.' : 'Export it as floating point.';
  return (
    `Its level in the file is ${formatNumber(lowestDbFs)} dBFS, and the noise floor of ${8 * BYTES_PER_SAMPLE[format]} bits is ` +
    `${formatNumber(floorDbFs)} dBFS. That noise starts and ends with the sound, and adds to its level. ${remedy}`
  );
}

/** Returns a chunk of little-endian integers. Pass `declaredBytes` if the content is written separately. */
function chunk(id: string, fields: [value: number, bytes: number][], declaredBytes?: number): Buffer {
  const bodyBytes = fields.reduce((total, [, bytes]) => total + bytes, 0);
  const body = Buffer.alloc(bodyBytes);
  let offset = 0;
  for (const [value, bytes] of fields) {
    body.writeUIntLE(value, offset, bytes);
    offset += bytes;
  }
  const head = Buffer.alloc(8, id, 'latin1');
  head.writeUInt32LE(declaredBytes ?? body.length, 4);
  return Buffer.concat([head, body]);
}

function header(
  sampleRateHz: number,
  frames: number,
  format: WavFormat,
  channels: number = CHANNELS,
): Buffer {
  const float = format === 'float32';
  const frameBytes = channels * BYTES_PER_SAMPLE[format];
  const formatTag = float ? 3 : 1;
  const fields: [value: number, bytes: number][] = [
    [formatTag, 2],
    [channels, 2],
    [sampleRateHz, 4],
    [sampleRateHz * frameBytes, 4],
    [frameBytes, 2],
    [8 * BYTES_PER_SAMPLE[format], 2],
  ];
  // Any format but PCM needs an extension size and a fact chunk.
  const formatChunks = float
    ? [chunk('fmt ', [...fields, [0, 2]]), chunk('fact', [[frames, 4]])]
    : [chunk('fmt ', fields)];
  const inner = Buffer.concat([Buffer.from('WAVE'), ...formatChunks, chunk('data', [], frames * frameBytes)]);
  return Buffer.concat([chunk('RIFF', [], inner.length + frames * frameBytes), inner]);
}

/**
 * Converts to integers with triangular dither of ±1 step. Zeros stay zero, and +1.0 becomes the largest code.
 */
function quantise(samples: Float32Array, bytesPerSample: number, random: Random): Buffer {
  const fullScale = 2 ** (8 * bytesPerSample - 1);
  const out = Buffer.alloc(samples.length * bytesPerSample);
  for (let i = 0; i < samples.length; i++) {
    if (samples[i] === 0) continue;
    const code = Math.round(samples[i] * fullScale + random() - random());
    const clipped = Math.max(-fullScale, Math.min(fullScale - 1, code));
    out.writeIntLE(clipped, i * bytesPerSample, bytesPerSample);
  }
  return out;
}

/** Returns a mono WAV file of floating-point samples, for a recording. They are stored as they are, also above 1. */
export function recordingWav(samples: Float32Array, sampleRateHz: number): Uint8Array {
  const data = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  return Buffer.concat([header(sampleRateHz, samples.length, 'float32', 1), data]);
}

/** Yields a stereo WAV file in chunks. The dither is seeded, so the same sound gives the same file. */
export async function* encodeWav(
  sound: CheckedSound,
  format: WavFormat,
  work: Work = {},
): AsyncGenerator<Uint8Array> {
  yield header(sound.sampleRateHz, sound.frames, format);
  const random = seededRandom(0);
  const checkpoint = makeCheckpoint(work);
  let frames = 0;
  for (const { stereo } of sound.blocks()) {
    await checkpoint(frames / sound.frames);
    frames += stereo.length / CHANNELS;
    yield format === 'float32'
      ? new Uint8Array(stereo.buffer)
      : quantise(stereo, BYTES_PER_SAMPLE[format], random);
  }
}
