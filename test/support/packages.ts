import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { npm } from '../../main/setup/tools.js';
import { ROOT, scratch } from './project';

/** Runs npm, and returns the last line that it prints. */
export function runNpm(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = npm(args, { cwd, stdio: 'pipe', encoding: 'utf8' });
  if (status !== 0) throw new Error(String(stderr));
  return String(stdout).trim().split('\n').at(-1)!;
}

/** Returns the folder of an npm package that is fetched once, without its dependencies or its scripts. */
export function fetchedPackage(nameAndVersion: string) {
  const folder = join(ROOT, 'node_modules', '.cache', nameAndVersion);
  if (!existsSync(folder)) {
    const partial = `${folder}.partial`;
    mkdirSync(partial, { recursive: true });
    execFileSync('tar', ['xzf', runNpm(partial, 'pack', nameAndVersion)], { cwd: partial });
    renameSync(join(partial, 'package'), folder);
  }
  return folder;
}

export function tarball() {
  const folder = scratch();
  return join(folder, runNpm(ROOT, 'pack', '--pack-destination', folder));
}

/** The project's files as they stand, committed or not, with nothing installed or built. */
export function freshCopy() {
  const folder = scratch();
  const skipped = ['.git', 'node_modules', 'dist', 'release', 'test-results'].map((name) => join(ROOT, name));
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !skipped.includes(path) });
  return folder;
}

/** Packs the app with electron-builder, on a stub of Electron. Returns the output folder. */
export function packApp(platformFlag: string, stub: string) {
  const out = scratch();
  const args = [
    platformFlag,
    '--dir',
    '--publish=never',
    `-c.electronDist=${stub}`,
    `-c.directories.output=${out}`,
  ];
  const { status, stdout } = spawnSync(
    process.execPath,
    [join(ROOT, 'node_modules', 'electron-builder', 'cli.js'), ...args],
    {
      cwd: ROOT,
      env: { ...process.env, NO_UPDATE_NOTIFIER: '1' },
    },
  );
  if (status !== 0) throw new Error(String(stdout));
  return out;
}

/** Where the fuses lie in Electron's binary: this mark, a version, a count, and a digit for each. */
export const FUSES = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x08';
