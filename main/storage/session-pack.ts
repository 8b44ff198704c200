import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Zip, ZipPassThrough } from 'fflate';
import { LIMITS } from '../../shared/util/limits';
import type { Work } from '../../shared/util/pacing';
import { refuseOversize } from '../disk/disk';
import { SessionFolder } from './session-folder';

/**
 * Yields a saved session and its folder as one zip file, in chunks. Throws a Refusal if it would be too
 * large.
 */
export async function* packSession(sessionPath: string, work: Work): AsyncGenerator<Uint8Array> {
  const folder = SessionFolder.beside(sessionPath);
  const files = await folder.files();
  const names = [basename(sessionPath), ...files.map((file) => `${basename(folder.path)}/${file}`)];
  const infos = await Promise.all(names.map((name) => stat(join(folder.base, name))));
  const totalBytes = infos.reduce((total, { size }) => total + size, 0);
  // A zip file without the 64-bit extension is limited to 4 GB, as a WAV file is.
  refuseOversize('The packed session', totalBytes, LIMITS.wavBytes);
  const pendingChunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    pendingChunks.push(chunk);
  });
  for (const [i, name] of names.entries()) {
    work.progress?.(i / names.length);
    const entry = new ZipPassThrough(name);
    zip.add(entry);
    for await (const chunk of createReadStream(join(folder.base, name))) {
      work.signal?.throwIfAborted();
      entry.push(chunk as Buffer);
      yield* pendingChunks.splice(0);
    }
    entry.push(new Uint8Array(0), true);
  }
  zip.end();
  yield* pendingChunks;
}
