import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Zip, ZipPassThrough } from 'fflate';
import { LIMITS } from '../../shared/util/limits';
import type { Work } from '../../shared/util/pacing';
import { refuseOversize } from '../disk/disk';
import { SessionFolder } from './session-folder';

/** A saved session and its folder as one zip file, piece by piece. */
export async function* packSession(sessionPath: string, work: Work): AsyncGenerator<Uint8Array> {
  const folder = SessionFolder.beside(sessionPath);
  const names = [
    basename(sessionPath),
    ...(await folder.files()).map((file) => `${basename(folder.path)}/${file}`),
  ];
  const sizes = await Promise.all(names.map(async (name) => (await stat(join(folder.base, name))).size));
  // A zip file without the 64-bit extension ends at 4 GB, as a WAV file does.
  refuseOversize(
    'The packed session',
    sizes.reduce((a, b) => a + b),
    LIMITS.wavBytes,
  );
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  for (const [i, name] of names.entries()) {
    work.progress?.(i / names.length);
    const entry = new ZipPassThrough(name);
    zip.add(entry);
    for await (const chunk of createReadStream(join(folder.base, name))) {
      work.signal?.throwIfAborted();
      entry.push(chunk as Buffer);
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(0), true);
  }
  zip.end();
  yield* ready;
}
