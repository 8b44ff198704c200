import { once } from 'node:events';
import { readFileSync, readlinkSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { downloadElectron, findElectronBinary } from '../../main/services/electron-download';
import { ELECTRON_VERSION, sha256, startMirror, zipNameFor } from '../support/electron-mirror';
import { ROOT, scratch, writeJson } from '../support/project';

const SYSTEM = `${process.platform}-${process.arch}`;
const unixFile = (content: string, mode: number) => [Buffer.from(content), { os: 3, attrs: mode << 16 }];
const ZIP = zipSync({
  electron: unixFile('program', 0o100755),
  'Versions/A/library': unixFile('library', 0o100644),
  'Versions/Current': unixFile('A', 0o120777),
});

/** A package like Electron's, which expects `expected`, and a mirror that has `served`. */
async function setUp(served: Uint8Array | undefined, expected = served ?? ZIP) {
  const folder = scratch();
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  writeJson(folder, 'checksums.json', { [zipNameFor(SYSTEM)]: sha256(expected) });
  const mirror = Object.assign(await startMirror(SYSTEM), { zip: served });
  vi.stubEnv('ELECTRON_MIRROR', mirror.url);
  vi.stubEnv('no_proxy', '127.0.0.1');
  vi.stubEnv('electron_config_cache', scratch());
  const download = () => downloadElectron(folder, ELECTRON_VERSION);
  return { folder, mirror, download, failure: () => download().then(String, (error) => error.message) };
}

describe.skipIf(process.platform !== 'linux')('getting Electron', () => {
  afterEach(() => void vi.unstubAllEnvs());

  it('unpacks it with its permissions and links, and again from the cache if it was damaged', async () => {
    const { folder, mirror, download } = await setUp(ZIP);
    const binary = await download();
    expect([binary, statSync(binary).mode & 0o100]).toEqual([join(folder, 'dist', 'electron'), 0o100]);
    expect(readlinkSync(join(folder, 'dist', 'Versions', 'Current'))).toBe('A');
    rmSync(binary);
    expect(findElectronBinary(folder)).toBeNull();
    expect([readFileSync(await download(), 'utf8'), mirror.requests]).toEqual(['program', 1]);
  });

  it.each([
    ['the mirror lacks it', undefined, ZIP, /could not be downloaded: .*404/],
    ['it has another checksum', ZIP.subarray(1), ZIP, /does not match its checksum/],
    ['it is no zip', ZIP.subarray(0, 50), undefined, /could not be unpacked: .*not a zip file/],
    ['the program is missing', zipSync({ other: Buffer.from('') }), undefined, /electron is missing/],
  ])('names the cause, and blames no proxy, if %s', async (_, served, expected, cause) => {
    const { folder, failure } = await setUp(served, expected);
    const message = await failure();
    expect([message, findElectronBinary(folder)]).toEqual([expect.stringMatching(cause), null]);
    expect(message).not.toMatch(/proxy/i);
  });

  it('names a cache that cannot be written', async () => {
    const { failure } = await setUp(ZIP);
    const file = join(scratch(), 'file');
    writeFileSync(file, '');
    vi.stubEnv('electron_config_cache', file);
    expect(await failure()).toMatch(/Cannot write .*part of the path is a file/);
  });

  it('points to the network and a proxy if the connection breaks', async () => {
    const { failure } = await setUp(ZIP);
    const server = createServer((socket) => socket.resetAndDestroy()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    vi.stubEnv('ELECTRON_MIRROR', `http://127.0.0.1:${server.address().port}/`);
    expect(await failure()).toMatch(/ECONNRESET.*check the network.*HTTPS_PROXY/);
    server.close();
  });
});
