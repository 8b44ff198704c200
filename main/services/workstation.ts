import { METHODS, type RigState, type Emit, type Method, type Notice } from '../../shared/api/contract';
import { callSchema, mayUse, type Reply, type Role, type WireEvent } from '../../shared/api/wire';
import type { Rig } from '../../shared/model/rigs/rig';
import { messageOf, problemOf, Refusal } from '../../shared/util/refusal';
import { describeIssue } from '../../shared/util/validation';
import { Player } from '../audio/player';
import { playsDifferently } from '../calibration/rig/rig-differences';
import { logError } from '../disk/error-log';
import { Drafts } from '../storage/drafts';
import { Settings } from '../storage/settings';
import type { Host, InstallPaths } from './environment';
import { makeHandlers } from './handlers/make-handlers';
import { Jobs } from './jobs';
import { Transport } from './playback/transport';
import { PreviewThread } from './preview/preview-thread';
import { Rigs } from './rig/rigs';
import { ActiveRun } from './run/active-run';
import type { RunEnvironment } from './run/runner';
import { ScriptRequests } from './scripts/script-requests';
import { ScriptServer } from './scripts/script-server';
import type { Handlers, Services } from './services';
import { SessionDocument } from './session/open-session';
import { openTemplate } from './session/templates';

/** The API, for any host. A host passes calls in, and events out to the windows that may hear them. */
export class Workstation {
  readonly services: Services;
  /** Whether a window has asked for its starting state. Notices wait until then. */
  private started = false;
  private readonly handlers: Handlers;
  private readonly windows = new Map<(event: WireEvent) => void, Role>();

  constructor(paths: InstallPaths, host: Host) {
    const emit: Emit = (event, data) => {
      for (const [send, role] of this.windows) if (mayUse(role, event)) send({ event, data });
    };
    const unseen: Notice[] = [];
    const notify = (notice: Notice): void => {
      if (this.started) emit('notice', notice);
      else unseen.push(notice);
    };
    const settings = new Settings(paths.home);
    const drafts = new Drafts(paths.home);
    const document = new SessionDocument(drafts, settings, () => host.documentChanged?.(), notify);
    const player = new Player(paths, notify, (): boolean => !transport.isPlaying && activeRun.isIdle);
    const jobs = new Jobs(emit);
    const transport = new Transport(player, jobs, emit);
    const onRigChange = (state: RigState, old: Rig | null): void => {
      // A sound that was checked for the rig as it was must not go on.
      if (playsDifferently(state.rig, old)) {
        transport.stop();
        activeRun.leaveUnlessSilent(
          'The rig was changed outside this window, so the run was left. Resume it from the Results screen.',
        );
      }
      emit('bench', state);
    };
    const rigs = new Rigs(paths.home, settings, player, onRigChange, notify);
    const getRunEnvironment = async (): Promise<Pick<RunEnvironment, 'folder' | 'rig' | 'player'>> => {
      transport.stop();
      await rigs.refresh();
      return { folder: document.folder, rig: rigs.rig, player };
    };
    const activeRun = new ActiveRun(
      emit,
      getRunEnvironment,
      (active) => host.keepAwake?.(active),
      (error) => this.logUnexpected('A run', error),
    );
    const previewThread = new PreviewThread(paths.analysisWorker, jobs, () => ({
      rig: rigs.rig,
      folder: document.folder,
    }));
    const hasListenerWindow = (): boolean => [...this.windows.values()].includes('listener');
    const scripts = new ScriptServer(
      new ScriptRequests(document, activeRun, hasListenerWindow),
      (address) => emit('scripts', address),
      (error) => this.logUnexpected('A script', error),
    );
    const takeNotices = (): Notice[] => {
      this.started = true;
      return unseen.splice(0);
    };
    this.services = {
      paths,
      host,
      drafts,
      document,
      player,
      rigs,
      jobs,
      transport,
      activeRun,
      previewThread,
      scripts,
      notify,
      takeNotices,
      hasListenerWindow,
    };
    this.handlers = makeHandlers(this.services);
  }

  /** Opens a session file. With none, it opens the last one, or else the first template. */
  async open(sessionPath?: string): Promise<void> {
    const { document, rigs, previewThread } = this.services;
    if (sessionPath) await document.open(sessionPath);
    else await this.openLastSession();
    previewThread.start();
    await rigs.load();
    // A template takes the rig's sample rate, so the rig comes first.
    if (document.info.path === null) await openTemplate(this.services);
  }

  /** Sends events to a window. Returns a function to call when it closes, which stops the sound, since nobody else could. */
  attach(role: Role, send: (event: WireEvent) => void): () => void {
    this.windows.set(send, role);
    return () => {
      if (!this.windows.delete(send)) return;
      if (role === 'experimenter') this.stopAllSound('The experimenter’s window was closed.');
      else if (!this.services.hasListenerWindow()) {
        this.services.activeRun.command('pause', 'The listener’s window was closed.');
      }
    };
  }

  stopAllSound(why: string): void {
    this.services.activeRun.command('pause', why);
    this.services.transport.stopAndDropWaiting();
  }

  /** Validates a window's message, and calls its handler. It never throws: an error becomes the reply's problem. */
  async call(role: Role, message: unknown): Promise<Reply> {
    const { id = -1, method = '', request } = callSchema.safeParse(message).data ?? {};
    try {
      if (!Object.hasOwn(METHODS, method) || !mayUse(role, method)) {
        throw new Refusal(`This window cannot call "${method}".`);
      }
      const parsed = METHODS[method as Method][0].safeParse(request);
      if (!parsed.success) throw new Refusal(`${describeIssue(parsed.error.issues[0], request)}.`);
      const response = await this.handlers[method as Method](parsed.data as never);
      return { id, response: response ?? null, problem: null };
    } catch (error) {
      this.logUnexpected(method, error);
      return { id, response: null, problem: problemOf(error) };
    }
  }

  async close(): Promise<void> {
    const { transport, jobs, activeRun, player, previewThread, document, rigs } = this.services;
    rigs.close();
    transport.stopAndDropWaiting();
    jobs.cancelAll();
    await this.services.scripts.turnOff();
    await activeRun.close();
    await Promise.all([player.close(), previewThread.close(), document.close(false)]);
  }

  private async openLastSession(): Promise<void> {
    const { document, notify } = this.services;
    const [path] = document.info.recent;
    if (path === undefined) return;
    await document.open(path).catch((error: unknown) => {
      notify({
        tone: 'warning',
        problem: { message: `The last session was not opened. ${messageOf(error)}` },
      });
    });
  }

  /** A refusal of the user's input is no fault, unless an error of the system lies behind it. */
  private logUnexpected(source: string, error: unknown): void {
    const isExpected =
      error instanceof Refusal ? error.cause === undefined : (error as Error).name === 'AbortError';
    if (!isExpected) logError(this.services.paths.home, source, error);
  }
}
