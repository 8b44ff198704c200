import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { npm } from '../../main/setup/tools.js';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import {
  firstLine,
  outcomeOf,
  readJson,
  rigOf,
  ROOT,
  scratch,
  sessionOf,
  startCli,
  template,
  tone,
  writeJson,
} from '../support/project';
import { largest } from '../support/signal';

const LONG = { timeout: 900_000 };

function runNpm(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = npm(args, { cwd, stdio: 'pipe', encoding: 'utf8' });
  if (status !== 0) throw new Error(String(stderr));
  return String(stdout).trim().split('\n').at(-1)!;
}

/** The files as they stand, committed or not, in a repository of their own. */
function gitUrl() {
  const folder = scratch();
  const skipped = ['.git', 'node_modules', 'dist', 'release', 'test-results'].map((name) => join(ROOT, name));
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !skipped.includes(path) });
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
      cwd: folder,
      stdio: 'ignore',
    });
  git('init');
  git('add', '-A');
  git('commit', '-m', 'Snapshot');
  return `git+file://${folder}`;
}

function tarball() {
  const folder = scratch();
  return join(folder, runNpm(ROOT, 'pack', '--pack-destination', folder));
}

function install(source: string, global = true) {
  const prefix = scratch();
  runNpm(prefix, 'install', `--global=${global}`, '--prefix', prefix, '--prefer-offline', source);
  const bin = join(prefix, global ? 'bin' : 'node_modules/.bin', 'sweepbench');
  return (args: string[], env: object = {}) =>
    startCli(args, { DISPLAY: '', WAYLAND_DISPLAY: '', BROWSER: 'none', ...env }, { cwd: prefix }, bin);
}

describe.skipIf(!hasVirtualCard)('a copy installed outside the checkout', () => {
  const lab = onVirtualCard();

  it.each([
    ['npm pack', tarball, true],
    ['a git URL', gitUrl, true],
    ['a git URL, into a project', gitUrl, false],
  ])('opens the workstation, renders and plays, from %s', LONG, async (_, source, global) => {
    const sweepbench = install(source(), global);
    const opened = sweepbench([], lab.card.env);
    const outcome = outcomeOf(opened);
    const page = await (await fetch(await firstLine(opened))).text();
    opened.kill();
    expect([page.includes('<title>Sweepbench'), (await outcome).stderr]).toEqual([
      true,
      expect.stringMatching(/Electron cannot be used here \(there is no display\)/),
    ]);

    const folder = scratch();
    await outcomeOf(sweepbench(['render', template('paper-figure'), '--out', folder]));
    expect(existsSync(join(folder, 'tapered.wav'))).toBe(true);
    const recorder = await lab.card.record();
    await outcomeOf(
      sweepbench(
        [
          'play',
          writeJson(folder, 's.sweepbench', sessionOf([tone()])),
          '--rig',
          writeJson(folder, 'rig.json', rigOf()),
        ],
        lab.card.env,
      ),
    );
    expect(largest((await recorder.stop())[0])).toBeCloseTo(0.03162, 4);
  });

  it('gets Electron for itself where a mirror has it, and says so where not', LONG, async () => {
    const sweepbench = install(tarball());
    const home = scratch();
    // Our own mirror, on loopback, whose "Electron" is a script that notes its arguments.
    const zip = zipSync({
      electron: [Buffer.from(`#!/bin/sh\necho "$@" > ${home}/arguments\n`), { os: 3, attrs: 0o100755 << 16 }],
    });
    const name = `electron-v${readJson(join(ROOT, 'package.json')).devDependencies.electron}-linux-${process.arch}.zip`;
    let stocked = false;
    const mirror = createServer(({ url }, response) => {
      response.statusCode = stocked ? 200 : 404;
      response.end(
        url!.endsWith(name) ? zip : `${createHash('sha256').update(zip).digest('hex')} *${name}\n`,
      );
    }).listen(0, '127.0.0.1');
    await once(mirror, 'listening');
    const env = {
      ...lab.card.env,
      DISPLAY: ':none',
      SWEEPBENCH_HOME: home,
      ELECTRON_MIRROR: `http://127.0.0.1:${(mirror.address() as AddressInfo).port}/`,
      electron_use_remote_checksums: '1',
      electron_config_cache: join(home, 'cache'),
    };
    try {
      const without = sweepbench([], env);
      const outcome = outcomeOf(without);
      await firstLine(without);
      without.kill();
      expect((await outcome).stderr).toMatch(/its binary could not be downloaded/);
      stocked = true;
      expect(await outcomeOf(sweepbench([template('paper-figure')], env))).toEqual({
        code: 0,
        stdout: '',
        stderr: '',
      });
      expect(readFileSync(join(home, 'arguments'), 'utf8')).toMatch(
        /node_modules\/sweepbench --session=.*paper-figure.sweepbench\n/,
      );
    } finally {
      mirror.close();
    }
  });
});
