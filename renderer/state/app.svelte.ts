import type { RigState, EventData, Notice, Startup } from '../../shared/api/contract';
import type { LiveRun } from '../../shared/api/results';
import type { LiveVisit } from '../../shared/api/study';
import { isCalibrated } from '../../shared/model/rigs/rig';
import { problemOf } from '../../shared/util/refusal';
import { on, onDisconnect } from '../api';

/** In the order of their shortcuts. */
export const SCREENS = ['Stimuli', 'Compare', 'Experiments', 'Results', 'Rig', 'Study'] as const;
export type ScreenName = (typeof SCREENS)[number];
const INFO_DURATION_MS = 5000;
/** A warning or an error stays at least this long, so that it can be read. */
const READING_TIME_MS = 15_000;
const MAX_NOTICES = 4;

/** The state that all screens share. Most of it comes from events of the workstation. */
class AppState {
  startup = $state.raw() as Startup;
  rigState = $state.raw() as RigState;
  screen: ScreenName = $state('Stimuli');
  notices: Notice[] = $state.raw([]);
  jobs: EventData<'job'>[] = $state.raw([]);
  playing: EventData<'playing'> = $state.raw(null);
  /** The run that is in progress, or that has just ended. */
  liveRun: LiveRun | null = $state.raw(null);
  /** The visit of a study that is in progress, or that has just ended. */
  liveVisit: LiveVisit | null = $state.raw(null);
  /** The address for scripts, or null while they are not allowed. */
  scriptAddress: string | null = $state(null);
  /** The run that the Results screen shows. */
  shownRun: { id: string; simulated: boolean } | null = $state.raw(null);
  /** The level in each ear, in dBFS, of a calibration signal that is set up. */
  calibrationLevels: { left: number | null; right: number | null } | null = $state.raw(null);
  /** The message to show if the connection to the workstation is lost. */
  disconnectReason: string | null = $state(null);
  /** The notices that say why something that the user asked for was not done. */
  readonly refusals = new WeakSet<Notice>();
  private readonly shownAtMs = new WeakMap<Notice, number>();

  get calibrated(): boolean {
    return isCalibrated(this.rigState.rig);
  }

  get isInVisit(): boolean {
    return this.liveVisit !== null && this.liveVisit.phase !== 'over';
  }

  /** True during a run, and throughout a visit. */
  get running(): boolean {
    return this.isInVisit || (this.liveRun !== null && this.liveRun.phase !== 'over');
  }

  get isInScript(): boolean {
    return this.running && this.liveRun?.summary.procedure === 'script';
  }

  /** Stores the state at startup, and starts listening to the workstation's events. */
  start(startup: Startup): void {
    this.startup = startup;
    this.rigState = startup.bench;
    this.notices = startup.notices;
    for (const notice of startup.notices) this.shownAtMs.set(notice, performance.now());
    this.liveRun = startup.live;
    this.liveVisit = startup.visit;
    this.scriptAddress = startup.scriptAddress;
    if (startup.live) this.screen = 'Experiments';
    if (startup.visit) this.screen = 'Study';
    on('bench', (rigState) => (this.rigState = rigState));
    on('notice', (notice) => this.notify(notice));
    on('playing', (playing) => (this.playing = playing));
    on('scripts', (address) => (this.scriptAddress = address));
    on('run', (live) => {
      // Nobody in the window has started a script's run, so the window goes to it.
      if (live.summary.procedure === 'script' && live.id !== this.liveRun?.id) this.screen = 'Experiments';
      this.liveRun = live;
    });
    on('visit', (visit) => {
      this.liveVisit = visit;
      // The Study screen says how a run of a visit has ended.
      if (this.liveRun?.phase === 'over') this.liveRun = null;
    });
    on('job', (job) => {
      const others = this.jobs.filter(({ id }) => id !== job.id);
      this.jobs = job.done ? others : [...others, job].sort((a, b) => a.id - b.id);
    });
    onDisconnect((reason) => (this.disconnectReason = reason));
  }

  /** Shows a notice, in place of any with the same message. An info notice disappears after a few seconds. */
  notify(notice: Notice): void {
    const others = this.notices.filter(({ problem }) => problem.message !== notice.problem.message);
    this.notices = [...others, notice].slice(-MAX_NOTICES);
    this.shownAtMs.set(notice, performance.now());
    if (notice.tone === 'info') setTimeout(() => this.dismiss(notice), INFO_DURATION_MS);
  }

  /** Removes the notices of one tone that have been shown for long enough to be read. */
  dismissOld(tone: Notice['tone']): void {
    for (const notice of this.notices) {
      const ageMs = performance.now() - Number(this.shownAtMs.get(notice));
      if (notice.tone === tone && ageMs >= READING_TIME_MS) this.dismiss(notice);
    }
  }

  dismissRefusals(): void {
    for (const notice of this.notices) if (this.refusals.has(notice)) this.dismiss(notice);
  }

  dismiss(notice: Notice): void {
    this.notices = this.notices.filter((other) => other !== notice);
  }
}

export const app: AppState = new AppState();

export function showInfo(message: string): void {
  app.notify({ tone: 'info', problem: { message } });
}

/** Runs an action and returns its result. If it throws, shows the error as a notice and returns undefined. */
export async function attempt<T>(action: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await action();
  } catch (error) {
    const problem = problemOf(error);
    const notice: Notice = { tone: problem.message === 'Cancelled.' ? 'info' : 'error', problem };
    app.refusals.add(notice);
    app.notify(notice);
    return undefined;
  }
}
