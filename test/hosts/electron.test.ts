import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { afterEach, describe, expect, it } from 'vitest';
import { startElectronHost } from '../../main/hosts/electron/host';
import { installPaths } from '../../main/hosts/install-paths';
import { fakeElectron } from '../support/fake-electron';
import { ROOT, scratch, sessionOf, tone, until, writeJson } from '../support/project';
import { playRequest } from '../support/workstation';
import { runRequest } from '../support/workstations';

const ends: (() => Promise<unknown>)[] = [];
afterEach(async () => {
  for (const end of ends.splice(0)) await end();
});

async function launch(
  argv: string[] = [],
  options = {},
  early?: (electron: ReturnType<typeof fakeElectron>['electron']) => void,
) {
  const { electron, seen } = fakeElectron(options);
  const home = scratch();
  writeJson(home, 'settings.json', { silent: true });
  const started = startElectronHost(electron as never, { ...installPaths(ROOT), home }, [
    'electron',
    ...argv,
  ]);
  early?.(electron);
  await until(() => seen.windows.length > 0, 'the window');
  const [window] = seen.windows;
  const { response: startup } = await window.call('app.start');
  await started;
  ends.push(() => window.call('host.quit').then(() => until(() => seen.exitCode !== undefined, 'the exit')));
  const commands = () => window.sent.filter(({ event }) => event === 'command').map(({ data }) => data);
  return { electron, seen, window, startup, commands };
}

const sessionFile = (name: string) => writeJson(scratch(), `${name}.sweepbench`, sessionOf([tone()]));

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
    expect((await launch(['--some-switch', '.', sessionFile('typed')])).startup.document.title).toBe('typed');
    const { startup, electron, window, commands } = await launch([], {}, ({ app }) =>
      app.emit('open-file', { preventDefault: () => 0 }, sessionFile('dropped')),
    );
    const second = fakeElectron({ firstInstance: false });
    await startElectronHost(second.electron as never, { ...installPaths(ROOT), home: scratch() }, [
      'electron',
      'later.sweepbench',
    ]);
    electron.app.emit('second-instance', {}, [], '/', second.seen.handOver);
    expect([startup.document.title, second.seen.quit, second.seen.windows, window.focused]).toEqual([
      'dropped',
      true,
      [],
      true,
    ]);
    expect(commands()).toEqual([{ command: 'open', argument: resolve('later.sweepbench') }]);
  });

  it('explains a session that it cannot open, and starts on the template', async () => {
    const { seen, startup } = await launch(['missing.sweepbench']);
    expect([seen.errors, startup.document.title]).toEqual([
      [expect.stringMatching(/no such file/)],
      'The paper’s figure',
    ]);
  });

  it('has native menus with recent files, and native dialogs', async () => {
    const path = sessionFile('R&D');
    const { seen, window, commands } = await launch([path]);
    const items = seen.menu.find(({ label }) => label === '&File').submenu;
    const [recent] = items.find(({ label }) => label === 'Open Recent').submenu;
    items.find(({ label }) => label === 'Save').click();
    recent.click();
    expect([recent.label.endsWith('R&&D.sweepbench'), commands()]).toEqual([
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

  it('puts the listener full screen on a second display, with the listener’s rights alone', async () => {
    const { window, seen } = await launch([], { displays: 2 });
    for (let i = 0; i < 2; i++) await window.call('host.openListener');
    const [, listener, ...others] = seen.windows;
    expect([
      listener.options.x,
      listener.options.fullscreen,
      listener.menuRemoved && listener.ignoresMenu,
      others,
    ]).toEqual([1920, true, true, []]);
    expect((await listener.call('app.start')).problem.message).toMatch(/cannot call/);
  });

  it('keeps the PC awake for as long as a run lasts, also with no listener’s window', async () => {
    const playlist = { name: 'x', procedure: 'playlist', stimuli: ['tone'], repeats: 1000 };
    const path = writeJson(scratch(), 's.sweepbench', sessionOf([tone()], { experiments: [playlist] }));
    const { window, seen, startup } = await launch([path]);
    await window.call('host.openListener');
    seen.windows[1].close();
    expect(seen.blockers).toEqual([]);
    await window.call('run.start', runRequest(startup.document.session, 'rehearsal'));
    expect(seen.blockers).toEqual([{ type: 'prevent-display-sleep', on: true }]);
    await window.call('run.control', { action: 'leave' });
    await until(() => !seen.blockers[0].on, 'the PC to be let go');
  });

  it('pauses a run before a native dialog takes the keyboard', async () => {
    const playlist = { name: 'x', procedure: 'playlist', stimuli: ['tone'], repeats: 1000 };
    const path = writeJson(scratch(), 's.sweepbench', sessionOf([tone()], { experiments: [playlist] }));
    const { window, startup } = await launch([path]);
    const live = () => window.sent.findLast(({ event }) => event === 'run')?.data;
    await window.call('run.start', runRequest(startup.document.session, 'rehearsal'));
    await until(() => live()?.phase === 'playing', 'the sound');
    await window.call('host.chooseFile', { mode: 'open', title: 't', extensions: ['sweepbench'] });
    await until(() => live().phase === 'paused', 'the pause');
    expect(live().message).toBe('A dialog was opened.');
  });

  it('stops the sound on closing, lets the page ask about unsaved work, and exits when told to', async () => {
    const { window, seen, commands } = await launch();
    const playing = window.call('sound.play', playRequest(tone(), true));
    await until(() => window.sent.some(({ event }) => event === 'playing'), 'the sound');
    window.close();
    await playing;
    expect([window.closed, seen.exitCode, commands()]).toEqual([
      false,
      undefined,
      [{ command: 'quit', argument: null }],
    ]);
    await window.call('host.quit');
    await until(() => seen.exitCode === 0, 'the exit');
  });

  it('reloads a crashed page, and quits past a hung one', async () => {
    const { window, seen } = await launch();
    window.webContents.emit('render-process-gone', {}, { reason: 'crashed' });
    expect(window.reloaded).toBe(true);
    window.emit('unresponsive');
    window.close();
    await until(() => seen.exitCode === 0, 'the exit');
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
