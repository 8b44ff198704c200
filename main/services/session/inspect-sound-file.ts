import { open } from 'node:fs/promises';
import { hasExtension } from '../../../shared/api/exports';
import { RECORDING_EXTENSIONS } from '../../../shared/model/stimuli/sound-paths';
import { openSound } from '../../formats/sound-files';
import { inspectWav } from '../../formats/wav/wav-read';

async function startsLikeWav(path: string): Promise<boolean> {
  const file = await open(path).catch(() => null);
  const start = await file?.read(Buffer.alloc(4), 0, 4).catch(() => null);
  await file?.close();
  return /^(RIF[FX]|RF64|BW64)/.test(start?.buffer.toString('latin1') ?? '');
}

/**
 * Returns the format, length and level of a WAV or FLAC file, or null if neither the name nor the first bytes
 * say that it is one. Throws a Refusal if it is such a file that cannot be read.
 */
export async function inspectSoundFile(path: string): Promise<ReturnType<typeof inspectWav> | null> {
  const isSound = hasExtension(path, RECORDING_EXTENSIONS) || (await startsLikeWav(path));
  return isSound ? inspectWav(openSound(path)) : null;
}
