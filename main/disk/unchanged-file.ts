// Reads a file piece by piece, and makes sure that every piece is the same each time that it is read.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { cached } from '../../shared/util/lazy';
import { Refusal } from '../../shared/util/refusal';
import { DiskRefusal, diskRefusal } from './disk';

const PAGE_BYTES = 16_384;

function withDiskRefusal<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw diskRefusal('read', path, error);
  }
}

/**
 * Returns a file's size, and two texts that change with the file. `contentStamp` can be kept by a program that
 * replaces the file. `stamp` cannot on most file systems, but it also changes with the file's permissions.
 */
export function stampOf(path: string): { stamp: string; contentStamp: string; bytes: number } {
  const info = withDiskRefusal(path, () => statSync(path));
  if (!info.isFile()) throw new Refusal(`${path} is not a file.`, { field: 'path' });
  const contentStamp = `${info.size} ${info.mtimeMs}`;
  return { stamp: `${contentStamp} ${info.ctimeMs} ${info.ino}`, contentStamp, bytes: info.size };
}

function readAt(path: string, offset: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  const file = openSync(path, 'r');
  try {
    return buffer.subarray(0, readSync(file, buffer, 0, length, offset));
  } finally {
    closeSync(file);
  }
}

/**
 * Returns a function that reads bytes of the file as it is now. If the file has changed since, or those bytes
 * differ from an earlier reading, that function calls `onChange` and throws a DiskRefusal.
 */
export function unchangedFileReader(
  path: string,
  onChange: () => void,
): (offset: number, length: number) => Buffer {
  const { contentStamp } = stampOf(path);
  const checksums = new Map<number, number>();
  const refuse = (): never => {
    onChange();
    throw new DiskRefusal(`${path} changed while it was in use. Try again.`);
  };
  return (offset, length) => {
    if (stampOf(path).contentStamp !== contentStamp) refuse();
    const firstByte = offset - (offset % PAGE_BYTES);
    const endByte = PAGE_BYTES * Math.ceil((offset + length) / PAGE_BYTES);
    const pages = withDiskRefusal(path, () => readAt(path, firstByte, endByte - firstByte));
    for (let at = 0; at < pages.length; at += PAGE_BYTES) {
      const checksum = crc32(pages.subarray(at, at + PAGE_BYTES));
      if (cached(checksums, firstByte + at, () => checksum) !== checksum) refuse();
    }
    return pages.subarray(offset - firstByte, offset - firstByte + length);
  };
}
