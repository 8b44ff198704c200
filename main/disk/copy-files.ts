// Copies files, and compares them by their content.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { makeFolder, writeAtomic } from './disk';

/** Returns the SHA-256 of a file, in hexadecimal. */
export async function contentHash(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** Copies a file whole or not at all, and makes its folder. */
export async function copyAtomic(from: string, to: string): Promise<void> {
  await makeFolder(dirname(to));
  await writeAtomic(to, createReadStream(from));
}

async function haveSameContent(a: string, b: string): Promise<boolean> {
  return (await contentHash(a)) === (await contentHash(b));
}

/** Copies a file, unless one with the same content is there. */
export async function copyIfDifferent(from: string, to: string): Promise<void> {
  const isSame = existsSync(to) && (await haveSameContent(from, to));
  if (!isSame) await copyAtomic(from, to);
}

/** Copies a file, unless one is there. Returns false if that one has other content. */
export async function copyUnlessTaken(from: string, to: string): Promise<boolean> {
  if (existsSync(to)) return haveSameContent(from, to);
  await copyAtomic(from, to);
  return true;
}
