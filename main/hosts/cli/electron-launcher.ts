import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { devDependencies } from '../../../package.json';
import { messageOf, Refusal } from '../../../shared/util/refusal';
import { downloadElectron, FETCH_LIMIT_MS, findElectronBinary } from '../../services/electron-download';
import { npm } from '../../setup/tools';
import { ROOT } from '../install-paths';
import { printNote } from './output';
import { sandboxAdvice } from './sandbox-advice';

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

/** Returns the program and the arguments that start the Electron host. Refuses if there is no Electron. */
async function electronCommand(home: string): Promise<string[]> {
  // The installed app's `sweepbench` command already runs in that app's Electron.
  if (process.versions.electron) return [process.execPath];
  const folder = electronPackage(home);
  let binary = findElectronBinary(folder);
  if (!binary && process.stderr.isTTY) printNote('Downloading Electron…');
  binary ??= await downloadElectron(folder, devDependencies.electron);
  return [binary, resolve(ROOT)];
}

/** Runs the Electron host until it ends. Returns the reason if Electron is not available, and otherwise null. */
export async function runElectron(home: string, sessionPath: string | undefined): Promise<string | null> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    return 'there is no display';
  }
  let command: string[];
  try {
    command = await electronCommand(home);
  } catch (error) {
    return messageOf(error);
  }
  // Under Wayland no program can place the listener's window. Electron reads this before any code of ours runs.
  const canLeaveWayland = process.env.XDG_SESSION_TYPE === 'wayland' && process.env.DISPLAY;
  if (canLeaveWayland) command.push('--ozone-platform=x11');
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
      // Chromium aborts with a signal if it cannot make its sandbox.
      if (failedEarly && signal) for (const line of sandboxAdvice(command[0])) printNote(line);
      done(failedEarly ? `it did not start (${signal ?? `exit code ${code}`})` : null);
    });
  }).finally(() => process.off('SIGINT', noteInterrupt).off('SIGTERM', passOn));
}
