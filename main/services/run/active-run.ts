import type { Emit, Request } from '../../../shared/api/contract';
import { IDLE_LISTENER, type ListenerView, type LiveRun } from '../../../shared/api/results';
import type { LiveVisit } from '../../../shared/api/study';
import type { Words } from '../../../shared/model/listener/listener-words';
import type { Work } from '../../../shared/util/pacing';
import { problemOf, Refusal } from '../../../shared/util/refusal';
import type { Jobs } from '../jobs';
import { AttendedVisit } from '../study/attended-visit';
import type { Visit } from '../study/visit';
import { Runner, type RunEnvironment, type RunSetup } from './runner';

const LIVE_EVERY_MS = 150;

/**
 * The window's run, or its visit of a study with the runs in that: at most one at a time. It sends the experimenter
 * and the listener their own views of it.
 */
export class ActiveRun {
  listenerView: ListenerView = IDLE_LISTENER;
  private visit: AttendedVisit | undefined;
  /** Set from the request for a visit until it is over. */
  private visitEnded: Promise<unknown> | undefined;
  private runner: Runner | undefined;
  private active: Promise<unknown> | undefined;
  /** What was asked while the run was still being checked. */
  private queuedCommands: Parameters<ActiveRun['command']>[] = [];
  private hasRig = false;
  private liveTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly emit: Emit,
    private readonly getEnvironment: () => Promise<Pick<RunEnvironment, 'folder' | 'rig' | 'player'>>,
    /** Called with true when a run is about to start, and with false when it has ended or been left. */
    private readonly onActive: (active: boolean) => void,
    /** Gets an error that has ended a run, after the user has been told. */
    private readonly onError: (error: unknown) => void,
  ) {}

  get live(): LiveRun | null {
    return this.active && this.runner ? this.runner.live : null;
  }

  get liveVisit(): LiveVisit | null {
    return this.visit?.live ?? null;
  }

  get isIdle(): boolean {
    return !this.active && !this.visitEnded;
  }

  requireIdle(): void {
    if (!this.isIdle) {
      throw new Refusal('A run is in progress. Wait until it ends, or press “Leave for later”.');
    }
  }

  /** Checks the experiment, starts it, and resolves with the run's id. Throws a Refusal if it cannot start. */
  start(
    { mode, listener, confirmed, ...setup }: Request<'run.start'> & Pick<RunSetup, 'sources'>,
    work: Work,
  ): Promise<string> {
    this.requireIdle();
    const flags = {
      simulated: mode !== 'real',
      silent: mode === 'simulated',
      listener: mode === 'simulated' ? listener : null,
    };
    return this.launch((environment) => Runner.begin({ ...setup, ...flags }, environment, work), confirmed);
  }

  /** Starts a script's run, and resolves with it and a promise of its end. Throws a Refusal if it cannot start. */
  async startScript(
    open: (environment: RunEnvironment) => Promise<Runner>,
  ): Promise<{ runner: Runner; ended: Promise<unknown> }> {
    this.requireIdle();
    await this.launch(open);
    return { runner: this.runner as Runner, ended: Promise.resolve(this.active) };
  }

  /** Resumes a stored run, as `start` starts a new one. */
  continue({ id, confirmed }: Request<'run.continue'>, work: Work): Promise<string> {
    this.requireIdle();
    return this.launch((environment) => Runner.resume(id, environment, work), confirmed);
  }

  /**
   * Takes a participant through a visit, and resolves when its first step has begun. Throws a Refusal if that cannot
   * start. `confirmed` answers a question about that step alone.
   */
  startVisit(visit: Visit, words: Partial<Words>, jobs: Jobs, confirmed?: boolean): Promise<void> {
    this.requireIdle();
    let isDoseConfirmed = confirmed;
    const attended = new AttendedVisit(visit, words, {
      emit: this.emit,
      showToListener: (view) => this.showToListener(view),
      perform: async (open, onStart) => {
        await jobs.run('Checking the experiment', (work) =>
          this.launch((environment) => open(environment, work), isDoseConfirmed),
        );
        onStart();
        await this.active;
        return this.runner as Runner;
      },
    });
    this.visit = attended;
    this.onActive(true);
    return new Promise((resolve, reject) => {
      const onFirstStep = (): void => {
        isDoseConfirmed = false;
        resolve();
      };
      this.visitEnded = attended
        .run(onFirstStep, this.onError)
        .finally(() => {
          this.visit = undefined;
          this.visitEnded = undefined;
          this.onActive(false);
        })
        .then(resolve, reject);
    });
  }

  /** Carries out the experimenter's command. To resume a run that paused at its noise dose needs `confirmed`. */
  control({ action, confirmed }: Request<'run.control'>): void {
    if (action === 'resume' && this.active) this.runner?.dose.requireAnswered(confirmed);
    this.command(action);
  }

  command(action: Request<'run.control'>['action'], message?: string): void {
    this.visit?.command(action, message);
    if (!this.active) return;
    if (this.runner) this.runner.control.command(action, message);
    else this.queuedCommands.push([action, message]);
  }

  /** Leaves a run that has its rig already and plays on it. It can be resumed, which checks it again. */
  leaveUnlessSilent(message: string): void {
    if (this.hasRig && !this.runner?.run.header.silent) this.command('leave', message);
  }

  press({ turn, response, interval }: Request<'listener.press'>): void {
    this.runner?.control.press(turn, response ?? (interval || null));
    if (!this.listenerView.studyForm) this.visit?.reply(turn);
  }

  score({ turn, response }: Request<'run.score'>): void {
    this.runner?.control.press(turn, response, 'experimenter');
  }

  sendForm({ turn, answers }: Request<'listener.sendForm'>): void {
    this.visit?.reply(turn, answers);
  }

  async close(): Promise<void> {
    this.command('leave');
    await this.visitEnded;
    await this.active;
    clearTimeout(this.liveTimer);
  }

  private launch(
    open: (environment: RunEnvironment) => Promise<Runner>,
    isDoseConfirmed?: boolean,
  ): Promise<string> {
    this.runner = undefined;
    if (!this.visit) this.listenerView = IDLE_LISTENER;
    this.queuedCommands = [];
    this.hasRig = false;
    const opened = this.getEnvironment().then((environment) => {
      this.hasRig = true;
      return open({
        ...environment,
        isDoseConfirmed,
        attended: true,
        onChange: (runner) => this.announce(runner),
      });
    });
    const perform = (runner: Runner): Promise<void> => {
      this.runner = runner;
      for (const queued of this.queuedCommands) runner.control.command(...queued);
      return runner.perform().catch((error: unknown) => {
        this.emit('notice', { tone: 'error', problem: problemOf(error) });
        this.onError(error);
      });
    };
    if (!this.visit) this.onActive(true);
    this.active = opened
      .then(perform, () => undefined)
      .finally(() => {
        this.active = undefined;
        if (!this.visit) this.onActive(false);
      });
    return opened.then((runner) => runner.run.header.id);
  }

  private showToListener(view: ListenerView): void {
    this.listenerView = view;
    this.emit('listener', view);
  }

  private announce(runner: Runner): void {
    const { view } = runner.control;
    // In a visit the listener is not thanked after each run.
    if (!this.visit || view.phase !== 'over') this.showToListener(view);
    const send = (): void => {
      this.liveTimer = undefined;
      this.emit('run', runner.live);
    };
    if (view.phase === 'over') {
      clearTimeout(this.liveTimer);
      send();
    } else {
      this.liveTimer ??= setTimeout(send, LIVE_EVERY_MS);
    }
  }
}
