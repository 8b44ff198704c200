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

export interface ConductorOptions {
  journal: Journal;
  /** With someone at the controls a fault pauses the run; without, it ends it. */
  attended: boolean;
  silence(): void;
  onChange(): void;
}

/** What every procedure shares: pausing, the listener's view and presses, and getting records onto the disk. */
export class Conductor {
  view: ListenerView = IDLE_LISTENER;
  message: string | null = null;
  private wish: 'run' | 'pause' | 'abort' | 'leave' = 'run';
  private readonly waiters = new Set<() => void>();
  private onPress: ((press: Press) => void) | undefined;

  constructor(private readonly options: ConductorOptions) {}

  get running(): boolean {
    return this.wish === 'run';
  }

  get aborted(): boolean {
    return this.wish === 'abort';
  }

  /** `leave` ends this sitting and keeps the run resumable; `abort` ends the run for good. */
  direct(action: 'pause' | 'resume' | 'abort' | 'leave', message: string | null = null): void {
    if (this.wish === 'abort' || this.wish === 'leave' || (action === 'pause' && this.wish === 'pause'))
      return;
    if (action === 'resume' && this.wish === 'run') return;
    this.wish = action === 'resume' ? 'run' : action;
    this.message = message;
    if (!this.running) this.options.silence();
    if (action === 'pause') this.show({ phase: 'paused' });
    for (const wake of [...this.waiters]) wake();
  }

  fault(error: unknown, consequence: string = ''): void {
    if (!this.options.attended) throw error;
    this.direct('pause', `${describeProblem(problemOf(error))} ${consequence}`.trim());
  }

  show(change: Partial<ListenerView>): void {
    const held = this.wish === 'pause' && { phase: 'paused' as const };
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
  async mayGoOn(): Promise<boolean> {
    while (this.wish === 'pause') await this.unlessDirected(() => undefined);
    return this.running;
  }

  async wait(durationMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    if (this.running) await this.unlessDirected((done) => (timer = setTimeout(done, durationMs)));
    clearTimeout(timer);
  }

  /** Shows a view and waits for the listener. Null where the run is paused or ended first. */
  async ask(view: Partial<ListenerView>): Promise<Press | null> {
    if (!this.running) return null;
    const press = this.unlessDirected<Press>((done) => (this.onPress = done));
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
        if (this.wish === 'abort' || this.wish === 'leave') throw error;
        this.wish = 'run';
        this.fault(error, 'The last trial is kept in memory, and is written when you resume.');
        await this.mayGoOn();
      }
    }
  }

  private unlessDirected<T>(begin: (done: (value: T) => void) => unknown): Promise<T | null> {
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
