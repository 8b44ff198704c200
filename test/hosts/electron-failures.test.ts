import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { startElectronHost } from '../../main/hosts/electron/start';
import { installPaths } from '../../main/hosts/install-paths';
import { Workstation } from '../../main/services/workstation';
import { fakeProcess, launch, playlistFile, startHost } from '../support/electron-host';
import { emitPreventable, fakeElectron } from '../support/fake-electron';
import { readJson, ROOT, scratch, sleep, until } from '../support/project';

const logOf = (home: string) => join(home, 'logs', 'sweepbench.log');
const fakeTimeouts = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
const pageError = { name: 'TypeError', message: 'x is not a function', stack: '', breaksPage: true };

async function editNotes({ window, startup }) {
  await window.call('document.edit', {
    session: { ...startup.document.session, notes: 'kept' },
    dirty: true,
  });
}
function draftNotes(home: string) {
  const drafts = readdirSync(join(home, 'unsaved')).filter((name) => name.endsWith('.json'));
  return drafts.map((name) => readJson(join(home, 'unsaved', name)).session.notes);
}

describe('the Electron host, when something fails', () => {
  it('says that its page cannot be launched, and where the log is, before it quits', async () => {
    const { window, seen, home, exited } = await startHost();
    window.crash('launch-failed');
    const [box] = seen.messages;
    expect([box.text, seen.exitCode]).toEqual([expect.stringContaining(logOf(home)), undefined]);
    expect(box.text).toMatch(/could not be started \(launch-failed, code 18\)/);
    expect(readFileSync(logOf(home), 'utf8')).toMatch(/launch-failed, code 18/);
    box.press('Quit');
    await exited();
  });

  it('pauses a run when its page crashes, and reloads only as often as the user says so', async () => {
    const { window, seen, rehearse, paused } = await launch({ argv: [playlistFile()] });
    await rehearse();
    window.crash('oom');
    expect(await paused()).toBe('The experimenter’s window failed.');
    for (let loads = 1; loads <= 3; loads++) {
      expect([window.loads, seen.messages.length]).toEqual([loads, 1]);
      seen.messages[0].press('Reload the window');
      await sleep(0);
      window.crash('crashed');
    }
  });

  it('says that a page could not be loaded, but not that its load was given up', async () => {
    const { window, seen } = await startHost();
    window.webContents.emit('did-fail-load', {}, -3, 'ERR_ABORTED', window.url, true);
    expect(seen.messages).toEqual([]);
    window.webContents.emit('did-fail-load', {}, -2, 'ERR_FAILED', window.url, true);
    expect(seen.messages[0].text).toMatch(/could not be loaded \(ERR_FAILED\)/);
  });

  it('says that a page has not started, and takes that back if it then does', async () => {
    fakeTimeouts();
    const { seen, startPage } = await startHost();
    vi.advanceTimersByTime(30_000);
    expect(seen.messages[0].text).toMatch(/has not started/);
    await startPage();
    expect(seen.messages).toEqual([]);
  });

  it('closes if the page fails after it has asked for its state', async () => {
    const { window, seen, exited } = await startHost();
    await window.call('app.start');
    await window.call('app.pageError', pageError);
    expect(seen.messages[0].text).toMatch(/had an error: x is not a function/);
    seen.messages[0].escape();
    window.close();
    await exited();
  });

  it('tells of an error that the page repeats only once', async () => {
    const { window, seen } = await launch();
    await window.call('app.pageError', pageError);
    seen.messages[0].press('Continue');
    await sleep(0);
    await window.call('app.pageError', pageError);
    expect([seen.messages, window.loads]).toEqual([[], 1]);
  });

  it('offers to quit if the page does not answer a close, and keeps the unsaved work', async () => {
    const host = await launch();
    const { window, seen, home, exited } = host;
    await editNotes(host);
    fakeTimeouts();
    window.close();
    window.close();
    vi.advanceTimersByTime(3000);
    vi.useRealTimers();
    expect(seen.messages.map(({ text }) => text)).toEqual([expect.stringMatching(/does not respond/)]);
    seen.messages[0].press('Quit');
    await exited();
    expect(draftNotes(home)).toEqual(['kept']);
  });

  it('lets the user think about the page’s own question for as long as they like', async () => {
    const { window, seen, events } = await launch();
    fakeTimeouts();
    window.close();
    void window.call('host.ask', { message: 'Save?', detail: '', buttons: ['Save', 'Cancel'] });
    window.close();
    vi.advanceTimersByTime(60_000);
    expect([seen.messages.map(({ text }) => text), events('command').length]).toEqual([['Save?\n'], 1]);
  });

  it('stops the sound of a stuck page, and ends that page to load it again', async () => {
    const { window, seen, rehearse, paused } = await launch({ argv: [playlistFile()] });
    await rehearse();
    window.emit('unresponsive');
    await paused();
    seen.messages[0].press('Reload the window');
    await sleep(10);
    expect([window.loads, seen.messages]).toEqual([2, []]);
  });

  it('stops the sound from the menu with no help from the page', async () => {
    const { menuItem, rehearse, paused } = await launch({ argv: [playlistFile()] });
    await rehearse();
    menuItem('&Sound', 'Stop (Esc)').click();
    expect(await paused()).toBe('Stop was chosen.');
  });

  it('tells the experimenter of a crash of the listener’s page, and closes only that window', async () => {
    const { window, seen, rehearse, paused } = await launch({ argv: [playlistFile()] });
    await window.call('host.openListener');
    await rehearse();
    const [, listener] = seen.windows;
    listener.crash('crashed');
    await paused();
    expect(seen.messages[0].text).toMatch(/^The listener’s window has crashed/);
    seen.messages[0].press('Close the window');
    await until(() => listener.closed, 'the window to close');
    expect([window.closed, seen.exitCode]).toEqual([undefined, undefined]);
  });

  it('shows no message about a page that ends while the app quits', async () => {
    const { window, seen } = await launch();
    await window.call('host.quit');
    window.crash('killed');
    expect(seen.messages).toEqual([]);
  });

  it('exits if closing the card or the disk hangs, and logs that', async () => {
    const { window, seen, home } = await launch();
    const { close } = Workstation.prototype;
    const hanging = vi.spyOn(Workstation.prototype, 'close').mockImplementationOnce(function () {
      void close.call(this);
      return new Promise(() => undefined);
    });
    fakeTimeouts();
    await window.call('host.quit');
    vi.advanceTimersByTime(10_000);
    hanging.mockRestore();
    expect([seen.exitCode, readFileSync(logOf(home), 'utf8')]).toEqual([
      1,
      expect.stringMatching(/cut short/),
    ]);
  });

  it('holds up a log-off until a run is left and the edits are kept, and otherwise not at all', async () => {
    const idle = await launch();
    expect(emitPreventable(idle.window, 'query-session-end')).toBe(false);
    const host = await launch({ argv: [playlistFile()] });
    await host.rehearse();
    void editNotes(host);
    expect(emitPreventable(host.window, 'query-session-end')).toBe(true);
    await host.exited();
    expect([host.live().phase, draftNotes(host.home), idle.seen.exitCode]).toEqual([
      'over',
      ['kept'],
      undefined,
    ]);
  });

  it('stops the sound at an uncaught error of its own, and tells of it once', async () => {
    const { main, seen, home, rehearse, paused } = await launch({ argv: [playlistFile()] });
    await rehearse();
    for (const event of ['uncaughtException', 'unhandledRejection'])
      main.emit(event, new RangeError('Too far'));
    await paused();
    expect(seen.messages.map(({ text }) => text)).toEqual([expect.stringContaining(logOf(home))]);
    expect(readFileSync(logOf(home), 'utf8')).toMatch(/The main process: RangeError/);
  });

  it('gives the message about an uncaught error a parent, without which it would block on macOS', async () => {
    const { main, seen, window, exited } = await launch();
    main.emit('uncaughtException', new Error('With a window'));
    window.destroy();
    await exited();
    main.emit('uncaughtException', new Error('With none'));
    expect(seen.messages.map(({ parent }) => parent?.options.title)).toEqual(['Sweepbench', undefined]);
  });

  it('pauses a run when the computer goes to sleep', async () => {
    const { electron, rehearse, paused } = await launch({ argv: [playlistFile()] });
    await rehearse();
    electron.powerMonitor.emit('suspend');
    expect(await paused()).toBe('The computer went to sleep.');
  });

  it('says why it cannot start if the user’s folder cannot be made', async () => {
    const { electron, seen } = fakeElectron();
    const home = join(scratch(), 'file');
    writeFileSync(home, '');
    await startElectronHost(electron, { ...installPaths(ROOT), home }, fakeProcess());
    expect([seen.errors, seen.exitCode]).toEqual([[expect.stringMatching(/cannot start: ENOTDIR/)], 1]);
  });
});
