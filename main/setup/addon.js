// Builds naudiodon with our patch, in a scratch copy, and keeps the result in dist/native.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { npm, ROOT, unlessFresh } from './tools.js';

const PATCH = 'main/audio/native/RingStream.cc';
const TARGET = join(ROOT, 'dist', 'native', `${process.platform}-${process.arch}`);

/**
 * @param {string} path
 * @param {[string, string][]} replacements
 */
function edit(path, replacements) {
  let text = readFileSync(path, 'utf8');
  for (const [from, to] of replacements) {
    if (!text.includes(from)) throw new Error(`the patch does not fit: ${path} has no ${from}`);
    text = text.replaceAll(from, () => to);
  }
  writeFileSync(path, text);
}

/** @param {string} folder */
function patchCopyOfNaudiodon(folder) {
  cpSync(join(ROOT, 'dist', 'naudiodon'), folder, { recursive: true });
  cpSync(join(ROOT, PATCH), join(folder, 'src', 'RingStream.cc'));
  edit(join(folder, 'src', 'naudiodon.cc'), [
    ['napi_value Init(', 'void AddRingStream(napi_env env, napi_value exports);\n\nnapi_value Init('],
    ['return exports;', 'AddRingStream(env, exports);\n  return exports;'],
  ]);
  edit(join(folder, 'binding.gyp'), [
    ['"src/naudiodon.cc",', '"src/naudiodon.cc", "src/RingStream.cc",'],
    // With an absolute path, a moved copy would quietly load the system's PortAudio.
    ['"-Wl,-rpath,<@(module_root_dir)/build/Release"', `"-Wl,-rpath,'$$ORIGIN'"`],
  ]);
  // npm puts its own node-gyp on the path of a script.
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ scripts: { build: 'node-gyp rebuild --jobs max' } }),
  );
}

function compile() {
  console.error('Building the PortAudio addon…');
  const folder = mkdtempSync(join(tmpdir(), 'sweepbench-addon-'));
  try {
    patchCopyOfNaudiodon(folder);
    const result = npm(['run', 'build'], { cwd: folder, stdio: 'pipe' });
    if (result.status !== 0) throw new Error(String(result.stderr).trim().split('\n').slice(-25).join('\n'));
    const built = join(folder, 'build', 'Release');
    rmSync(TARGET, { recursive: true, force: true });
    mkdirSync(TARGET, { recursive: true });
    for (const name of readdirSync(built).filter((file) => /\.(node|dll|dylib|so\.2)$/.test(file))) {
      cpSync(join(built, name), join(TARGET, name));
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Builds the addon where it is missing or stale. Everything but sound works without it.
 * @returns {Promise<boolean>} whether it is there
 */
export async function ensureAddon() {
  try {
    await unlessFresh(join(TARGET, '.stamp'), [PATCH, 'main/setup/addon.js'], compile);
    return true;
  } catch (error) {
    console.error(`${error instanceof Error ? error.message : error}`);
    console.error(
      'The PortAudio addon could not be built, so there is no sound. It needs a C++ compiler and Python.',
    );
    return false;
  }
}
