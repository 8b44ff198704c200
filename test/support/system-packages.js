import { spawnSync } from 'node:child_process';

const CARD = ['pulseaudio', 'pulseaudio-utils', 'libasound2-plugins'];
const WINDOW = ['chromium', 'fonts-dejavu-core'];
const WINDOWS = process.arch === 'x64' ? ['wine', 'wine64', 'g++-mingw-w64-x86-64-posix', 'nsis'] : [];
const BUILD = ['g++', 'make', 'git', 'clang-format'];
const SPEECH = ['flac', 'asterisk-core-sounds-en-wav'];
const PEERS = ['sox', 'libmysofa1', 'python3-scipy', 'python3-pandas', 'r-base-core'];
const SCRIPTS = ['octave', 'r-cran-httr2', 'r-cran-jsonlite'];
export const TEST_PACKAGES = [...SCRIPTS, ...BUILD, ...CARD, ...WINDOW, ...WINDOWS, ...SPEECH, ...PEERS];
export const BENCH_PACKAGES = [...TEST_PACKAGES, 'octave-psychtoolbox-3'];

const isInstalled = (name) =>
  spawnSync('dpkg-query', ['-W', '-f=${Status}', name], { encoding: 'utf8' }).stdout.includes('ok installed');

/** Installs missing Debian packages where that needs no password, and otherwise prints the line to type. */
export function ensureSystemPackages(names) {
  if (spawnSync('dpkg-query', ['--version']).status !== 0) {
    return console.log(
      `This is no Debian system. What needs these is skipped where they are missing: ${names.join(', ')}.`,
    );
  }
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  const install = `apt-get install -y --no-install-recommends ${missing.join(' ')}`;
  const shell = process.getuid() === 0 ? ['sh'] : ['sudo', '-n', 'sh'];
  console.log(`Installing ${missing.join(', ')}…`);
  const script = `apt-get update -qq; DEBIAN_FRONTEND=noninteractive ${install} -qq`;
  const { status } = spawnSync(shell[0], [...shell.slice(1), '-c', script], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  if (status !== 0)
    console.log(`They could not be installed, so what needs them is skipped. Type:\n  sudo ${install}`);
}
