// A visit in the window: what the listener and the assistant see between its runs, and pausing and leaving it.
import type { Emit, Request } from '../../../shared/api/contract';
import { IDLE_LISTENER, type ListenerView } from '../../../shared/api/results';
import type { LiveVisit, StepProgress } from '../../../shared/api/study';
import { continueKeys } from '../../../shared/model/listener/listener-input';
import { wordsOf, type Words } from '../../../shared/model/listener/listener-words';
import type { TypedAnswers } from '../../../shared/model/study/answers';
import type { Form } from '../../../shared/model/study/study';
import { describeProblem, problemOf } from '../../../shared/util/refusal';
import { requireValidAnswers, type Visit, type VisitHost } from './visit';

export interface VisitOutlets {
  emit: Emit;
  showToListener(view: ListenerView): void;
  /** Calls `onStart` once the run has passed its check. */
  perform(open: Parameters<VisitHost['perform']>[0], onStart: () => void): ReturnType<VisitHost['perform']>;
}

/** A run counts its views from 0 up. These count down, so that a late press cannot be taken for one in the next step. */
let latestTurn = 0;

export class AttendedVisit implements VisitHost {
  readonly runFlags = { silent: false, listener: null };
  private readonly words: Words;
  private requestedState: 'run' | 'pause' | 'leave' = 'run';
  private phase: LiveVisit['phase'] = 'between';
  private stepKey: string | null = null;
  private message: string | null = null;
  private view: ListenerView = IDLE_LISTENER;
  private wake: (answers?: TypedAnswers) => void = () => undefined;
  private hasBegun = false;
  private onFirstStep: () => void = () => undefined;

  constructor(
    private readonly visit: Visit,
    words: Partial<Words>,
    private readonly outlets: VisitOutlets,
  ) {
    this.words = wordsOf({ words });
  }

  get live(): LiveVisit {
    const { key, id, simulated } = this.visit.participant;
    const { stepKey, message } = this;
    const phase = this.isPausedOutsideRun ? 'paused' : this.phase;
    return {
      participantKey: key,
      participant: id,
      simulated,
      visit: this.visit.name,
      stepKey,
      phase,
      message,
    };
  }

  /** A run shows its own pause. */
  private get isPausedOutsideRun(): boolean {
    return this.requestedState === 'pause' && this.phase !== 'experiment' && this.phase !== 'over';
  }

  /**
   * Resolves when the visit has ended or been left, and calls `onFirstStep` when that has begun. It rejects only before
   * then. Later, an error becomes the visit's message, and is passed to `onError`.
   */
  async run(onFirstStep: () => void, onError: (error: unknown) => void): Promise<void> {
    this.onFirstStep = onFirstStep;
    let text = this.words.idle;
    try {
      const ending = await this.visit.run(this);
      if (ending !== 'left') text = this.words.over;
      if (ending === 'no-consent') {
        this.message =
          'Consent was not given, so no answer to that form was stored. Any runs of later steps are now excluded.';
      }
    } catch (error) {
      if (!this.hasBegun) throw error;
      this.message = describeProblem(problemOf(error));
      onError(error);
    } finally {
      this.show('over', { phase: 'over', text });
    }
  }

  command(action: Request<'run.control'>['action'], message?: string): void {
    if (this.requestedState === 'leave') return;
    this.requestedState = ({ pause: 'pause', resume: 'run', abort: 'leave', leave: 'leave' } as const)[
      action
    ];
    this.message = message ?? null;
    this.announce();
    this.wake();
  }

  /** Takes a form's answers, or with none the press after a text. Throws a Refusal for an answer that does not fit. */
  reply(turn: number, answers: TypedAnswers = {}): void {
    const { phase, studyForm } = this.view;
    if (turn !== this.view.turn || this.requestedState !== 'run' || phase === 'idle') return;
    if (studyForm) requireValidAnswers(studyForm, answers);
    this.wake(answers);
  }

  async mayBegin({ key }: StepProgress): Promise<boolean> {
    this.stepKey = key;
    this.showWaiting();
    return this.waitWhilePaused();
  }

  async showText(text: string): Promise<boolean> {
    const reply = await this.ask('text', { phase: 'break', text });
    return reply !== null;
  }

  askForm(form: Form): Promise<TypedAnswers | null> {
    return this.ask('form', { phase: 'form', studyForm: form });
  }

  async perform(open: Parameters<VisitHost['perform']>[0]): ReturnType<VisitHost['perform']> {
    const runner = await this.outlets.perform(open, () => {
      this.phase = 'experiment';
      this.announce();
      this.noteFirstStep();
    });
    this.message ??= runner.control.message;
    this.showWaiting();
    return runner;
  }

  async store(write: () => Promise<void>): Promise<void> {
    for (;;) {
      try {
        return await write();
      } catch (error) {
        const consequence = 'The answers are kept in memory, and are written when you resume.';
        this.command('pause', `${describeProblem(problemOf(error))} ${consequence}`);
        if (!(await this.waitWhilePaused())) throw error;
      }
    }
  }

  private async ask(phase: 'form' | 'text', view: Partial<ListenerView>): Promise<TypedAnswers | null> {
    this.show(phase, view);
    this.noteFirstStep();
    while (this.requestedState !== 'leave') {
      const answers = await this.nextEvent();
      if (!answers) continue;
      this.showWaiting();
      return answers;
    }
    return null;
  }

  private async waitWhilePaused(): Promise<boolean> {
    if (this.requestedState === 'pause') this.noteFirstStep();
    while (this.requestedState === 'pause') await this.nextEvent();
    return this.requestedState === 'run';
  }

  private nextEvent(): Promise<TypedAnswers | undefined> {
    return new Promise((resolve) => (this.wake = resolve));
  }

  private noteFirstStep(): void {
    if (!this.hasBegun) this.onFirstStep();
    this.hasBegun = true;
  }

  private showWaiting(): void {
    this.show('between', { phase: 'idle', text: this.words.nextStep });
  }

  private show(phase: LiveVisit['phase'], view: Partial<ListenerView>): void {
    const { words } = this;
    latestTurn -= 1;
    this.phase = phase;
    this.view = {
      ...IDLE_LISTENER,
      words,
      continueKeys: continueKeys({ keys: {} }),
      turn: latestTurn,
      ...view,
    };
    this.announce();
  }

  private announce(): void {
    const { view, outlets } = this;
    if (this.phase !== 'experiment') {
      outlets.showToListener(this.isPausedOutsideRun ? { ...view, phase: 'paused', text: '' } : view);
    }
    outlets.emit('visit', this.live);
  }
}
