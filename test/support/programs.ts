import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findProgram(...names: string[]) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

export const hasVirtualCard =
  process.platform === 'linux' &&
  ['pulseaudio', 'parec', 'pacat', 'pactl'].every((name) => findProgram(name));
export const MINGW = 'x86_64-w64-mingw32-g++-posix';
export const hasWine =
  hasVirtualCard &&
  process.arch === 'x64' &&
  ['wine', 'wineboot', 'makensis', 'micromamba', MINGW].every((name) => findProgram(name));
export const hasSox = findProgram('sox') !== undefined;
export const hasFlac = hasSox && findProgram('flac') !== undefined;
export const hasR = findProgram('Rscript') !== undefined;
export const chromiumPath =
  process.env.CHROMIUM_PATH ?? findProgram('chromium', 'chromium-browser', 'google-chrome');

/** Debian's scipy belongs to the system's Python, which need not be the first on the path. */
export const findPython = (module = 'scipy') =>
  ['/usr/bin/python3', 'python3', 'python'].find(
    (python) => spawnSync(python, ['-c', `import ${module}`]).status === 0,
  );
