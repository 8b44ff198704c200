import { join } from 'node:path';
import type * as Electron from 'electron';
import type { Role } from '../../../shared/api/wire';
import type { InstallPaths } from '../../services/environment';
import { loadRendererFiles } from '../renderer-files';

export type ElectronApi = Pick<
  typeof Electron,
  | 'app'
  | 'BrowserWindow'
  | 'dialog'
  | 'ipcMain'
  | 'Menu'
  | 'nativeTheme'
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

function placement(
  { screen }: ElectronApi,
  experimenter: Electron.BrowserWindow | undefined,
): Electron.BrowserWindowConstructorOptions {
  if (!experimenter) {
    const { width, height } = screen.getPrimaryDisplay().workAreaSize;
    return { width: Math.min(1440, width), height: Math.min(900, height), minWidth: 1000, minHeight: 600 };
  }
  const taken = screen.getDisplayMatching(experimenter.getBounds());
  const other = screen.getAllDisplays().find((display) => display.id !== taken.id);
  // On a single display, full screen would cover Stop.
  return other ? { ...other.bounds, fullscreen: true } : { width: 900, height: 600 };
}

/** Opens the experimenter's window or, given that, the listener's. */
export function openWindow(
  electron: ElectronApi,
  paths: InstallPaths,
  experimenter?: Electron.BrowserWindow,
): Electron.BrowserWindow {
  const role: Role = experimenter ? 'listener' : 'experimenter';
  const window = new electron.BrowserWindow({
    ...placement(electron, experimenter),
    title: 'Sweepbench',
    icon: join(paths.assets, 'icon.png'),
    backgroundColor: electron.nativeTheme.shouldUseDarkColors ? '#14171c' : '#f4f5f7',
    webPreferences: {
      preload: paths.preload,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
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
  // Loading fails only when the window is closed meanwhile.
  window.loadURL(role === 'listener' ? `${PAGE}#listener` : PAGE).catch(() => undefined);
  return window;
}
