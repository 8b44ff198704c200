import { open } from 'node:fs/promises';
import { hasExtension } from '../../../shared/api/exports';
import { inspectWav, openWav } from '../../formats/wav/wav-read';

async function startsLikeWav(path: string): Promise<boolean> {
  const file = await open(path).catch(() => null);
  const start = await file?.read(Buffer.alloc(4), 0, 4).catch(() => null);
  await file?.close();
  return /^(RIF[FX]|RF64|BW64)/.test(start?.buffer.toString('latin1') ?? '');
}

/**
 * Returns the format, length and level of a WAV file, or null if neither the name nor the first bytes
 * say that it is one. Throws a Refusal if it is a WAV file that cannot be read.
 */
export async function inspectSoundFile(path: string): Promise<ReturnType<typeof inspectWav> | null> {
  const isWav = hasExtension(path, ['wav']) || (await startsLikeWav(path));
  return isWav ? inspectWav(openWav(path)) : null;
}
