import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { startElectronHost } from '../../main/hosts/electron/start';
import { installPaths } from '../../main/hosts/install-paths';
import { fakeProcess, launch, playlistFile, sessionFile, startHost } from '../support/electron-host';
import { fakeElectron } from '../support/fake-electron';
import { ROOT, scratch, tone, until } from '../support/project';
import { playRequest } from '../support/workstation';

describe('the Electron host, with the electron module injected', () => {
  it('opens a sandboxed, isolated, muted window that goes nowhere else', async () => {
    const { window, seen } = await launch();
    expect(window.options.webPreferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    });
    expect([window.muted, window.openHandler()]).toEqual([true, { action: 'deny' }]);
    let prevented = false;
    window.webContents.emit('will-navigate', { preventDefault: () => (prevented = true) });
    const answers: boolean[] = [];
    for (const permission of ['media', 'clipboard-sanitized-write'])
      seen.permit(null, permission, (answer: boolean) => answers.push(answer));
    expect([prevented, answers]).toEqual([true, [false, true]]);
  });

  it('serves the renderer under a strict policy, and no other file', async () => {
    const { window, seen } = await launch();
    const page = await seen.fetch(window.url);
    expect(page.headers.get('content-security-policy')).toMatch(/default-src 'none'.*connect-src 'none'/);
    expect(
      (await seen.fetch(new URL(/src="(.*?)"/.exec(await page.text())![1], window.url).href)).status,
    ).toBe(200);
    for (const url of ['sweepbench://app/..%2fmain/cli.js', 'sweepbench://other/'])
      expect((await seen.fetch(url)).status).toBe(404);
  });

  it('checks the sender and the payload of each call', async () => {
    const { window } = await launch();
    for (const frame of [
      null,
      { url: 'https://other.test/', parent: null },
      { url: window.url, parent: {} },
    ]) {
      await expect(window.call('app.start', null, frame)).rejects.toThrow(/not Sweepbench/);
    }
    expect((await window.call('document.open', { path: 5 })).problem.message).toMatch(/path must be text/);
  });

  it('opens a session from the command line, from macOS before it is ready, and from a second instance', async () => {
    const typed = await launch({ argv: ['--some-switch', '.', sessionFile('typed')] });
    const asAddress = await launch({ argv: [pathToFileURL(sessionFile('a b')).href] });
    expect([typed, asAddress].map(({ startup }) => startup.document.title)).toEqual(['typed', 'a b']);
    const early = ({ app }) => app.emit('open-file', { preventDefault: () => 0 }, sessionFile('dropped'));
    const { startup, electron, window, events } = await launch({ early });
    const second = fakeElectron({ firstInstance: false });
    const paths = { ...installPaths(ROOT), home: scratch() };
    await startElectronHost(second.electron, paths, fakeProcess(['later.sweepbench']));
    electron.app.emit('second-instance', {}, [], '/', second.seen.handOver);
    expect([startup.document.title, second.seen.quit, second.seen.windows, window.focused]).toEqual([
      'dropped',
      true,
      [],
      true,
    ]);
    expect(events('command')).toEqual([{ command: 'open', argument: resolve('later.sweepbench') }]);
  });

  it('keeps a session that is handed over during loading until the page listens', async () => {
    const { electron, window, events } = await startHost();
    electron.app.emit('second-instance', {}, [], '/', { sessionPath: '/lab/early.sweepbench' });
    await window.call('app.start');
    expect(events('command')).toEqual([]);
    await window.call('app.ready');
    expect(events('command')).toEqual([{ command: 'open', argument: '/lab/early.sweepbench' }]);
  });

  it('explains a session that it cannot open, and starts on the template', async () => {
    const { seen, startup } = await launch({ argv: ['missing.sweepbench'] });
    expect([seen.errors, startup.document.title]).toEqual([
      [expect.stringMatching(/no such file/)],
      'The paper’s figure',
    ]);
  });

  it('has native menus with recent files, and native dialogs', async () => {
    const path = sessionFile('R&D');
    const { window, events, menuItem } = await launch({ argv: [path] });
    const [recent] = menuItem('&File', 'Open Recent').submenu;
    menuItem('&File', 'Save').click();
    recent.click();
    expect([recent.label.endsWith('R&&D.sweepbench'), events('command')]).toEqual([
      true,
      [
        { command: 'save', argument: null },
        { command: 'open', argument: path },
      ],
    ]);
    const choose = async (mode: string) =>
      (await window.call('host.chooseFile', { mode, title: 't', extensions: ['sweepbench'] })).response;
    expect([await choose('save'), await choose('open')]).toEqual(['/nowhere/study.sweepbench', null]);
  });

  it('gives the listener one window, with the listener’s rights alone and a zoom of its own', async () => {
    const { window, seen } = await launch();
    for (let i = 0; i < 2; i++) await window.call('host.openListener');
    const [, listener, ...others] = seen.windows;
    window.zoom.level = 2;
    expect([listener.menuRemoved && listener.ignoresMenu, listener.zoom.level, others]).toEqual([
      true,
      0,
      [],
    ]);
    expect((await listener.call('app.start')).problem.message).toMatch(/cannot call/);
  });

  it('keeps the PC awake for as long as a run lasts, also with no listener’s window', async () => {
    const { window, seen, rehearse } = await launch({ argv: [playlistFile()] });
    await window.call('host.openListener');
    seen.windows[1].close();
    expect(seen.blockers).toEqual([]);
    await rehearse();
    expect(seen.blockers).toEqual([{ type: 'prevent-display-sleep', on: true }]);
    await window.call('run.control', { action: 'leave' });
    await until(() => !seen.blockers[0].on, 'the PC to be let go');
  });

  it('pauses a run before a native dialog takes the keyboard', async () => {
    const { window, rehearse, paused } = await launch({ argv: [playlistFile()] });
    await rehearse();
    await window.call('host.chooseFile', { mode: 'open', title: 't', extensions: ['sweepbench'] });
    expect(await paused()).toBe('A dialog was opened.');
  });

  it('stops the sound on closing, lets the page ask about unsaved work, and exits when told to', async () => {
    const { window, seen, events, exited } = await launch();
    const playing = window.call('sound.play', playRequest(tone(), true));
    await until(() => events('playing').length > 0, 'the sound');
    window.close();
    await playing;
    expect([window.closed, seen.exitCode, events('command')]).toEqual([
      undefined,
      undefined,
      [{ command: 'quit', argument: null }],
    ]);
    await window.call('host.quit');
    // A start at this moment must not hand over to the process that is ending.
    expect(seen.holdsLock).toBe(false);
    await exited();
    expect(seen.exitCode).toBe(0);
  });
});

it('builds a preload that a sandbox can run: a plain script that requires only electron', () => {
  const exposed: Record<string, object> = {};
  const require = (name: string) => {
    expect(name).toBe('electron');
    return {
      contextBridge: { exposeInMainWorld: (key: string, api: object) => (exposed[key] = api) },
      ipcRenderer: {},
    };
  };
  runInNewContext(readFileSync(installPaths(ROOT).preload, 'utf8'), { require });
  expect(Object.keys(exposed.sweepbench)).toEqual(['call', 'listen']);
});

it('looks outside app.asar for what cannot be loaded from it', () => {
  const paths = installPaths(join('res', 'app.asar'));
  expect(
    [paths.audioProcess, paths.analysisWorker, paths.addon, paths.renderer].map((path) =>
      path.includes('app.asar.unpacked'),
    ),
  ).toEqual([true, true, true, false]);
});
