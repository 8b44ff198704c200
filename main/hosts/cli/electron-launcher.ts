import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { devDependencies } from '../../../package.json';
import { npm } from '../../setup/tools';
import { ROOT } from '../install-paths';
import { note } from './output';

const FETCH_LIMIT_MS = 600_000;
/** An exit with an error sooner than this means that Electron never got to a window. */
const START_MS = 8000;

/**
 * A checkout has Electron's package. An installed copy has not, since electron-builder forbids it
 * under `dependencies`, and gets the pinned version into the user's own folder.
 */
function electronPackage(home: string): string | null {
  const own = join(home, `electron-${devDependencies.electron}`);
  const find = (from: string): string | null => {
    try {
      const require = createRequire(join(from, 'package.json'));
      const manifest = require.resolve('electron/package.json');
      return (require(manifest) as { version: string }).version === devDependencies.electron
        ? dirname(manifest)
        : null;
    } catch {
      return null;
    }
  };
  const known = find(ROOT) ?? find(own);
  if (known) return known;
  mkdirSync(own, { recursive: true });
  writeFileSync(
    join(own, 'package.json'),
    JSON.stringify({ private: true, dependencies: { electron: devDependencies.electron } }),
  );
  npm(['install', '--no-audit', '--no-fund'], { cwd: own, stdio: 'ignore', timeout: FETCH_LIMIT_MS });
  const installed = join(own, 'node_modules', 'electron');
  return existsSync(installed) ? installed : null;
}

function electronBinary(folder: string): string | null {
  const found = (): string | null => {
    const pointer = join(folder, 'path.txt');
    const path = existsSync(pointer) && join(folder, 'dist', readFileSync(pointer, 'utf8'));
    return path && existsSync(path) ? path : null;
  };
  if (found()) return found();
  if (process.stderr.isTTY) note('Downloading Electron…');
  spawnSync(process.execPath, [join(folder, 'install.js')], { stdio: 'ignore', timeout: FETCH_LIMIT_MS });
  return found();
}

/** Runs the Electron host until it ends. Gives the reason where it cannot be had, and otherwise null. */
export async function runElectron(home: string, sessionPath: string | undefined): Promise<string | null> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'there is no display';
  const folder = electronPackage(home);
  if (!folder) return 'its package could not be installed';
  const binary = electronBinary(folder);
  if (!binary) return 'its binary could not be downloaded';
  // An editor's terminal may set this, which would start Electron as plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const startMs = performance.now();
  const child = spawn(
    binary,
    [resolve(ROOT), ...(sessionPath ? [`--session=${resolve(sessionPath)}`] : [])],
    { stdio: 'inherit', env },
  );
  // A terminal sends Ctrl-C to Electron itself, and a second one would kill it before it asks about unsaved work.
  let interrupted = false;
  const noteInterrupt = (): void => void (interrupted = true);
  const passOn = (): void => void child.kill('SIGTERM');
  process.on('SIGINT', noteInterrupt).once('SIGTERM', passOn);
  return new Promise<string | null>((done) => {
    child.once('error', (error) => done(`it did not start: ${error.message}`));
    child.once('exit', (code, signal) => {
      const failedEarly =
        code !== 0 && !child.killed && !interrupted && performance.now() - startMs < START_MS;
      if (!failedEarly) process.exitCode = code ?? 1;
      done(failedEarly ? `it did not start (${signal ?? `exit code ${code}`})` : null);
    });
  }).finally(() => process.off('SIGINT', noteInterrupt).off('SIGTERM', passOn));
}
