import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { readJson, ROOT } from './project';

export const ELECTRON_VERSION = readJson(join(ROOT, 'package.json')).devDependencies.electron;
export const zipNameFor = (system: string) => `electron-v${ELECTRON_VERSION}-${system}.zip`;
export const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

/** Starts our own mirror on loopback, for one test. It serves `mirror.zip` and its checksum, or else 404. */
export async function startMirror(system: string) {
  const mirror = { zip: undefined as Uint8Array | undefined, requests: 0, port: 0, url: '' };
  const server = createServer(({ url }, response) => {
    mirror.requests++;
    const { zip } = mirror;
    if (!zip) return response.writeHead(404).end();
    response.end(url!.endsWith(zipNameFor(system)) ? zip : `${sha256(zip)} *${zipNameFor(system)}\n`);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address();
  return Object.assign(mirror, { port, url: `http://127.0.0.1:${port}/` });
}
