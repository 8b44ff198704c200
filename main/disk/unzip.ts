import { createWriteStream } from 'node:fs';
import { mkdir, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import yauzl from 'yauzl';

const FILE_TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const PERMISSION_BITS = 0o777;
const USUAL_PERMISSIONS = 0o644;

/**
 * Unpacks a zip into a folder, with its permissions and symbolic links. It needs no native module. Use it only
 * for a zip whose checksum is known, since a link may lead anywhere.
 */
export async function unzip(zipPath: string, folder: string): Promise<void> {
  const zip = await yauzl.openPromise(zipPath);
  for await (const entry of zip.eachEntry()) {
    const path = join(folder, entry.fileName);
    const isFolder = entry.fileName.endsWith('/');
    await mkdir(isFolder ? path : dirname(path), { recursive: true });
    if (isFolder) continue;
    // A zip from Unix keeps a file's mode in the upper half of these attributes.
    const mode = entry.externalFileAttributes >>> 16;
    const content = await zip.openReadStreamPromise(entry);
    if ((mode & FILE_TYPE_BITS) === SYMBOLIC_LINK) await symlink(await text(content), path);
    else {
      await pipeline(content, createWriteStream(path, { mode: mode & PERMISSION_BITS || USUAL_PERMISSIONS }));
    }
  }
}
