import type { BrowserWindow, WebContents } from 'electron';
import { IPC_EVENT } from '../../../shared/api/bridge';
import type { Role, WireEvent } from '../../../shared/api/wire';
import type { Display } from '../../../shared/model/rigs/displays';
import { logLine } from '../../services/diagnostics';
import type { InstallPaths } from '../../services/environment';
import { askAboutFailure, watchPage } from './page-failures';
import { loadPage, openWindow, type ElectronApi } from './windows';

/** A slow PC that scans every file for viruses can take many seconds to start a page. */
const START_LIMIT_MS = 30_000;

export interface PageWindowOptions {
  role: Role;
  /** The display that it fills, if any. */
  display: Display | null;
  /** Stops the sound, and returns the window over which a message is shown. */
  prepareMessage(): BrowserWindow;
  /** Called if the user gives up on a page that has failed. */
  onEnd(): void;
}

/** A window and its page. If the page fails, it tells the user, and loads it again only when they say so. */
export class PageWindow {
  readonly window: BrowserWindow;
  /** A window that is closing has lost its page already, and then no longer gives it. */
  readonly webContents: WebContents;
  /** Whether the experimenter's page listens for commands. */
  isReady = false;
  /** Runs while an answer of the page is due. */
  private answerTimer: NodeJS.Timeout | undefined;
  private message: { controller: AbortController; endsWithAnswer: boolean } | undefined;
  /** A page can throw the same error at every redraw. */
  private readonly reportedErrors = new Set<string>();
  /** Set from our own ending of a stuck page until Electron has reported that. */
  private isEndingPage = false;
  private isDisposed = false;

  constructor(
    private readonly electron: ElectronApi,
    private readonly paths: InstallPaths,
    readonly options: PageWindowOptions,
  ) {
    this.window = openWindow(electron, paths, options.role, options.display);
    this.webContents = this.window.webContents;
    watchPage(this.window, (what) => this.onPageGone(what));
    this.window.on('unresponsive', () => this.onNoAnswer('does not respond'));
    this.window.on('responsive', () => this.noteAnswer());
    this.window.on('closed', () => this.dispose());
    this.load();
  }

  send(event: WireEvent): void {
    if (!this.webContents.isDestroyed()) this.webContents.send(IPC_EVENT, event);
  }

  /** Tells the user that the page `what`, unless `noteAnswer` is called within this time. */
  expectAnswer(limitMs: number, what: string): void {
    this.answerTimer ??= setTimeout(() => this.onNoAnswer(what), limitMs);
  }

  /** Notes that the page works, and takes back a message which says that it does not answer. */
  noteAnswer(): void {
    this.isEndingPage = false;
    this.stopWaiting();
    if (this.message?.endsWithAnswer) this.closeMessage();
  }

  /** Tells the user, once, of an error that the page has not caught. */
  reportError(message: string): void {
    if (this.message || this.reportedErrors.has(message)) return;
    this.reportedErrors.add(message);
    this.stopWaiting();
    void this.tellUser(`had an error: ${message.replace(/\.$/, '')}`, { mayRecover: true });
  }

  /** Ends every wait and message, and shows no more, for a window that is about to go. */
  dispose(): void {
    this.isDisposed = true;
    this.stopWaiting();
    this.closeMessage();
  }

  private load(): void {
    this.isReady = false;
    this.reportedErrors.clear();
    this.stopWaiting();
    this.expectAnswer(START_LIMIT_MS, 'has not started');
    loadPage(this.window, this.options.role);
  }

  private onPageGone(what: string): void {
    const isExpected = this.isEndingPage || this.isDisposed;
    this.isEndingPage = false;
    if (isExpected) return;
    this.log(what);
    this.isReady = false;
    this.stopWaiting();
    this.closeMessage();
    void this.tellUser(what, { mayRecover: false });
  }

  private onNoAnswer(what: string): void {
    this.stopWaiting();
    this.log(what);
    if (!this.message) void this.tellUser(what, { mayRecover: true, endsWithAnswer: true });
  }

  private async tellUser(
    what: string,
    { mayRecover, endsWithAnswer = false }: { mayRecover: boolean; endsWithAnswer?: boolean },
  ): Promise<void> {
    if (this.isDisposed) return;
    const controller = new AbortController();
    this.message = { controller, endsWithAnswer };
    const parent = this.options.prepareMessage();
    const failure = { role: this.options.role, what, mayRecover };
    const { signal } = controller;
    const remedy = await askAboutFailure(this.electron.dialog, parent, failure, {
      home: this.paths.home,
      signal,
    });
    if (signal.aborted) return;
    this.message = undefined;
    if (remedy === 'end') this.options.onEnd();
    if (remedy !== 'reload') return;
    // A page that is stuck in a loop would never get round to loading again.
    this.isEndingPage = endsWithAnswer;
    if (this.isEndingPage) this.webContents.forcefullyCrashRenderer();
    this.load();
  }

  private stopWaiting(): void {
    clearTimeout(this.answerTimer);
    this.answerTimer = undefined;
  }

  private closeMessage(): void {
    this.message?.controller.abort();
    this.message = undefined;
  }

  private log(what: string): void {
    logLine(this.paths.home, `The ${this.options.role}’s window ${what}.`);
  }
}
