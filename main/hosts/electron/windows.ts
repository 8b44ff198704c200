import { join } from 'node:path';
import type * as Electron from 'electron';
import type { Role } from '../../../shared/api/wire';
import type { Desktop, Display } from '../../../shared/model/rigs/displays';
import type { InstallPaths } from '../../services/environment';
import { loadRendererFiles } from '../renderer-files';

export type ElectronApi = Pick<
  typeof Electron,
  | 'app'
  | 'BrowserWindow'
  | 'clipboard'
  | 'dialog'
  | 'ipcMain'
  | 'Menu'
  | 'nativeTheme'
  | 'powerMonitor'
  | 'powerSaveBlocker'
  | 'protocol'
  | 'screen'
  | 'session'
>;

export const SCHEME = 'sweepbench';
export const PAGE = `${SCHEME}://app/`;

/** Serves the renderer under a scheme of its own, which unlike file: reaches no other file. */
export function serveRenderer({ protocol, session }: ElectronApi, paths: InstallPaths): void {
  const files = loadRendererFiles(paths.renderer, "'none'");
  protocol.handle(SCHEME, ({ url }) => {
    const file = url.startsWith(PAGE) ? files.get(new URL(url).pathname) : undefined;
    return file
      ? new Response(new Uint8Array(file.body), { headers: file.headers })
      : new Response(null, { status: 404 });
  });
  const allowed = (permission: string): boolean =>
    permission === 'clipboard-sanitized-write' || permission === 'fullscreen';
  session.defaultSession.setPermissionRequestHandler((_contents, permission, answer) =>
    answer(allowed(permission)),
  );
  session.defaultSession.setPermissionCheckHandler((_contents, permission) => allowed(permission));
}

/** Returns the displays, or null under Wayland, which lets no program place its windows. */
export function desktopOf(
  { app, screen }: ElectronApi,
  experimenter: Electron.BrowserWindow,
): Desktop | null {
  if (app.commandLine.getSwitchValue('ozone-platform') === 'wayland') return null;
  const displays = screen.getAllDisplays().map(({ id, label, bounds }) => ({ id, label, ...bounds }));
  return { displays, experimenterId: screen.getDisplayMatching(experimenter.getNormalBounds()).id };
}

function placement(
  { screen }: ElectronApi,
  role: Role,
  display: Display | null,
): Electron.BrowserWindowConstructorOptions {
  if (display) {
    return { x: display.x, y: display.y, width: display.width, height: display.height, fullscreen: true };
  }
  if (role === 'listener') return { width: 900, height: 600 };
  const { width, height } = screen.getPrimaryDisplay().workAreaSize;
  return { width: Math.min(1440, width), height: Math.min(900, height), minWidth: 1000, minHeight: 600 };
}

/** Loads a window's page, or loads it again. A failure comes as the event `did-fail-load`. */
export function loadPage(window: Electron.BrowserWindow, role: Role): void {
  // With a hash in the address, loading the same address again would keep the old page.
  if (window.webContents.getURL().startsWith(PAGE)) return window.webContents.reload();
  window.loadURL(role === 'listener' ? `${PAGE}#listener` : PAGE).catch(() => undefined);
}

/** Opens a window with no page yet. It fills `display`, if there is one. */
export function openWindow(
  electron: ElectronApi,
  paths: InstallPaths,
  role: Role,
  display: Display | null,
): Electron.BrowserWindow {
  const window = new electron.BrowserWindow({
    ...placement(electron, role, display),
    title: 'Sweepbench',
    icon: join(paths.assets, 'icon.png'),
    backgroundColor: electron.nativeTheme.shouldUseDarkColors ? '#14171c' : '#f4f5f7',
    webPreferences: {
      preload: paths.preload,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      // By default the zoom belongs to the origin, which both windows share.
      zoomMode: 'isolated',
      // The listener's lights run on timers, also while the other window has the focus.
      backgroundThrottling: false,
    },
  });
  window.webContents.setAudioMuted(true);
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  if (role === 'listener') {
    window.removeMenu();
    // On macOS the one menu stays, and the listener's keys must not reach it.
    window.webContents.setIgnoreMenuShortcuts(true);
  }
  return window;
}
