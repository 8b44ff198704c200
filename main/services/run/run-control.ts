import { IDLE_LISTENER, type ListenerView } from '../../../shared/api/results';
import { continueKeys } from '../../../shared/model/listener/listener-input';
import { wordsOf } from '../../../shared/model/listener/listener-words';
import { canGive, type ListenerResponse } from '../../../shared/model/listener/responses';
import { experimentAsShown, type RunRecord } from '../../../shared/model/run';
import { isScript } from '../../../shared/model/script';
import { describeProblem, problemOf } from '../../../shared/util/refusal';
import { monotonicMs } from '../../audio/monotonic-clock';
import type { Journal } from '../../storage/journal';

export interface Press {
  /** Null if the listener goes on after a text. */
  response: ListenerResponse | null;
  /** By `monotonicMs`. */
  atMs: number;
}

export interface RunControlOptions {
  journal: Journal;
  /** If an experimenter attends the run, a fault pauses it. Otherwise the fault is thrown. */
  attended: boolean;
  silence(): void;
  onChange(): void;
}

/** What every procedure shares: pausing, the listener's view and presses, and getting records onto the disk. */
export class RunControl {
  view: ListenerView;
  message: string | null = null;
  /** The right answer of the present trial, for the experimenter alone. */
  expected: string[] = [];
  private requestedState: 'run' | 'pause' | 'abort' | 'leave' = 'run';
  private readonly waiters = new Set<() => void>();
  private onPress: ((press: Press) => void) | undefined;
  /** The turn of the view during which an answer may come early, and that answer once it has come. */
  private early: { turn: number; press?: Press } | undefined;

  constructor(private readonly options: RunControlOptions) {
    const experiment = experimentAsShown(options.journal.run.header);
    this.view = isScript(experiment)
      ? IDLE_LISTENER
      : { ...IDLE_LISTENER, words: wordsOf(experiment), continueKeys: continueKeys(experiment) };
  }

  get running(): boolean {
    return this.requestedState === 'run';
  }

  get isEnding(): boolean {
    return this.requestedState === 'abort' || this.requestedState === 'leave';
  }

  get aborted(): boolean {
    return this.requestedState === 'abort';
  }

  /** `leave` suspends the run, so that it can be resumed later. `abort` ends it for good. */
  command(action: 'pause' | 'resume' | 'abort' | 'leave', message: string | null = null): void {
    const state = action === 'resume' ? 'run' : action;
    if (this.isEnding || state === this.requestedState) return;
    this.requestedState = state;
    this.message = message;
    if (!this.running) this.options.silence();
    if (action === 'pause') this.show({ phase: 'paused' });
    for (const wake of [...this.waiters]) wake();
  }

  /** Pauses the run and shows the error. If nobody attends the run, it throws the error instead. */
  reportFault(error: unknown, consequence: string = ''): void {
    if (!this.options.attended) throw error;
    this.command('pause', `${describeProblem(problemOf(error))} ${consequence}`.trim());
  }

  /** Shows the experimenter a message, or with null takes it away. That of a pause stays. */
  tell(message: string | null): void {
    if (!this.running || message === this.message) return;
    this.message = message;
    this.options.onChange();
  }

  /** Changes the listener's view. Its text, lights and feedback are cleared unless they are given. */
  show(change: Partial<ListenerView>): void {
    const paused = this.requestedState === 'pause' && { phase: 'paused' as const };
    this.view = {
      ...this.view,
      text: '',
      lights: [],
      correct: null,
      ...change,
      ...paused,
      turn: this.view.turn + 1,
    };
    const { phase, turn, takesEarlyAnswer } = this.view;
    if (phase !== 'answer') this.early = phase === 'playing' && takesEarlyAnswer ? { turn } : undefined;
    this.options.onChange();
  }

  /** Waits until the run is not paused. Returns true if it goes on, and false if it is to end. */
  async waitWhilePaused(): Promise<boolean> {
    while (this.requestedState === 'pause') await this.nextCommand();
    return this.running;
  }

  /** Waits until the run is paused, resumed or ended. */
  async nextCommand(): Promise<void> {
    await this.waitForEventOrCommand(() => undefined);
  }

  /** Waits for this long, or until the run is paused or ended. */
  async wait(durationMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    if (this.running) await this.waitForEventOrCommand((done) => (timer = setTimeout(done, durationMs)));
    clearTimeout(timer);
  }

  /** Shows a view and waits for the listener. Returns null if the run is paused or ended first, or `signal` is aborted. */
  async ask(view: Partial<ListenerView>, signal?: AbortSignal): Promise<Press | null> {
    if (!this.running || signal?.aborted) return null;
    if (view.phase === 'answer' && this.early?.press) return this.early.press;
    const press = this.waitForEventOrCommand<Press | null>((done) => {
      this.onPress = done;
      signal?.addEventListener('abort', () => done(null));
    });
    this.show(view);
    return press.finally(() => (this.onPress = undefined));
  }

  /** A press counts once, and only for the view that it was made on. Only the experimenter can give a spoken answer. */
  press(turn: number, response: Press['response'], by: 'listener' | 'experimenter' = 'listener'): void {
    const { phase, form } = this.view;
    const isForExperimenter = phase === 'answer' && form.kind === 'spoken';
    if (isForExperimenter !== (by === 'experimenter')) return;
    const press = { response, atMs: monotonicMs() };
    const isAnswer = response !== null && canGive(form, response);
    if (isAnswer && turn === this.early?.turn) {
      this.early.press ??= press;
      // The sound may have ended while the press was on its way.
      this.onPress?.(press);
    } else if (turn === this.view.turn && (phase === 'answer' ? isAnswer : response === null)) {
      this.onPress?.(press);
    }
  }

  /** Resolves once the records are on the disk. While the disk fails, they are kept and the run is paused. */
  async store(records: RunRecord[]): Promise<void> {
    for (;;) {
      try {
        await this.options.journal.append(records);
        this.message = this.options.journal.takeNotice() ?? this.message;
        return;
      } catch (error) {
        if (this.isEnding) throw error;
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
