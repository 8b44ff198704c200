import { basename } from 'node:path';
import type { FileSource } from '../../shared/api/contract';
import { LIMITS } from '../../shared/util/limits';
import { readFileWithLimit } from '../disk/disk';

/** Returns the name and bytes of a file that was pasted, dropped or chosen. Refuses one that is too large. */
export async function loadSource(source: FileSource): Promise<{ name: string; bytes: Uint8Array }> {
  if ('bytes' in source) return source;
  const bytes = await readFileWithLimit(source.path, LIMITS.textFileBytes);
  return { name: basename(source.path), bytes };
}
