import type { RigState, EventData, Notice, Startup } from '../../shared/api/contract';
import type { LiveRun } from '../../shared/api/results';
import { isCalibrated } from '../../shared/model/rig';
import { problemOf } from '../../shared/util/refusal';
import { on, whenLost } from '../api';

export const SCREENS = ['Stimuli', 'Compare', 'Experiments', 'Results', 'Rig'] as const;
const INFO_MS = 5000;
const MOST_NOTICES = 4;

/** What the workstation has told the window. */
class AppState {
  startup = $state.raw() as Startup;
  rigState = $state.raw() as RigState;
  screen: (typeof SCREENS)[number] = $state('Stimuli');
  notices: Notice[] = $state.raw([]);
  jobs: EventData<'job'>[] = $state.raw([]);
  playing: EventData<'playing'> = $state.raw(null);
  live: LiveRun | null = $state.raw(null);
  /** The run that the Results screen shows. */
  shownRun: { id: string; simulated: boolean } | null = $state.raw(null);
  /** The level in each ear, in dBFS, of a calibration signal that is set up. */
  calibrationLevels: { left: number | null; right: number | null } | null = $state.raw(null);
  lost: string | null = $state(null);

  get calibrated(): boolean {
    return isCalibrated(this.rigState.rig);
  }

  get running(): boolean {
    return this.live !== null && this.live.phase !== 'over';
  }

  start(startup: Startup): void {
    [this.startup, this.rigState, this.notices, this.live] = [
      startup,
      startup.bench,
      startup.notices,
      startup.live,
    ];
    if (startup.live) this.screen = 'Experiments';
    on('bench', (rigState) => (this.rigState = rigState));
    on('notice', (notice) => this.notify(notice));
    on('playing', (playing) => (this.playing = playing));
    on('run', (live) => (this.live = live));
    on('job', (job) => {
      const others = this.jobs.filter(({ id }) => id !== job.id);
      this.jobs = job.done ? others : [...others, job].sort((a, b) => a.id - b.id);
    });
    whenLost((why) => (this.lost = why));
  }

  notify(notice: Notice): void {
    const others = this.notices.filter(({ problem }) => problem.message !== notice.problem.message);
    this.notices = [...others, notice].slice(-MOST_NOTICES);
    if (notice.tone === 'info') setTimeout(() => this.dismiss(notice), INFO_MS);
  }

  dismiss(notice: Notice): void {
    this.notices = this.notices.filter((other) => other !== notice);
  }
}

export const app: AppState = new AppState();

export function showInfo(message: string): void {
  app.notify({ tone: 'info', problem: { message } });
}

/** Runs what the user asked for, and shows a refusal in place of throwing it. */
export async function attempt<T>(action: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await action();
  } catch (error) {
    const problem = problemOf(error);
    app.notify({ tone: problem.message === 'Cancelled.' ? 'info' : 'error', problem });
    return undefined;
  }
}
