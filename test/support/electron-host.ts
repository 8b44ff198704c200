import { EventEmitter } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { startElectronHost } from '../../main/hosts/electron/start';
import { installPaths } from '../../main/hosts/install-paths';
import { fakeElectron } from './fake-electron';
import { ROOT, scratch, sessionOf, tone, until, writeJson } from './project';
import { noCards } from './virtual-card';
import { runRequest } from './workstations';

export const sessionFile = (name: string) => writeJson(scratch(), `${name}.sweepbench`, sessionOf([tone()]));

export function playlistFile(name = 's') {
  const playlist = { name: 'x', procedure: 'playlist', stimuli: ['tone'], repeats: 1000 };
  return writeJson(scratch(), `${name}.sweepbench`, sessionOf([tone()], { experiments: [playlist] }));
}

/** Stands in for the main process, whose handlers of uncaught errors must not land on the tests' own. */
export const fakeProcess = (argv: string[] = []) =>
  Object.assign(new EventEmitter(), { argv: ['electron', ...argv], platform: 'win32' });

/** Starts the host with the substitute for Electron, up to the point at which its page begins to load. */
export async function startHost({ argv = [], home = scratch(), rig = null, early = null, ...options } = {}) {
  const { electron, seen } = fakeElectron(options);
  for (const [name, value] of Object.entries(noCards())) vi.stubEnv(name, value);
  if (rig) {
    mkdirSync(join(home, 'rigs'), { recursive: true });
    writeJson(join(home, 'rigs'), 'Booth.json', rig);
  }
  if (!options.keepsSettings) writeJson(home, 'settings.json', { silent: !rig, rigId: rig && 'Booth.json' });
  const main = fakeProcess(argv);
  const started = startElectronHost(electron, { ...installPaths(ROOT), home }, main);
  early?.(electron);
  await started;
  const [window] = seen.windows;
  const exited = () => until(() => seen.exitCode !== undefined, 'the exit');
  onTestFinished(async () => {
    vi.useRealTimers();
    if (!window.closed) window.destroy();
    await exited();
    vi.unstubAllEnvs();
  });
  const events = (name: string) => window.sent.filter(({ event }) => event === name).map(({ data }) => data);
  const menuItem = (menu: string, item: string) =>
    seen.menu.find(({ label }) => label === menu).submenu.find(({ label }) => label === item);
  /** Does what the page does when it starts, and returns the state that it gets. */
  async function startPage() {
    const { response } = await window.call('app.start');
    await window.call('app.ready');
    return response;
  }
  return { electron, seen, main, home, window, events, menuItem, exited, startPage };
}

/** Starts the host and its page. */
export async function launch(options = {}) {
  const host = await startHost(options);
  const startup = await host.startPage();
  const live = () => host.events('run').at(-1);
  /** Starts a silent rehearsal of the session's experiment, and waits until it plays. */
  async function rehearse(rest = {}) {
    await host.window.call('run.start', { ...runRequest(startup.document.session, 'rehearsal'), ...rest });
    await until(() => live()?.phase === 'playing', 'the sound');
  }
  const paused = () => until(() => live().phase === 'paused', 'the pause').then(() => live().message);
  return { ...host, startup, rehearse, live, paused };
}
