// Where the audio addon and PortAudio lie, and which sources an addon was built from.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fingerprint, ROOT } from './tools.js';

export const ADDON_FILE = 'sweepbench-audio.node';
export const SOURCE_FOLDER = 'main/audio/native';
export const PREBUILT_ADDON = join(ROOT, 'main', 'audio', 'prebuilt', 'win32-x64', ADDON_FILE);

/**
 * Returns the path of PortAudio inside naudiodon's `portaudio` folder.
 * @param {string} platform
 * @param {string} arch
 * @returns {{ folder: string, name: string }}
 */
export function portAudioFile(platform, arch) {
  if (platform === 'win32') return { folder: 'bin', name: 'portaudio_x64.dll' };
  if (platform === 'darwin') return { folder: 'bin', name: 'libportaudio.dylib' };
  return { folder: arch === 'arm' ? 'bin_armhf' : 'bin', name: 'libportaudio.so.2' };
}

/**
 * Returns the text that a build compiles into the addon, to name its sources.
 * @returns {string}
 */
function buildId() {
  return `sources ${fingerprint([SOURCE_FOLDER])}`;
}

/**
 * Returns the content of build_id.h, which the addon's sources include.
 * @param {string} compiler
 * @returns {string}
 */
export function buildIdHeader(compiler) {
  return `#define BUILD_ID ${JSON.stringify(`${buildId()}, built by ${compiler}`)}\n`;
}

/**
 * True if the file exists, and was built from the sources as they are now.
 * @param {string} addonPath
 * @returns {boolean}
 */
export function matchesSources(addonPath) {
  return existsSync(addonPath) && readFileSync(addonPath).includes(buildId());
}
