// Electron's own installer unzips with a native module, which needs a Visual C++ runtime that a bare Windows
// lacks. So we use its downloader, with its cache and its checksums, and unzip the file ourselves.
import { existsSync, readFileSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { messageOf, Refusal } from '../../shared/util/refusal';
import { diskRefusal, errorCode } from '../disk/disk';
import { unzip } from '../disk/unzip';

export const FETCH_LIMIT_MS = 600_000;

/** What we use of `@electron/get`, which comes with Electron's package. */
interface Downloader {
  initializeProxy(): void;
  downloadArtifact(details: object): Promise<string>;
}

const checksumsSchema = z.record(z.string(), z.string());

/** The program's path inside the zip. */
function programName(): string {
  if (process.platform === 'darwin') return 'Electron.app/Contents/MacOS/Electron';
  return process.platform === 'win32' ? 'electron.exe' : 'electron';
}

/** Returns the path of the binary in Electron's package, or null if it has not been unpacked whole. */
export function findElectronBinary(packageFolder: string): string | null {
  const pointer = join(packageFolder, 'path.txt');
  if (!existsSync(pointer)) return null;
  const path = join(packageFolder, 'dist', readFileSync(pointer, 'utf8'));
  return existsSync(path) ? path : null;
}

/** Returns why a download has failed, with a remedy where one is known. */
function downloadProblem(error: unknown): string {
  const { name, message, cause, path } = error as NodeJS.ErrnoException;
  if (name === 'TimeoutError' || name === 'AbortError') {
    return `it took more than ${FETCH_LIMIT_MS / 60_000} minutes`;
  }
  if (message.includes('did not match')) {
    return 'it does not match its checksum, so it was damaged or changed on the way';
  }
  if (path !== undefined) return diskRefusal('write', path, error).message.replace(/\.$/, '');
  // Only an error of the connection has a cause. The error itself says no more than "fetch failed".
  if (cause === undefined) return message;
  const code = errorCode(cause);
  const remedy = /CERT|VERIFY/.test(code)
    ? 'if your network has a certificate of its own, set NODE_EXTRA_CA_CERTS'
    : 'check the network, and behind a proxy set HTTPS_PROXY';
  return `${messageOf(cause) || code}; ${remedy}`;
}

/** Returns the path of the verified zip, from the cache or the network. It obeys the variables of Electron's installer. */
async function downloadZip(packageFolder: string, version: string): Promise<string> {
  const { env } = process;
  const require = createRequire(join(packageFolder, 'package.json'));
  const downloader = (await import(pathToFileURL(require.resolve('@electron/get')).href)) as Downloader;
  // Without this, it ignores HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
  downloader.initializeProxy();
  const usesMirrorChecksums =
    env.electron_use_remote_checksums || env.npm_config_electron_use_remote_checksums;
  return downloader.downloadArtifact({
    version,
    artifactName: 'electron',
    cacheRoot: env.electron_config_cache,
    checksums: usesMirrorChecksums ? undefined : checksumsSchema.parse(require('./checksums.json')),
    downloadOptions: { signal: AbortSignal.timeout(FETCH_LIMIT_MS) },
  });
}

/** Downloads Electron into its package, and returns the path of its binary. Refuses with the step and the cause. */
export async function downloadElectron(packageFolder: string, version: string): Promise<string> {
  const zipPath = await downloadZip(packageFolder, version).catch((error: unknown) => {
    throw new Refusal(`its binary could not be downloaded: ${downloadProblem(error)}`);
  });
  const folder = join(packageFolder, 'dist');
  const pointer = join(packageFolder, 'path.txt');
  try {
    await rm(pointer, { force: true });
    await rm(folder, { recursive: true, force: true });
    await unzip(zipPath, folder);
    // This comes last, so that an interrupted unpacking is done again.
    await writeFile(pointer, programName());
  } catch (error) {
    const cause = errorCode(error) ? diskRefusal('write', folder, error).message : messageOf(error);
    throw new Refusal(`${zipPath} could not be unpacked: ${cause.replace(/\.$/, '')}`);
  }
  const binary = findElectronBinary(packageFolder);
  if (binary) return binary;
  throw new Refusal(
    `${programName()} is missing from ${folder} after unpacking; a virus scanner may have removed it`,
  );
}
