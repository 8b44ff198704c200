import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { matchesSources, PREBUILT_ADDON } from '../../main/setup/addon-files.js';
import { connect } from '../support/api-client';
import { sha256, startMirror, zipNameFor } from '../support/electron-mirror';
import { onVirtualCard } from '../support/on-card';
import { freshCopy, FUSES, packApp, runNpm } from '../support/packages';
import { findProgram, hasWine, MINGW } from '../support/programs';
import { readJson, ROOT, scratch, tone, until, writeJson } from '../support/project';
import { db, largest } from '../support/signal';
import { awkwardFolder, playArguments, windowsRig } from '../support/windows-pc';
import { flushDisk, windowsNode, windowsPath, Wine } from '../support/wine';
import { playRequest } from '../support/workstation';

const LONG = { timeout: 900_000 };

/** electron-builder edits the program's resources, and refuses a signed one. Electron's own is not signed. */
function withoutSignature(program: Buffer) {
  // In a 64-bit PE header, the place and the size of the signature lie at this offset.
  const entry = program.readUInt32LE(0x3c) + 168;
  const signatureStart = program.readUInt32LE(entry);
  program.fill(0, entry, entry + 8);
  return program.subarray(0, signatureStart);
}

it('has a small prebuilt addon that belongs to the present sources', () => {
  expect(matchesSources(PREBUILT_ADDON), 'Run "npm run build:windows-addon".').toBe(true);
  expect(statSync(PREBUILT_ADDON).size).toBeLessThan(100_000);
});

describe.skipIf(!hasWine)('Windows with Node alone', () => {
  const lab = onVirtualCard();
  let wine: Wine;
  beforeAll(() => void (wine = new Wine()), 300_000);
  afterEach(() => wine.endNodePrograms());
  afterAll(() => wine.shutDown());

  it('rebuilds the addon, to the same bytes if the compiler is the same, importing only from Windows', () => {
    const rebuilt = join(scratch(), 'sweepbench-audio.node');
    execFileSync(process.execPath, [join(ROOT, 'main', 'setup', 'windows-addon.js'), rebuilt]);
    const [compiler] = execFileSync(MINGW, ['--version'], { encoding: 'utf8' }).split('\n');
    const committed = readFileSync(PREBUILT_ADDON);
    expect(readFileSync(rebuilt).equals(committed)).toBe(committed.includes(compiler));
    const headers = execFileSync('x86_64-w64-mingw32-objdump', ['-p', PREBUILT_ADDON], { encoding: 'utf8' });
    expect(headers.match(/(?<=DLL Name: ).*/g)).toEqual(['KERNEL32.dll', 'msvcrt.dll']);
  });

  it(
    'builds a fresh clone with `npm start`, plays, and gets Electron with no Visual C++ runtime',
    LONG,
    async () => {
      const clone = freshCopy();
      // Linux's npm fetches the packages that Windows' npm would, since it knows the way to the registry.
      runNpm(clone, 'ci', '--os=win32', '--cpu=x64', '--include=dev', '--ignore-scripts', '--prefer-offline');
      const programs = scratch();
      cpSync(windowsNode(), join(programs, 'node.exe'));
      const prng = join(ROOT, 'test', 'support', 'process-prng.c');
      execFileSync(MINGW, ['-x', 'c', '-shared', prng, '-o', join(programs, 'bcryptprimitives.dll')]);
      const npmCli = realpathSync(findProgram('npm')!);
      writeFileSync(join(programs, 'npm.cmd'), `@node "${windowsPath(npmCli)}" %*\r\n`);
      // Wine 8 lacks the option TCP_KEEPIDLE, which Windows 10 has, and without it no fetch connects.
      const noKeepAlive = join(programs, 'no-keep-alive.cjs');
      writeFileSync(
        noKeepAlive,
        `require('net').Socket.prototype.setKeepAlive = function () { return this; };`,
      );
      // Our own mirror has no Electron at first, so the workstation opens in a browser.
      const mirror = await startMirror('win32-x64');
      const env = {
        ...lab.card.wineEnv,
        WINEPATH: windowsPath(programs),
        SWEEPBENCH_HOME: windowsPath(scratch()),
        BROWSER: 'none',
        NODE_OPTIONS: `--require Z:${noKeepAlive}`,
        npm_config_offline: 'true',
        npm_config_update_notifier: 'false',
        ELECTRON_MIRROR: mirror.url,
        electron_config_cache: windowsPath(scratch()),
        // Wine has a Visual C++ runtime of its own, and a bare Windows has none.
        WINEDLLOVERRIDES: 'mscoree=;mshtml=;vcruntime140=',
      };
      const npmStart = () =>
        wine.start(join(programs, 'node.exe'), [windowsPath(npmCli), 'start'], env, clone);
      const started = npmStart();
      const { call } = await connect(await started.url(600_000));
      flushDisk();
      const recorder = await lab.card.record();
      await call('sound.play', playRequest(tone({ levelDb: -50, levelUnit: 'fs' })));
      expect(db(largest((await recorder.stop())[0]))).toBeCloseTo(-50, 2);
      expect(started.stderr()).toMatch(/could not be downloaded: .*404/);
      expect(started.stderr()).not.toMatch(/addon|proxy/);
      await wine.endNodePrograms();

      const stub = join(scratch(), 'electron.exe');
      execFileSync(MINGW, ['-x', 'c', join(ROOT, 'test', 'support', 'stub-electron.c'), '-o', stub]);
      mirror.zip = zipSync({ 'electron.exe': readFileSync(stub), locales: { 'de.pak': Buffer.from('Ton') } });
      const electron = join(clone, 'node_modules', 'electron');
      writeJson(electron, 'checksums.json', { [zipNameFor('win32-x64')]: sha256(mirror.zip) });
      const second = npmStart();
      await until(
        () => second.child.exitCode !== null || second.stderr().includes('browser'),
        'the end',
        300_000,
      );
      expect(second.stderr()).not.toMatch(/cannot be used/);
      expect((await second.outcome).stdout).toContain(`Electron got ${windowsPath(clone)}`);
      expect(readFileSync(join(electron, 'dist', 'locales', 'de.pak'), 'utf8')).toBe('Ton');
    },
  );

  it('packs an app that holds the addon and the DLL, and whose command plays', LONG, async () => {
    // The stub of Electron is Windows' Node with Electron's fuses, so the packed program really runs.
    const stub = scratch();
    mkdirSync(join(stub, 'resources'));
    const node = withoutSignature(readFileSync(windowsNode()));
    node.write(`${FUSES}01110001`, node.indexOf('Usage: node [options]'), 'latin1');
    writeFileSync(join(stub, 'electron.exe'), node);
    writeFileSync(join(stub, 'version'), readJson(join(ROOT, 'package.json')).devDependencies.electron);
    const app = join(awkwardFolder(), 'Sweepbench');
    renameSync(join(packApp('--win', stub), 'win-unpacked'), app);

    const native = join(app, 'resources', 'app.asar.unpacked', 'dist', 'native');
    const dll = join(ROOT, 'node_modules', 'naudiodon', 'portaudio', 'bin', 'portaudio_x64.dll');
    const holds = (name: string, original: string) =>
      readFileSync(join(native, 'win32-x64', name)).equals(readFileSync(original));
    expect([
      readdirSync(native),
      holds('sweepbench-audio.node', PREBUILT_ADDON),
      holds('portaudio_x64.dll', dll),
    ]).toEqual([['win32-x64'], true, true]);

    flushDisk();
    const command = join(app, 'bin', 'sweepbench.cmd');
    const env = { ...lab.card.wineEnv, WINEPATH: windowsPath(dirname(command)) };
    const sweepbench = (args: string[]) => wine.start('cmd', ['/c', 'sweepbench', ...args], env).outcome;
    const recorder = await lab.card.record();
    await sweepbench(playArguments([tone()], windowsRig('Windows WASAPI')));
    expect(largest((await recorder.stop())[0])).toBeCloseTo(0.01, 5);
    expect(await sweepbench(['analyze', 'missing.sweepbench'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/no such file/),
    });
  });

  it('has installer steps that add the command to the PATH once, and restore the PATH exactly', async () => {
    const folder = scratch();
    const runMacro = async (macro: string) => {
      const script = [
        'Target amd64-unicode',
        `OutFile ${macro}.exe`,
        'SilentInstall silent',
        `!include "${join(ROOT, 'assets', 'windows', 'installer.nsh')}"`,
        'Section',
        'StrCpy $INSTDIR "C:\\Program Files\\Sweepbench"',
        `!insertmacro ${macro}`,
        'SectionEnd',
      ];
      writeFileSync(join(folder, 'test.nsi'), script.join('\n'));
      execFileSync('makensis', ['-WX', '-V1', 'test.nsi'], { cwd: folder });
      await wine.start(join(folder, `${macro}.exe`), ['/S']).outcome;
    };
    const key = 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Environment';
    const path = async () =>
      /REG_EXPAND_SZ\s+(.*)/.exec((await wine.start('reg', ['query', key, '/v', 'Path']).outcome).stdout)![1];
    const before = await path();
    for (let install = 0; install < 2; install++) await runMacro('customInstall');
    expect(await path()).toBe(`${before};C:\\Program Files\\Sweepbench\\bin`);
    await runMacro('customUnInstall');
    expect(await path()).toBe(before);

    const tooLong = `${before}${';C:\\Some\\Program'.repeat(600)}`;
    const setPath = (value: string) =>
      wine.start('reg', ['add', key, '/v', 'Path', '/t', 'REG_EXPAND_SZ', '/d', value, '/f']).outcome;
    onTestFinished(async () => void (await setPath(before)));
    await setPath(tooLong);
    await runMacro('customInstall');
    expect(await path()).toBe(tooLong);
  });
});
