// Reads FLAC files. Each is decoded whole, when its first sample is needed.
import { createHash } from 'node:crypto';
import { range } from 'd3-array';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { refuseOversize } from '../../disk/disk';
import { stampOf, unchangedFileReader } from '../../disk/unchanged-file';
import type { Signal } from '../../dsp/signal';
import type { SoundFileData } from '../../synthesis/generators/sound-file';
import { BlockingWorker } from '../blocking-worker';
import type { ReadBytes } from '../wav/wav-header';
import { flacFrames } from './flac-frames';
import { readFlacHeader, refuseFlac, requireFlacSize, type FlacHeader } from './flac-header';

const FLOAT_BYTES = 4;
const DAMAGED = 'is damaged or cut short: its samples are not those that its header states';

const channelsSchema = z.array(z.instanceof(Float32Array));

/** An entry holds no samples. Measurements of a file stay cached for as long as its entry does. */
const openedFiles = new LRUCache<string, SoundFileData>({ max: 4096 });
const recentSamples = new LRUCache<object, Float32Array[]>({
  max: 64,
  maxSize: FLOAT_BYTES * LIMITS.flacSamples,
  sizeCalculation: (channels) => channels.length * channels[0].byteLength,
});
let decoder: BlockingWorker | undefined;

function askDecoder(bytes: Buffer): Float32Array[] | undefined {
  decoder ??= new BlockingWorker(import.meta.url, 'flac-worker.js');
  const channels = channelsSchema.safeParse(decoder.ask(flacFrames(bytes))).data;
  if (channels) return channels;
  // A decoder that has failed may be in any state.
  decoder.close();
  decoder = undefined;
  return undefined;
}

/**
 * The library divides each integer by 2^(bits − 1) − 1. This divides it by 2^(bits − 1) instead, in place, as in a WAV
 * file. Returns the MD5 of the integers, interleaved and with the low byte first.
 */
function restoreScale(channels: Float32Array[], bits: number): string {
  const fullScale = 2 ** (bits - 1);
  const sampleBytes = bits / 8;
  const frameBytes = channels.length * sampleBytes;
  const integers = new Uint8Array(frameBytes * channels[0].length);
  for (const [index, samples] of channels.entries()) {
    for (let i = 0; i < samples.length; i++) {
      const integer = Math.round(samples[i] * (fullScale - 1));
      samples[i] = integer / fullScale;
      const at = i * frameBytes + index * sampleBytes;
      for (let byte = 0; byte < sampleBytes; byte++) integers[at + byte] = integer >> (8 * byte);
    }
  }
  return createHash('md5').update(integers).digest('hex');
}

function decodeSamples(bytes: Buffer, header: FlacHeader, name: string): Float32Array[] {
  const channels = askDecoder(bytes);
  if (channels?.length !== header.channels) refuseFlac(name, DAMAGED);
  const frames = channels[0].length;
  if (frames === 0 || frames !== (header.frames ?? frames)) refuseFlac(name, DAMAGED);
  requireFlacSize(name, header.channels * frames);
  const md5 = restoreScale(channels, header.bits);
  if (md5 !== (header.md5 ?? md5)) refuseFlac(name, DAMAGED);
  return channels;
}

/** Reads the header, and returns a signal for each channel. Both this and the signals throw a Refusal for a bad file. */
export function decodeFlac(readBytes: ReadBytes, fileBytes: number, name: string): SoundFileData {
  const header = readFlacHeader(readBytes, name);
  const getSamples = (): Float32Array[] =>
    cached(recentSamples, header, () =>
      decodeSamples(readBytes(header.startByte, fileBytes - header.startByte), header, name),
    );
  const frames = header.frames ?? getSamples()[0].length;
  const channel = (index: number): Signal => ({
    frames,
    fill: (out, start) => out.set(getSamples()[index].subarray(start, start + out.length)),
  });
  return { sampleRateHz: header.sampleRateHz, channels: range(header.channels).map(channel) };
}

/** Like `openWav`, for a FLAC file. */
export function openFlac(path: string): SoundFileData {
  const { stamp, bytes } = stampOf(path);
  refuseOversize(path, bytes, LIMITS.recordingBytes);
  const key = `${stamp} ${path}`;
  const forget = (): void => void openedFiles.delete(key);
  return cached(openedFiles, key, () => decodeFlac(unchangedFileReader(path, forget), bytes, path));
}
