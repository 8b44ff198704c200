// Puts the audio addon and PortAudio into dist/native: prebuilt for Windows on x64, and otherwise compiled.
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  ADDON_FILE,
  buildIdHeader,
  matchesSources,
  portAudioFile,
  PREBUILT_ADDON,
  SOURCE_FOLDER,
} from './addon-files.js';
import { npm, ROOT } from './tools.js';

/** The bundle step copies this from the naudiodon package, which an installed copy does not have. */
const PORTAUDIO = join(ROOT, 'dist', 'naudiodon', 'portaudio');
const MOST_ERROR_LINES = 40;

/**
 * @param {string} platform
 * @param {string} arch
 */
function targetFolder(platform, arch) {
  return join(ROOT, 'dist', 'native', `${platform}-${arch}`);
}

/**
 * Copies only a file that differs, since Windows cannot replace a library that is in use.
 * @param {string} from
 * @param {string} to
 */
function copyIfChanged(from, to) {
  if (existsSync(to) && readFileSync(to).equals(readFileSync(from))) return;
  copyFileSync(from, to);
}

/**
 * @param {string} platform
 * @param {string} arch
 */
function installPortAudio(platform, arch) {
  const { folder, name } = portAudioFile(platform, arch);
  copyIfChanged(join(PORTAUDIO, folder, name), join(targetFolder(platform, arch), name));
}

/**
 * @param {string} addonPath
 * @param {string} platform
 * @param {string} arch
 */
function install(addonPath, platform, arch) {
  const target = targetFolder(platform, arch);
  mkdirSync(target, { recursive: true });
  const wanted = [ADDON_FILE, portAudioFile(platform, arch).name];
  // What an older build has left here would be packed too.
  for (const name of readdirSync(target)) if (!wanted.includes(name)) rmSync(join(target, name));
  installPortAudio(platform, arch);
  copyIfChanged(addonPath, join(target, ADDON_FILE));
}

function compile() {
  console.error('Building the PortAudio addon…');
  const folder = mkdtempSync(join(tmpdir(), 'sweepbench-addon-'));
  try {
    cpSync(join(ROOT, SOURCE_FOLDER), folder, { recursive: true });
    copyFileSync(join(PORTAUDIO, 'include', 'portaudio.h'), join(folder, 'portaudio.h'));
    writeFileSync(join(folder, 'build_id.h'), buildIdHeader('node-gyp'));
    // npm puts its own node-gyp on the path of a script.
    const scripts = { build: 'node-gyp rebuild --jobs max --loglevel=error 2>&1' };
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ scripts }));
    const { status, stdout, stderr } = npm(['run', 'build'], { cwd: folder, stdio: 'pipe' });
    if (status !== 0) {
      // MSBuild prints its errors on stdout, and g++ on stderr.
      const lines = `${stdout ?? ''}\n${stderr ?? ''}`.trim().split('\n');
      throw new Error(lines.slice(-MOST_ERROR_LINES).join('\n'));
    }
    install(join(folder, 'build', 'Release', ADDON_FILE), process.platform, process.arch);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * An addon that another Linux system has packed may need a newer C library than this one has.
 * Loading it does not start PortAudio. Windows is not asked, since it would lock the file.
 * @param {string} addonPath
 */
function canLoad(addonPath) {
  if (process.platform === 'win32') return true;
  try {
    createRequire(import.meta.url)(addonPath);
    return true;
  } catch {
    return false;
  }
}

/** Installs the prebuilt Windows addon, on every system, so that any of them can pack it. */
export function installWindowsAddon() {
  if (matchesSources(PREBUILT_ADDON)) install(PREBUILT_ADDON, 'win32', 'x64');
  else {
    console.error('The prebuilt Windows addon is older than its sources. Run "npm run build:windows-addon".');
  }
}

/**
 * Compiles this system's addon if it is missing or stale, and otherwise writes nothing.
 * Everything but sound works without it.
 * @returns {boolean} whether it is there
 */
export function ensureAddon() {
  const addonPath = join(targetFolder(process.platform, process.arch), ADDON_FILE);
  try {
    if (matchesSources(addonPath) && canLoad(addonPath)) installPortAudio(process.platform, process.arch);
    else compile();
    return true;
  } catch (error) {
    console.error(`${error instanceof Error ? error.message : error}`);
    console.error(
      'The PortAudio addon could not be built, so there is no sound. ' +
        `It needs a C++ compiler, Python, and the right to write to ${join(ROOT, 'dist')}.`,
    );
    return false;
  }
}
