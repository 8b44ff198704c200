// `npm run build:windows-addon [FILE]`: cross-compiles the addon for Windows on x64, with MinGW-w64.
// The same sources and compiler give the same bytes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { buildIdHeader, PREBUILT_ADDON, SOURCE_FOLDER } from './addon-files.js';
import { ROOT } from './tools.js';

const COMPILER = process.env.MINGW_CXX ?? 'x86_64-w64-mingw32-g++-posix';
const FLAGS = [
  '-std=c++17',
  '-O2',
  '-Wall',
  '-Wextra',
  '-Werror',
  '-fno-exceptions',
  '-fno-rtti',
  '-shared',
  '-static',
  '-s',
  // Otherwise the time and the output's path would get into the file.
  '-Wl,--no-insert-timestamp,--disable-auto-image-base',
];

/** @param {string} outputPath */
function crossCompile(outputPath) {
  const [version] = execFileSync(COMPILER, ['--version'], { encoding: 'utf8' }).split('\n');
  const generated = mkdtempSync(join(tmpdir(), 'sweepbench-addon-'));
  try {
    writeFileSync(join(generated, 'build_id.h'), buildIdHeader(version.trim()));
    const headerFolders = [
      generated,
      join(ROOT, 'node_modules', 'node-api-headers', 'include'),
      join(ROOT, 'node_modules', 'naudiodon', 'portaudio', 'include'),
    ];
    const includes = headerFolders.map((folder) => `-I${folder}`);
    const cwd = join(ROOT, SOURCE_FOLDER);
    const sources = readdirSync(cwd).filter((name) => name.endsWith('.cc'));
    mkdirSync(dirname(outputPath), { recursive: true });
    execFileSync(COMPILER, [...FLAGS, ...includes, ...sources.sort(), '-o', outputPath], {
      cwd,
      stdio: 'inherit',
    });
  } finally {
    rmSync(generated, { recursive: true, force: true });
  }
}

try {
  crossCompile(resolve(process.argv[2] ?? PREBUILT_ADDON));
} catch (error) {
  const missing = /** @type {NodeJS.ErrnoException} */ (error).code === 'ENOENT';
  console.error(
    missing
      ? `${COMPILER} was not found. Install Debian’s g++-mingw-w64-x86-64-posix, or name another in MINGW_CXX.`
      : 'The Windows addon could not be built.',
  );
  process.exitCode = 1;
}
