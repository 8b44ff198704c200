import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nodeFromConda } from './other-node';
import { scratch, until } from './project';

const WINDOWS_NODE_VERSION = '20.20.0';

/** Returns the path of Windows' own node.exe, which micromamba fetches once from conda-forge. */
export const windowsNode = () =>
  nodeFromConda(`windows-node-${WINDOWS_NODE_VERSION}`, 'node.exe', [
    '--platform=win-64',
    '--no-deps',
    `nodejs=${WINDOWS_NODE_VERSION}`,
  ]);

/** The name that a Windows program has for a Linux path. */
export const windowsPath = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

/** Waits for the disk. Hundreds of megabytes that are written in the background would stall the sound. */
export const flushDisk = () => execFileSync('sync', ['-f', tmpdir()]);

/** A private Windows, with no compiler and no Python. Its Wine prefix is made once for all the suites. */
export class Wine {
  private readonly folder = scratch();
  private readonly env = {
    PATH: process.env.PATH,
    HOME: this.folder,
    STARTED_BY_TEST: this.folder,
    LANG: 'C.UTF-8',
    WINEPREFIX: join(tmpdir(), 'sb-wine'),
    WINEDLLOVERRIDES: 'mscoree=;mshtml=',
    WINEDEBUG: '-all',
    // No program can reach the machine's own sound server, unless a test names the virtual card.
    PULSE_SERVER: `unix:${join(this.folder, 'none')}`,
    ALSA_CONFIG_PATH: '/dev/null',
  };

  constructor() {
    const ready = join(this.env.WINEPREFIX, 'ready');
    if (existsSync(ready)) return;
    execFileSync('wineboot', ['-i'], { env: this.env, stdio: 'ignore' });
    execFileSync('wine', ['winecfg', '-v', 'win10'], { env: this.env, stdio: 'ignore' });
    writeFileSync(ready, '');
    flushDisk();
  }

  /** Starts a Windows program. Its output goes through files, since Node under Wine cannot use Linux pipes. */
  start(program: string, args: string[], env: object = {}, cwd = this.folder) {
    const logs = scratch();
    const paths = ['stdout', 'stderr'].map((name) => join(logs, name));
    const files = paths.map((path) => openSync(path, 'w'));
    const child = spawn('wine', [program, ...args], {
      cwd,
      env: { ...this.env, ...env },
      stdio: ['ignore', ...files],
    });
    files.forEach((file) => closeSync(file));
    const [stdout, stderr] = paths.map((path) => () => readFileSync(path, 'utf8'));
    const outcome = once(child, 'exit').then(([code]) => ({ code, stdout: stdout(), stderr: stderr() }));
    return {
      child,
      outcome,
      stderr,
      /** Waits for the address that a workstation prints. */
      async url(limitMs = 60_000) {
        const find = () => /^http:\S+(?=\r?\n)/m.exec(stdout())?.[0];
        await until(() => find() ?? child.exitCode !== null, 'the address', limitMs);
        if (!find()) throw new Error(`It ended first: ${stderr()}`);
        return find()!;
      },
    };
  }

  /** The Linux ids of the processes started here whose command line holds `text`. Wine hides their parents. */
  processIds(text: string) {
    const belongs = (pid: string) => {
      try {
        const read = (name: string) => readFileSync(`/proc/${pid}/${name}`, 'utf8');
        return read('cmdline').includes(text) && read('environ').includes(`STARTED_BY_TEST=${this.folder}\0`);
      } catch {
        return false;
      }
    };
    return readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name) && belongs(name))
      .map(Number);
  }

  /** Ends the Node programs that were started here. */
  async endNodePrograms() {
    const running = () => ['node.exe', 'Sweepbench.exe'].flatMap((name) => this.processIds(name));
    for (const pid of running()) spawnSync('kill', ['-KILL', String(pid)]);
    await until(() => running().length === 0, 'the programs to end');
  }

  /** Ends every program of this prefix, and no other. */
  shutDown() {
    spawnSync('wineserver', ['-k'], { env: this.env });
    spawnSync('wineserver', ['-w'], { env: this.env });
  }
}
