import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { devDependencies } from '../../../package.json';
import { messageOf, Refusal } from '../../../shared/util/refusal';
import { npm } from '../../setup/tools';
import { ROOT } from '../install-paths';
import { printNote } from './output';

const FETCH_LIMIT_MS = 600_000;
/** An exit with an error sooner than this means that Electron never got to a window. */
const START_MS = 8000;

/**
 * A checkout has Electron's package. An installed copy has not, since electron-builder forbids it
 * under `dependencies`, and gets the pinned version into the user's own folder.
 */
function electronPackage(home: string): string {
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
  const { stderr } = npm(['install', '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd: own,
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: FETCH_LIMIT_MS,
  });
  const installed = join(own, 'node_modules', 'electron');
  if (existsSync(installed)) return installed;
  throw new Refusal(`its package could not be installed: ${causeIn(String(stderr ?? ''))}`);
}

/** The first line of a program's error output that names an error. */
function causeIn(stderr: string): string {
  const lines = stderr.split('\n').map((line) => line.trim());
  return (
    lines.find((line) => /^(\w*Error\b|npm error )/.test(line)) ?? lines.find(Boolean) ?? 'no cause was given'
  );
}

function downloadFailure(stderr: string): Refusal {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const nodeIsOld = major < 22 || (major === 22 && minor < 12);
  const hints = [
    'behind a proxy, set HTTPS_PROXY',
    ...(nodeIsOld ? [`Electron’s installer asks for Node 22.12, and this is ${process.versions.node}`] : []),
  ];
  return new Refusal(`its binary could not be downloaded: ${[causeIn(stderr), ...hints].join('; ')}`);
}

/** Returns the path of Electron's binary, after downloading it if need be. Refuses with the cause. */
function electronBinary(folder: string): string {
  const find = (): string | null => {
    const pointer = join(folder, 'path.txt');
    const path = existsSync(pointer) && join(folder, 'dist', readFileSync(pointer, 'utf8'));
    return path && existsSync(path) ? path : null;
  };
  const present = find();
  if (present) return present;
  if (process.stderr.isTTY) printNote('Downloading Electron…');
  // Without this variable, Electron's installer ignores HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
  const env = { ELECTRON_GET_USE_PROXY: 'true', ...process.env };
  const { stderr, error } = spawnSync(process.execPath, [join(folder, 'install.js')], {
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
    env,
    timeout: FETCH_LIMIT_MS,
  });
  const downloaded = find();
  if (!downloaded) throw downloadFailure(error?.message ?? stderr);
  return downloaded;
}

/** Returns the program and the arguments that start the Electron host. Refuses if there is no Electron. */
function electronCommand(home: string): string[] {
  // The installed app's `sweepbench` command already runs in that app's Electron.
  if (process.versions.electron) return [process.execPath];
  return [electronBinary(electronPackage(home)), resolve(ROOT)];
}

/** Runs the Electron host until it ends. Returns the reason if Electron is not available, and otherwise null. */
export async function runElectron(home: string, sessionPath: string | undefined): Promise<string | null> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    return 'there is no display';
  }
  let command: string[];
  try {
    command = electronCommand(home);
  } catch (error) {
    return messageOf(error);
  }
  if (sessionPath) command.push(`--session=${resolve(sessionPath)}`);
  // An editor's terminal and the installed app's command set this, which would start Electron as plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const startMs = performance.now();
  const child = spawn(command[0], command.slice(1), { stdio: 'inherit', env });
  // A terminal sends Ctrl-C to Electron itself, and a second one would kill it before it asks about unsaved work.
  let interrupted = false;
  const noteInterrupt = (): void => {
    interrupted = true;
  };
  const passOn = (): void => {
    child.kill('SIGTERM');
  };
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
