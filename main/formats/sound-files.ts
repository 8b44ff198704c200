// Opens a file of sound with the reader that its name asks for.
import type { SoundFileData } from '../synthesis/generators/sound-file';
import { decodeFlac, openFlac } from './flac/flac-read';
import { openSofa } from './sofa/read-sofa';
import type { WavReading } from './wav/wav-header';
import { decodeWav, openWav } from './wav/wav-read';

/** A file with any other name is read as a WAV file. */
export function soundFormatOf(path: string): 'sofa' | 'flac' | 'wav' {
  if (/\.sofa$/i.test(path)) return 'sofa';
  return /\.flac$/i.test(path) ? 'flac' : 'wav';
}

/** Returns the same object for as long as the file is unchanged. Throws a Refusal if it cannot be read. */
export function openSound(path: string, reading?: WavReading): SoundFileData {
  const format = soundFormatOf(path);
  if (format === 'sofa') return openSofa(path);
  return format === 'flac' ? openFlac(path) : openWav(path, reading);
}

/** Like `openSound`, for the bytes of a WAV or FLAC file that has been read whole. */
export function decodeRecording(bytes: Buffer, name: string): SoundFileData {
  const readBytes = (offset: number, length: number): Buffer => bytes.subarray(offset, offset + length);
  const decode = soundFormatOf(name) === 'flac' ? decodeFlac : decodeWav;
  return decode(readBytes, bytes.length, name);
}
