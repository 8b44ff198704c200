import type { DocumentInfo, OpenDocument } from '../../shared/api/contract';
import { designOf, emptySession, type Design, type Session } from '../../shared/model/session';
import type { Stimulus } from '../../shared/model/stimuli/stimulus';
import { withParts } from '../../shared/model/stimuli/stimulus-lookup';
import { Refusal } from '../../shared/util/refusal';
import { call } from '../api';
import { attempt } from './app.svelte';

interface Step {
  session: Session;
  /** The selected stimuli. The last is the one that is shown and played. */
  selection: string[];
}

/** The session and its undo history at one moment. */
export interface Checkpoint {
  step: Step;
  undoSteps: Step[];
  redoSteps: Step[];
}

const MAX_UNDO_STEPS = 500;
/** Edits to one field that are less than this far apart are undone together. */
const UNDO_MERGE_MS = 1500;
const DRAFT_DELAY_MS = 200;
/** A draft holds the whole session. Sending a very large one after each keystroke would make typing slow. */
const DRAFT_DELAY_PER_STIMULUS_MS = 0.25;

/**
 * The open session and its undo history. Sessions are never changed in place, so steps share most of their
 * data.
 */
class Editor {
  info = $state.raw() as DocumentInfo;
  /** Counts the sessions that were opened, so that the screens can reset their state for each new one. */
  generation: number = $state(0);
  private step: Step = $state.raw({ session: emptySession(), selection: [] });
  private undoSteps: Step[] = $state.raw([]);
  private redoSteps: Step[] = $state.raw([]);
  private saved: Session | null = $state.raw(null);
  private lastEdit = { key: '', atMs: 0 };
  private draftTimer: number | undefined;
  private draftInFlight: Promise<unknown> | undefined;

  readonly session: Session = $derived(this.step.session);
  readonly selection: string[] = $derived(this.step.selection);
  readonly current: Stimulus | undefined = $derived(
    this.session.stimuli.find(({ name }) => name === this.selection.at(-1)),
  );
  readonly dirty: boolean = $derived(this.session !== this.saved);
  /** True while the design of the session's study is locked. The only edit is then to unlock it. */
  readonly isLocked: boolean = $derived(this.session.study?.locked ?? false);
  readonly canUndo: boolean = $derived(this.undoSteps.length > 0 && !this.isLocked);
  readonly canRedo: boolean = $derived(this.redoSteps.length > 0 && !this.isLocked);

  /** True for a template or an empty session that was never edited or saved, and so holds none of the user's work. */
  get isUntouched(): boolean {
    return this.info.path === null && !this.dirty && !this.canUndo && !this.canRedo;
  }

  /** Replaces the session, clears the undo history and selects the first stimulus. */
  load({ session, ...info }: OpenDocument): void {
    clearTimeout(this.draftTimer);
    this.draftTimer = undefined;
    this.step = { session, selection: session.stimuli.slice(0, 1).map(({ name }) => name) };
    this.info = info;
    this.undoSteps = [];
    this.redoSteps = [];
    this.saved = info.dirty ? null : session;
    this.generation++;
  }

  /** Replaces an untouched session with a version of it, which still has nothing to save or undo. */
  replaceUntouched(session: Session): void {
    this.saved = session;
    this.applyStep({ session, selection: this.selection });
  }

  select(selection: string[]): void {
    this.step = { ...this.step, selection };
  }

  requireUnlocked(): void {
    if (this.isLocked) throw new Refusal('The design is locked. To edit it, unlock it on the Study screen.');
  }

  /** Makes one undoable step. Quick edits with the same `key` join into one. Throws a Refusal if the design is locked. */
  edit(
    session: Session,
    { key = '', selection = this.selection }: { key?: string; selection?: string[] } = {},
  ): void {
    if (session === this.session) return;
    if (session.study?.locked) this.requireUnlocked();
    const isSameField = key !== '' && key === this.lastEdit.key;
    const joinsLastStep = isSameField && performance.now() - this.lastEdit.atMs < UNDO_MERGE_MS;
    if (!joinsLastStep) this.undoSteps = [...this.undoSteps.slice(1 - MAX_UNDO_STEPS), this.step];
    this.redoSteps = [];
    this.applyStep({ session, selection }, key);
  }

  undo(): void {
    const step = this.undoSteps.at(-1);
    if (!step || this.isLocked) return;
    this.undoSteps = this.undoSteps.slice(0, -1);
    this.redoSteps = [...this.redoSteps, this.step];
    this.applyStep(step);
  }

  redo(): void {
    const step = this.redoSteps.at(-1);
    if (!step || this.isLocked) return;
    this.undoSteps = [...this.undoSteps, this.step];
    this.redoSteps = this.redoSteps.slice(0, -1);
    this.applyStep(step);
  }

  checkpoint(): Checkpoint {
    return { step: this.step, undoSteps: this.undoSteps, redoSteps: this.redoSteps };
  }

  /** True if nothing has been edited, undone or selected since the checkpoint. */
  isAt({ step }: Checkpoint): boolean {
    return this.step === step;
  }

  /** Takes back everything since the checkpoint, and leaves no trace of it in the undo history. */
  rollBackTo({ step, undoSteps, redoSteps }: Checkpoint): void {
    this.undoSteps = undoSteps;
    this.redoSteps = redoSteps;
    this.applyStep(step);
  }

  /** Returns the sample rate and the named stimuli, with the stimuli that they use as parts. */
  design(names: Iterable<string>): Design {
    const { sampleRateHz, stimuli } = designOf(this.session);
    return { sampleRateHz, stimuli: withParts(stimuli, names) };
  }

  /** Saves the session to `path`, or to its own file if `path` is null. Throws a Refusal if that fails, or needs `confirmed`. */
  async save(path: string | null, confirmed?: boolean): Promise<void> {
    const { session } = this;
    this.info = await call('document.save', { session, path, confirmed });
    this.saved = session;
    this.lastEdit.key = '';
    // A draft that was sent during the save is marked as unsaved, so a newer one must replace it.
    await this.sendDraft();
  }

  /** Sends the present session to the workstation, so that unsaved work can be recovered. */
  async sendDraft(): Promise<void> {
    clearTimeout(this.draftTimer);
    this.draftTimer = undefined;
    this.draftInFlight = attempt(() => call('document.edit', { session: this.session, dirty: this.dirty }));
    await this.draftInFlight;
  }

  /** Resolves when the workstation has every edit so far. */
  async flushDraft(): Promise<void> {
    await (this.draftTimer === undefined ? this.draftInFlight : this.sendDraft());
  }

  private applyStep(step: Step, key: string = ''): void {
    this.step = step;
    this.lastEdit = { key, atMs: performance.now() };
    const delayMs = Math.max(DRAFT_DELAY_MS, DRAFT_DELAY_PER_STIMULUS_MS * step.session.stimuli.length);
    this.draftTimer ??= window.setTimeout(() => void this.sendDraft(), delayMs);
  }
}

export const editor: Editor = new Editor();
