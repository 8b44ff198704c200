import { LRUCache } from 'lru-cache';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { refuseOversize } from '../../disk/disk';
import { stampOf, unchangedFileReader } from '../../disk/unchanged-file';
import { peak, read, type Signal } from '../../dsp/signal';
import type { SoundFileData } from '../../synthesis/generators/sound-file';
import { readWavLayout, type ReadBytes, type WavLayout, type WavReading } from './wav-header';

const BLOCK_FRAMES = 65_536;
/**
 * An entry holds no samples, so it is small. Measurements of a file stay cached for as long as its entry
 * does.
 */
const openedFiles = new LRUCache<string, SoundFileData>({ max: 4096 });

/**
 * Returns a function that reads the sample at a byte offset. Full scale is 1, so an integer is divided by
 * 2^(bits − 1). Only 8-bit samples are unsigned.
 */
function sampleReader(
  { bytesPerSample, float, littleEndian, unusedTopBits }: WavLayout,
  view: DataView,
): (at: number) => number {
  if (float) {
    return bytesPerSample === 4
      ? (at) => view.getFloat32(at, littleEndian)
      : (at) => view.getFloat64(at, littleEndian);
  }
  if (bytesPerSample === 1) return (at) => (view.getUint8(at) - 128) / 128;
  if (bytesPerSample === 2) return (at) => view.getInt16(at, littleEndian) / 2 ** 15;
  if (bytesPerSample === 4) return (at) => (view.getInt32(at, littleEndian) << unusedTopBits) / 2 ** 31;
  return littleEndian
    ? (at) => (view.getInt8(at + 2) * 65_536 + view.getUint16(at, true)) / 2 ** 23
    : (at) => (view.getInt8(at) * 65_536 + view.getUint16(at + 1)) / 2 ** 23;
}

/**
 * Reads the header, and returns a signal for each channel that reads its samples on demand. Throws a Refusal
 * if the header is unusable. A signal throws one if it meets a sample that is not a number.
 */
export function decodeWav(
  readBytes: ReadBytes,
  fileBytes: number,
  name: string,
  reading: WavReading = 'checked',
): SoundFileData {
  const layout = readWavLayout(readBytes, fileBytes, name, reading);
  const frameBytes = layout.channels * layout.bytesPerSample;
  const channel = (index: number): Signal => ({
    frames: layout.frames,
    fill(out, start) {
      const bytes = readBytes(layout.dataOffset + start * frameBytes, out.length * frameBytes);
      const sampleAt = sampleReader(layout, new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
      for (let i = 0; i < out.length; i++) {
        out[i] = sampleAt(i * frameBytes + index * layout.bytesPerSample);
        // The comparison is negated so that NaN is refused too.
        if (!(Math.abs(out[i]) < 1e30)) {
          throw new Refusal(`${name} is damaged: frame ${start + i} is not a number.`, { field: 'path' });
        }
      }
    },
  });
  return {
    sampleRateHz: layout.sampleRateHz,
    channels: Array.from({ length: layout.channels }, (_, i) => channel(i)),
  };
}

/**
 * Opens a WAV file, whose samples are then read from the disk as they are needed. Throws a Refusal if it
 * cannot be read. Its signals throw a DiskRefusal if the file changes later.
 */
export function openWav(path: string, reading: WavReading = 'checked'): SoundFileData {
  const { stamp, bytes } = stampOf(path);
  refuseOversize(path, bytes, LIMITS.wavBytes);
  const key = `${reading} ${stamp} ${path}`;
  // The sound's level was measured from the old content, and could be wrong for the new.
  const forget = (): void => void openedFiles.delete(key);
  return cached(openedFiles, key, () => decodeWav(unchangedFileReader(path, forget), bytes, path, reading));
}

/**
 * Returns a file's dimensions and its largest absolute sample, with full scale as 1. Reads the whole file.
 */
export function inspectWav({ sampleRateHz, channels }: SoundFileData): {
  sampleRateHz: number;
  channels: number;
  frames: number;
  peak: number;
} {
  let largest = 0;
  for (const channel of channels) {
    for (let at = 0; at < channel.frames; at += BLOCK_FRAMES) {
      largest = Math.max(largest, peak(read(channel, at, BLOCK_FRAMES)));
    }
  }
  return { sampleRateHz, channels: channels.length, frames: channels[0].frames, peak: largest };
}
