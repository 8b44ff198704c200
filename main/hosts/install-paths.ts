import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import envPaths from 'env-paths';
import type { InstallPaths } from '../services/environment';
import { ADDON_FILE, portAudioFile } from '../setup/addon-files';

/** The package's folder. Every bundle lies in dist/main. */
export const ROOT: string = fileURLToPath(new URL('../..', import.meta.url));

/** Returns where the program's files and this user's data are. SWEEPBENCH_HOME and SWEEPBENCH_PORTAUDIO override two. */
export function installPaths(root: string = ROOT): InstallPaths {
  // A child process, a worker and a native library cannot be counted on to load from inside app.asar.
  const unpacked = root.replace(/\bapp\.asar(?=[/\\]?$)/, 'app.asar.unpacked');
  const native = join(unpacked, 'dist', 'native', `${process.platform}-${process.arch}`);
  const ownPortAudio = process.env.SWEEPBENCH_PORTAUDIO;
  return {
    audioProcess: join(unpacked, 'dist', 'main', 'audio-process.js'),
    analysisWorker: join(unpacked, 'dist', 'main', 'analysis-worker.js'),
    addon: join(native, ADDON_FILE),
    portAudio: ownPortAudio
      ? resolve(ownPortAudio)
      : join(native, portAudioFile(process.platform, process.arch).name),
    preload: join(root, 'dist', 'main', 'preload.cjs'),
    renderer: join(root, 'dist', 'renderer'),
    assets: join(root, 'assets'),
    home: resolve(process.env.SWEEPBENCH_HOME || envPaths('sweepbench', { suffix: '' }).data),
  };
}
