import { IDLE_LISTENER, type ListenerView } from '../../../shared/api/results';
import type { RunRecord } from '../../../shared/model/run';
import { describeProblem, problemOf } from '../../../shared/util/refusal';
import { monotonicMs } from '../../audio/monotonic-clock';
import type { Journal } from '../../storage/journal';

export interface Press {
  interval: number;
  /** By `monotonicMs`. */
  atMs: number;
}

export interface RunControlOptions {
  journal: Journal;
  /** With someone at the controls a fault pauses the run; without, it ends it. */
  attended: boolean;
  silence(): void;
  onChange(): void;
}

/** What every procedure shares: pausing, the listener's view and presses, and getting records onto the disk. */
export class RunControl {
  view: ListenerView = IDLE_LISTENER;
  message: string | null = null;
  private requestedState: 'run' | 'pause' | 'abort' | 'leave' = 'run';
  private readonly waiters = new Set<() => void>();
  private onPress: ((press: Press) => void) | undefined;

  constructor(private readonly options: RunControlOptions) {}

  get running(): boolean {
    return this.requestedState === 'run';
  }

  get aborted(): boolean {
    return this.requestedState === 'abort';
  }

  /** `leave` ends this sitting and keeps the run resumable; `abort` ends the run for good. */
  command(action: 'pause' | 'resume' | 'abort' | 'leave', message: string | null = null): void {
    if (
      this.requestedState === 'abort' ||
      this.requestedState === 'leave' ||
      (action === 'pause' && this.requestedState === 'pause')
    ) {
      return;
    }
    if (action === 'resume' && this.requestedState === 'run') return;
    this.requestedState = action === 'resume' ? 'run' : action;
    this.message = message;
    if (!this.running) this.options.silence();
    if (action === 'pause') this.show({ phase: 'paused' });
    for (const wake of [...this.waiters]) wake();
  }

  reportFault(error: unknown, consequence: string = ''): void {
    if (!this.options.attended) throw error;
    this.command('pause', `${describeProblem(problemOf(error))} ${consequence}`.trim());
  }

  show(change: Partial<ListenerView>): void {
    const held = this.requestedState === 'pause' && { phase: 'paused' as const };
    this.view = {
      ...this.view,
      text: '',
      lights: [],
      correct: null,
      ...change,
      ...held,
      turn: this.view.turn + 1,
    };
    this.options.onChange();
  }

  /** Waits out a pause, and says whether the run goes on. */
  async waitWhilePaused(): Promise<boolean> {
    while (this.requestedState === 'pause') await this.waitForEventOrCommand(() => undefined);
    return this.running;
  }

  async wait(durationMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    if (this.running) await this.waitForEventOrCommand((done) => (timer = setTimeout(done, durationMs)));
    clearTimeout(timer);
  }

  /** Shows a view and waits for the listener. Null where the run is paused or ended first. */
  async ask(view: Partial<ListenerView>): Promise<Press | null> {
    if (!this.running) return null;
    const press = this.waitForEventOrCommand<Press>((done) => (this.onPress = done));
    this.show(view);
    return press.finally(() => (this.onPress = undefined));
  }

  /** A press counts once, and only for the view that it was made on. */
  press(turn: number, interval: number): void {
    const { phase, intervals } = this.view;
    const fits = phase === 'answer' ? interval >= 1 && interval <= intervals : interval === 0;
    if (turn === this.view.turn && fits) this.onPress?.({ interval, atMs: monotonicMs() });
  }

  /** Resolves once the records are on the disk. While the disk fails, they are kept and the run is paused. */
  async store(records: RunRecord[]): Promise<void> {
    for (;;) {
      try {
        await this.options.journal.append(records);
        this.message = this.options.journal.takeNotice() ?? this.message;
        return;
      } catch (error) {
        if (this.requestedState === 'abort' || this.requestedState === 'leave') throw error;
        this.requestedState = 'run';
        this.reportFault(error, 'The last trial is kept in memory, and is written when you resume.');
        await this.waitWhilePaused();
      }
    }
  }

  private waitForEventOrCommand<T>(begin: (done: (value: T) => void) => unknown): Promise<T | null> {
    return new Promise((resolve) => {
      const finish = (value: T | null = null): void => {
        this.waiters.delete(finish);
        resolve(value);
      };
      this.waiters.add(finish);
      begin(finish);
    });
  }
}
