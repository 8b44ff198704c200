import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { BrowserWindow } from 'electron';
import { z } from 'zod';
import { IPC_CALL, IPC_EVENT } from '../../../shared/api/bridge';
import type { Command } from '../../../shared/api/commands';
import { hasExtension } from '../../../shared/api/exports';
import type { Role } from '../../../shared/api/wire';
import { SESSION_EXTENSION } from '../../../shared/model/session';
import { messageOf } from '../../../shared/util/refusal';
import type { Host, InstallPaths } from '../../services/environment';
import { Workstation } from '../../services/workstation';
import { ask, chooseFile } from './dialogs';
import { menuTemplate } from './menu';
import { openWindow, PAGE, SCHEME, serveRenderer, type ElectronApi } from './windows';

const handOverSchema = z.object({ sessionPath: z.string() });

/** Chromium adds and reorders switches, so a session is known by its extension or by --session=. */
function sessionIn(argv: string[]): string | undefined {
  const flagged = argv.find((word) => word.startsWith('--session='))?.slice('--session='.length);
  const path =
    flagged ?? argv.slice(1).find((word) => !word.startsWith('-') && hasExtension(word, [SESSION_EXTENSION]));
  return path && resolve(path);
}

class ElectronHost implements Host {
  readonly kind = 'electron';
  readonly workstation: Workstation;
  private readonly windows: Partial<Record<Role, BrowserWindow>> = {};
  /** Set once unsaved work has been dealt with. */
  private quitting = false;
  private hung = false;
  private menuKey = '';
  private sleepBlocker: number | undefined;

  constructor(
    private readonly electron: ElectronApi,
    private readonly paths: InstallPaths,
  ) {
    this.workstation = new Workstation(paths, this);
  }

  start(): void {
    serveRenderer(this.electron, this.paths);
    this.electron.ipcMain.handle(IPC_CALL, ({ sender, senderFrame }, message: unknown) => {
      const role = (Object.keys(this.windows) as Role[]).find(
        (each) => this.windows[each]?.webContents === sender,
      );
      const ours = senderFrame !== null && senderFrame.parent === null && senderFrame.url.startsWith(PAGE);
      if (!role || !ours) throw new Error('This page is not Sweepbench.');
      return this.workstation.call(role, message);
    });
    const window = this.open('experimenter');
    window.on('close', (event) => this.beforeClose(() => event.preventDefault()));
    window.on('closed', () => this.quit());
    // Windows logs off without `before-quit`. Quitting here keeps unsaved work for recovery.
    window.on('session-end', () => this.quit());
    window.on('unresponsive', () => (this.hung = true));
    window.on('responsive', () => (this.hung = false));
    // Quitting closes every window, and must not close the listener's while the user can still cancel.
    this.electron.app.on('before-quit', (event) => this.beforeClose(() => event.preventDefault()));
    this.documentChanged();
  }

  command(command: Command, argument: string | null = null): void {
    this.windows.experimenter?.webContents.send(IPC_EVENT, { event: 'command', data: { command, argument } });
  }

  openFromDesktop(path: string | undefined): void {
    const window = this.windows.experimenter;
    if (window?.isMinimized()) window.restore();
    window?.focus();
    if (path) this.command('open', path);
  }

  chooseFile: Host['chooseFile'] = async (request, folder) =>
    chooseFile(this.electron.dialog, this.parent(), request, folder);

  ask: Host['ask'] = async (request) => ask(this.electron.dialog, this.parent(), request);

  openListener(): null {
    if (this.windows.listener) this.windows.listener.focus();
    else this.open('listener');
    return null;
  }

  keepAwake(awake: boolean): void {
    const { powerSaveBlocker } = this.electron;
    if (this.sleepBlocker !== undefined) powerSaveBlocker.stop(this.sleepBlocker);
    this.sleepBlocker = awake ? powerSaveBlocker.start('prevent-display-sleep') : undefined;
  }

  documentChanged(): void {
    const window = this.windows.experimenter;
    if (!window) return;
    const { dirty, path, recent } = this.workstation.services.document.info;
    if (process.platform === 'darwin') {
      window.setDocumentEdited(dirty);
      window.setRepresentedFilename(path ?? '');
    }
    const menuKey = JSON.stringify(recent);
    if (menuKey === this.menuKey) return;
    this.menuKey = menuKey;
    const { Menu } = this.electron;
    const template = menuTemplate(
      (command, argument) => this.command(command, argument),
      recent,
      process.platform,
    );
    Menu.setApplicationMenu(Menu.buildFromTemplate(template));
    // On Windows and Linux the application menu goes to every window.
    this.windows.listener?.removeMenu();
  }

  quit(): void {
    if (this.quitting) return;
    this.quitting = true;
    void this.workstation.close().finally(() => this.electron.app.exit(0));
  }

  /** The sound stops first. Then the page asks about unsaved work, and calls `host.quit`. */
  private beforeClose(prevent: () => void): void {
    prevent();
    this.workstation.stopAllSound('The window was about to close.');
    if (this.hung || !this.workstation.started) this.quit();
    else if (!this.quitting) this.command('quit');
  }

  /** A native dialog takes the keyboard, Esc included, so nothing may sound behind it. */
  private parent(): BrowserWindow {
    this.workstation.stopAllSound('A dialog was opened.');
    if (!this.windows.experimenter) throw new Error('The window is closed.');
    return this.windows.experimenter;
  }

  private open(role: Role): BrowserWindow {
    const window = openWindow(
      this.electron,
      this.paths,
      role === 'listener' ? this.windows.experimenter : undefined,
    );
    const { webContents } = window;
    this.windows[role] = window;
    const detach = this.workstation.attach(role, (event) => {
      if (!webContents.isDestroyed()) webContents.send(IPC_EVENT, event);
    });
    window.on('closed', () => {
      this.windows[role] = undefined;
      detach();
    });
    webContents.on('render-process-gone', (_event, { reason }) => {
      this.workstation.stopAllSound('A window crashed.');
      if (reason === 'launch-failed') this.electron.app.exit(1);
      else if (!this.quitting && !webContents.isDestroyed()) webContents.reload();
    });
    return window;
  }
}

/** Starts the app, or hands the session to one that is running. It shows an error box if it cannot start. */
export async function startElectronHost(
  electron: ElectronApi,
  paths: InstallPaths,
  argv: string[],
): Promise<void> {
  const { app, protocol, dialog } = electron;
  // Everything up to the first await must happen before `ready`.
  const profile = resolve(paths.home, 'chromium');
  mkdirSync(profile, { recursive: true });
  app.setPath('userData', profile);
  let wanted = sessionIn(argv);
  if (!app.requestSingleInstanceLock({ sessionPath: wanted ?? '' })) return app.quit();
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  const host = new ElectronHost(electron, paths);
  const openFile = (path: string | undefined): void => {
    if (host.workstation.started) host.openFromDesktop(path);
    else wanted = path ?? wanted;
  };
  app.on('second-instance', (_event, _argv, _folder, data) =>
    openFile(handOverSchema.safeParse(data).data?.sessionPath || undefined),
  );
  app.on('open-file', (event, path) => {
    event.preventDefault();
    openFile(path);
  });
  // The default would quit before the audio process and a run's journal are closed.
  app.on('window-all-closed', () => undefined);

  try {
    await app.whenReady();
    const opened = wanted;
    await host.workstation.open(opened).catch(async (error: unknown) => {
      dialog.showErrorBox('The session cannot be opened', messageOf(error));
      await host.workstation.open();
    });
    host.start();
    // A file that the desktop handed over while the window was loading.
    await host.workstation.whenStarted;
    if (wanted !== opened) host.openFromDesktop(wanted);
  } catch (error) {
    dialog.showErrorBox('Sweepbench cannot start', messageOf(error));
    app.exit(1);
  }
}
