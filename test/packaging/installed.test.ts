import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { startMirror } from '../support/electron-mirror';
import { onVirtualCard } from '../support/on-card';
import { freshCopy, runNpm, tarball } from '../support/packages';
import { hasVirtualCard } from '../support/programs';
import {
  firstLine,
  outcomeOf,
  rigOf,
  scratch,
  sessionOf,
  startCli,
  template,
  tone,
  writeJson,
} from '../support/project';
import { largest } from '../support/signal';

const LONG = { timeout: 900_000 };

/** The files as they stand, committed or not, in a repository of their own. */
function gitUrl() {
  const folder = freshCopy();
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

  function unpackedTarball() {
    const folder = scratch();
    execFileSync('tar', ['xzf', tarball()], { cwd: folder });
    const root = join(folder, 'package');
    const bin = join(root, 'main', 'setup', 'sweepbench.js');
    return { root, devices: () => outcomeOf(startCli(['devices'], lab.card.env, {}, bin)) };
  }

  it('writes nothing into its own folder, since the tarball has this system’s addon', LONG, async () => {
    const { root, devices } = unpackedTarball();
    const changeTimes = () =>
      readdirSync(root, { recursive: true }).map((name) => [name, statSync(join(root, name)).ctimeMs]);
    const before = changeTimes();
    expect(await devices()).toEqual({ code: 0, stdout: expect.stringMatching(/labcard/), stderr: '' });
    expect(changeTimes()).toEqual(before);
  });

  it('builds the addon where the tarball has none, and shows the compiler’s errors', LONG, async () => {
    const { root, devices } = unpackedTarball();
    rmSync(join(root, 'dist', 'native'), { recursive: true });
    expect(await devices()).toMatchObject({ code: 0, stdout: expect.stringMatching(/labcard/) });
    appendFileSync(join(root, 'main', 'audio', 'native', 'devices.cc'), 'int broken = undeclared;\n');
    expect((await devices()).stderr).toMatch(/devices\.cc.*error.*undeclared[^]*could not be built/);
  });

  it('gets Electron for itself where a mirror has it, and says so where not', LONG, async () => {
    const sweepbench = install(tarball());
    const home = scratch();
    // Our own mirror, on loopback, whose "Electron" is a script that notes its arguments.
    const zip = zipSync({
      electron: [Buffer.from(`#!/bin/sh\necho "$@" > ${home}/arguments\n`), { os: 3, attrs: 0o100755 << 16 }],
    });
    const mirror = await startMirror(`linux-${process.arch}`);
    // Our own proxy, which leads to that mirror and nowhere else.
    let tunnels = 0;
    const proxy = createServer().listen(0, '127.0.0.1');
    proxy.on('connect', (_, socket) => {
      tunnels++;
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      pipeline(socket, connect(mirror.port, '127.0.0.1'), socket, () => undefined);
    });
    await once(proxy, 'listening');
    const viaProxy = {
      http_proxy: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
      no_proxy: '',
    };
    const env = {
      ...lab.card.env,
      no_proxy: '127.0.0.1',
      DISPLAY: ':none',
      XDG_SESSION_TYPE: 'wayland',
      SWEEPBENCH_HOME: home,
      ELECTRON_MIRROR: mirror.url,
      electron_use_remote_checksums: '1',
      electron_config_cache: join(home, 'cache'),
    };
    try {
      const without = sweepbench([], env);
      const outcome = outcomeOf(without);
      await firstLine(without);
      without.kill();
      expect((await outcome).stderr).toMatch(/its binary could not be downloaded: .*404/);
      mirror.zip = zip;
      expect(await outcomeOf(sweepbench([template('paper-figure')], { ...env, ...viaProxy }))).toEqual({
        code: 0,
        stdout: '',
        stderr: '',
      });
      expect(readFileSync(join(home, 'arguments'), 'utf8')).toMatch(
        /node_modules\/sweepbench --ozone-platform=x11 --session=.*paper-figure.sweepbench\n/,
      );
      expect(tunnels).toBeGreaterThan(0);
    } finally {
      proxy.close();
    }
  });
});
