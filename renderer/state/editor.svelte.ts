import type { DocumentInfo, OpenDocument } from '../../shared/api/contract';
import { designOf, emptySession, type Design, type Session } from '../../shared/model/session';
import { withParts, type Stimulus } from '../../shared/model/stimulus';
import { call } from '../api';
import { attempt } from './app.svelte';

interface Step {
  session: Session;
  /** The selected stimuli. The last is the one that is shown and played. */
  selection: string[];
}

const MOST_STEPS = 500;
/** Keystrokes in one field that follow this closely undo as one. */
const MERGE_MS = 1500;
const DRAFT_MS = 200;

/** The open session, with its history. Sessions are never changed in place, so a step costs little. */
class Editor {
  info = $state.raw() as DocumentInfo;
  /** Counts the sessions that were opened, so that screens can start afresh with each. */
  generation: number = $state(0);
  private step: Step = $state.raw({ session: emptySession(), selection: [] });
  private past: Step[] = $state.raw([]);
  private future: Step[] = $state.raw([]);
  private saved: Session | null = $state.raw(null);
  private lastEdit = { key: '', atMs: 0 };
  private draftTimer: number | undefined;

  readonly session: Session = $derived(this.step.session);
  readonly selection: string[] = $derived(this.step.selection);
  readonly current: Stimulus | undefined = $derived(
    this.session.stimuli.find(({ name }) => name === this.selection.at(-1)),
  );
  readonly dirty: boolean = $derived(this.session !== this.saved);
  readonly canUndo: boolean = $derived(this.past.length > 0);
  readonly canRedo: boolean = $derived(this.future.length > 0);

  load({ session, ...info }: OpenDocument): void {
    clearTimeout(this.draftTimer);
    this.draftTimer = undefined;
    this.step = { session, selection: session.stimuli.slice(0, 1).map(({ name }) => name) };
    [this.info, this.past, this.future, this.saved] = [info, [], [], info.dirty ? null : session];
    this.generation++;
  }

  select(selection: string[]): void {
    this.step = { ...this.step, selection };
  }

  /** Makes one undoable step. Quick edits with the same `key` join into one. */
  edit(
    session: Session,
    { key = '', selection = this.selection }: { key?: string; selection?: string[] } = {},
  ): void {
    if (session === this.session) return;
    const joins =
      key !== '' && key === this.lastEdit.key && performance.now() - this.lastEdit.atMs < MERGE_MS;
    if (!joins) this.past = [...this.past.slice(1 - MOST_STEPS), this.step];
    this.future = [];
    this.go({ session, selection }, key);
  }

  undo(): void {
    const step = this.past.at(-1);
    if (!step) return;
    [this.past, this.future] = [this.past.slice(0, -1), [...this.future, this.step]];
    this.go(step);
  }

  redo(): void {
    const step = this.future.at(-1);
    if (!step) return;
    [this.past, this.future] = [[...this.past, this.step], this.future.slice(0, -1)];
    this.go(step);
  }

  /** The part of the session that the named stimuli need. */
  design(names: Iterable<string>): Design {
    const { sampleRateHz, stimuli } = designOf(this.session);
    return { sampleRateHz, stimuli: withParts(stimuli, names) };
  }

  async save(path: string | null): Promise<void> {
    const { session } = this;
    this.info = await call('document.save', { session, path });
    this.saved = session;
    this.lastEdit.key = '';
    // A draft that left during the save must not have the last word.
    await this.sendDraft();
  }

  /** Hands the workstation the session as it stands, so that it outlives this window. */
  async sendDraft(): Promise<void> {
    clearTimeout(this.draftTimer);
    this.draftTimer = undefined;
    await attempt(() => call('document.edit', { session: this.session, dirty: this.dirty }));
  }

  private go(step: Step, key: string = ''): void {
    this.step = step;
    this.lastEdit = { key, atMs: performance.now() };
    this.draftTimer ??= window.setTimeout(() => void this.sendDraft(), DRAFT_MS);
  }
}

export const editor: Editor = new Editor();
