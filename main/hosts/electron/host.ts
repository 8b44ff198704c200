import type { BrowserWindow } from 'electron';
import { IPC_CALL } from '../../../shared/api/bridge';
import type { Command } from '../../../shared/api/commands';
import type { Role } from '../../../shared/api/wire';
import { placeListener, type Desktop, type Display } from '../../../shared/model/rigs/displays';
import { diagnostics, logError, logLine } from '../../services/diagnostics';
import type { Host, InstallPaths } from '../../services/environment';
import { Workstation } from '../../services/workstation';
import { ask, chooseFile, sayDiagnosticsAreCopied } from './dialogs';
import { menuTemplate } from './menu';
import { PageWindow } from './page-window';
import { desktopOf, PAGE, serveRenderer, type ElectronApi } from './windows';

/** A page that works answers a request to quit at once, with a question or with `host.quit`. */
const QUIT_ANSWER_LIMIT_MS = 3000;
/** A stuck driver or network drive must not keep the app open. Answered trials are on the disk already. */
const CLOSING_LIMIT_MS = 10_000;

/** Connects a workstation to Electron's windows, menus and dialogs. */
export class ElectronHost implements Host {
  readonly kind = 'electron';
  readonly workstation: Workstation;
  private readonly pages: Partial<Record<Role, PageWindow>> = {};
  /** Set once unsaved work has been dealt with. */
  private quitting = false;
  /** A session that the desktop has handed over while no page listened. */
  private waitingSession: string | undefined;
  private openDialogs = 0;
  private menuKey = '';
  private sleepBlocker: number | undefined;

  constructor(
    private readonly electron: ElectronApi,
    private readonly paths: InstallPaths,
    private readonly platform: NodeJS.Platform,
  ) {
    this.workstation = new Workstation(paths, this);
  }

  /** Undefined before `start`, and once the window has closed. */
  get experimenterWindow(): BrowserWindow | undefined {
    return this.pages.experimenter?.window;
  }

  /** Opens the experimenter's window. Electron must be ready, and the workstation open. */
  start(): void {
    const { app, ipcMain, powerMonitor, screen } = this.electron;
    serveRenderer(this.electron, this.paths);
    ipcMain.handle(IPC_CALL, ({ sender, senderFrame }, message: unknown) => {
      const page = Object.values(this.pages).find((each) => each?.webContents === sender);
      const ours = senderFrame !== null && senderFrame.parent === null && senderFrame.url.startsWith(PAGE);
      if (!page || !ours) throw new Error('This page is not Sweepbench.');
      // The listener's page has started with its first call. The experimenter's says so itself.
      if (page.options.role === 'listener') page.noteAnswer();
      return this.workstation.call(page.options.role, message);
    });
    const { window } = this.open('experimenter', null);
    window.on('close', (event) => this.beforeClose(event));
    window.on('closed', () => this.quit());
    window.on('query-session-end', (event) => this.beforeLogOff(event));
    // Quitting closes every window, and must not close the listener's while the user can still cancel.
    app.on('before-quit', (event) => this.beforeClose(event));
    screen.on('display-removed', (_event, { id }) => this.afterDisplayRemoved(id));
    // Otherwise the queued sound could play on waking, when nobody expects it.
    powerMonitor.on('suspend', () => this.workstation.stopAllSound('The computer went to sleep.'));
    this.documentChanged();
  }

  /** Brings the window to the front, and opens the session in it as soon as its page listens. */
  openFromDesktop(path: string | undefined): void {
    const page = this.pages.experimenter;
    if (page?.window.isMinimized()) page.window.restore();
    page?.window.focus();
    if (path && page?.isReady) this.command('open', path);
    else this.waitingSession = path ?? this.waitingSession;
  }

  /** Returns the session that `openFromDesktop` has kept, and forgets it. */
  takeWaitingSession(): string | undefined {
    const path = this.waitingSession;
    this.waitingSession = undefined;
    return path;
  }

  pageIsReady(): void {
    const page = this.requireExperimenter();
    page.isReady = true;
    page.noteAnswer();
    const path = this.takeWaitingSession();
    if (path) this.command('open', path);
  }

  pageFailed(role: Role, message: string): void {
    this.pages[role]?.reportError(message);
  }

  chooseFile: Host['chooseFile'] = (request, folder) =>
    this.showDialog((parent) => chooseFile(this.electron.dialog, parent, request, folder));

  ask: Host['ask'] = (request) => {
    this.pages.experimenter?.noteAnswer();
    return this.showDialog((parent) => ask(this.electron.dialog, parent, request));
  };

  desktop(): Desktop | null {
    return desktopOf(this.electron, this.requireExperimenter().window);
  }

  openListener(): null {
    const { rigs, activeRun, notify } = this.workstation.services;
    const { display, warning } = placeListener(rigs.rig?.listenerDisplay, this.desktop());
    const old = this.pages.listener;
    if (old && old.options.display?.id === display?.id) {
      if (old.window.isMinimized()) old.window.restore();
      old.window.focus();
      return null;
    }
    // Outside a run the user is trying the displays, and a lasting notice would outlive its cause.
    if (warning) notify({ tone: activeRun.isIdle ? 'info' : 'warning', problem: { message: warning } });
    // The new window comes first, since a run pauses when its last listener's window closes.
    this.open('listener', display);
    old?.window.destroy();
    return null;
  }

  keepAwake(awake: boolean): void {
    const { powerSaveBlocker } = this.electron;
    if (this.sleepBlocker !== undefined) powerSaveBlocker.stop(this.sleepBlocker);
    this.sleepBlocker = awake ? powerSaveBlocker.start('prevent-display-sleep') : undefined;
  }

  documentChanged(): void {
    const window = this.pages.experimenter?.window;
    if (!window) return;
    const { dirty, path, recent } = this.workstation.services.document.info;
    if (this.platform === 'darwin') {
      window.setDocumentEdited(dirty);
      window.setRepresentedFilename(path ?? '');
    }
    const menuKey = JSON.stringify(recent);
    if (menuKey === this.menuKey) return;
    this.menuKey = menuKey;
    const { Menu } = this.electron;
    const template = menuTemplate(
      (command, argument) => this.runFromMenu(command, argument),
      recent,
      this.platform,
    );
    Menu.setApplicationMenu(Menu.buildFromTemplate(template));
    // On Windows and Linux the application menu goes to every window.
    this.pages.listener?.window.removeMenu();
  }

  /** Closes the run and the card, and exits. Unsaved work is kept for the next start. */
  quit(): void {
    if (this.quitting) return;
    this.quitting = true;
    const { app } = this.electron;
    const { home } = this.paths;
    for (const page of Object.values(this.pages)) page?.dispose();
    // A start during the closing would otherwise hand over to this process, and then both would be gone.
    app.releaseSingleInstanceLock();
    const timer = setTimeout(() => {
      logLine(home, `Closing took more than ${CLOSING_LIMIT_MS / 1000} s, and was cut short.`);
      app.exit(1);
    }, CLOSING_LIMIT_MS);
    void this.workstation
      .close()
      .catch((error: unknown) => logError(home, 'Closing', error))
      .then(() => {
        clearTimeout(timer);
        app.exit(0);
      });
  }

  private command(command: Command, argument: string | null = null): void {
    this.pages.experimenter?.send({ event: 'command', data: { command, argument } });
  }

  /** Stop and the diagnostics are needed most when the page does not work, so they do not depend on it. */
  private runFromMenu(command: Command, argument?: string): void {
    if (command === 'copyDiagnostics') return void this.copyDiagnostics();
    if (command === 'stop') this.workstation.stopAllSound('Stop was chosen.');
    this.command(command, argument);
  }

  private async copyDiagnostics(): Promise<void> {
    const { clipboard, dialog } = this.electron;
    await clipboard.writeText(await diagnostics(this.workstation.services));
    await this.showDialog((parent) => sayDiagnosticsAreCopied(dialog, parent));
  }

  /** The sound stops first. Then the page asks about unsaved work, and calls `host.quit`. */
  private beforeClose(event: Electron.Event): void {
    event.preventDefault();
    this.workstation.stopAllSound('The window was about to close.');
    const page = this.pages.experimenter;
    if (this.quitting || !page?.isReady) return this.quit();
    // The user must answer the open dialog first.
    if (this.openDialogs > 0) return page.window.focus();
    page.expectAnswer(QUIT_ANSWER_LIMIT_MS, 'does not respond');
    this.command('quit');
  }

  /**
   * Windows sends no `before-quit`, and Electron ends the process as soon as `session-end` has been handled. So
   * if a run is open or edits are being written, this holds up the log-off for the moment that closing takes.
   */
  private beforeLogOff(event: Electron.Event): void {
    const { activeRun, document } = this.workstation.services;
    this.workstation.stopAllSound('Windows is about to log off.');
    if (activeRun.isIdle && !document.info.dirty) return;
    event.preventDefault();
    this.quit();
  }

  /** The system would move the listener's window onto another display, where it could cover Stop. */
  private afterDisplayRemoved(id: number): void {
    const page = this.pages.listener;
    if (page?.options.display?.id !== id) return;
    const message = 'The listener’s display was disconnected or switched off, so their window was closed.';
    this.workstation.stopAllSound(message);
    this.workstation.services.notify({ tone: 'warning', problem: { message } });
    page.window.destroy();
  }

  private requireExperimenter(): PageWindow {
    if (!this.pages.experimenter) throw new Error('The window is closed.');
    return this.pages.experimenter;
  }

  /** A native dialog takes the keyboard, Esc included, so nothing may sound behind it. */
  private prepareDialog(reason: string): BrowserWindow {
    this.workstation.stopAllSound(reason);
    return this.requireExperimenter().window;
  }

  private async showDialog<T>(show: (parent: BrowserWindow) => Promise<T>): Promise<T> {
    const parent = this.prepareDialog('A dialog was opened.');
    this.openDialogs += 1;
    try {
      return await show(parent);
    } finally {
      this.openDialogs -= 1;
    }
  }

  private open(role: Role, display: Display | null): PageWindow {
    const page: PageWindow = new PageWindow(this.electron, this.paths, {
      role,
      display,
      prepareMessage: () => this.prepareDialog(`The ${role}’s window failed.`),
      onEnd: () => (role === 'listener' ? page.window.destroy() : this.quit()),
    });
    this.pages[role] = page;
    const detach = this.workstation.attach(role, (event) => page.send(event));
    page.window.on('closed', () => {
      if (this.pages[role] === page) this.pages[role] = undefined;
      detach();
    });
    return page;
  }
}
