import { randomUUID } from 'node:crypto';
import { basename, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { DocumentInfo, Notice, OpenDocument } from '../../../shared/api/contract';
import { withExtension } from '../../../shared/api/exports';
import { emptySession, SESSION_EXTENSION, type Session } from '../../../shared/model/session';
import { soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import { Queue } from '../../../shared/util/queue';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { hasChangedSince, readDocument, SESSION_FORMAT } from '../../storage/documents';
import type { Draft, Drafts } from '../../storage/drafts';
import { followSessionLink, SessionFolder } from '../../storage/session-folder';
import type { Settings } from '../../storage/settings';
import { asSavedAt, requireSafeTarget, saveSession } from './save-session';

const MOST_RECENT = 10;

function titleOf(path: string): string {
  return basename(path, `.${SESSION_EXTENSION}`);
}

/**
 * Returns the stamp that a recovered draft may overwrite. A crash just after a save leaves a draft whose own
 * stamp is that of the file before, and the save would then be taken for another program's.
 */
async function stampForRecovery({ path, stamp, session }: Draft): Promise<string | null> {
  if (path === null) return stamp;
  const saved = await readDocument(path, SESSION_FORMAT).catch(() => null);
  return saved && isDeepStrictEqual(saved.content, asSavedAt(session, path)) ? saved.stamp : stamp;
}

/** The open session: where it is saved, and whether it has changed since. */
export class SessionDocument {
  private id: string = randomUUID();
  private state: Draft = { title: 'Untitled', path: null, stamp: null, session: emptySession() };
  private dirty = false;
  private readonly steps = new Queue();

  constructor(
    private readonly drafts: Drafts,
    private readonly settings: Settings,
    private readonly onChange: () => void,
    private readonly notify: (notice: Notice) => void,
  ) {}

  get info(): DocumentInfo {
    return {
      path: this.state.path,
      title: this.state.title,
      dirty: this.dirty,
      recent: this.settings.values.recent,
    };
  }

  get whole(): OpenDocument {
    return { ...this.info, session: this.state.session };
  }

  get folder(): SessionFolder {
    return this.state.path ? SessionFolder.beside(this.state.path) : this.drafts.scratchFolder(this.id);
  }

  start(title: string, session: Session): Promise<OpenDocument> {
    return this.steps.add(() =>
      this.replace(randomUUID(), { title, session, path: null, stamp: null }, false),
    );
  }

  open(given: string): Promise<OpenDocument> {
    return this.steps.add(async () => {
      const { content, stamp, warnings } = await readDocument(resolve(given), SESSION_FORMAT);
      const path = await followSessionLink(given, soundPathsOf(content.stimuli, content.experiments));
      for (const message of warnings) this.notify({ tone: 'warning', problem: { message } });
      await this.remember(path);
      return this.replace(randomUUID(), { title: titleOf(path), session: content, path, stamp }, false);
    });
  }

  /** True if another program has changed the session's file since it was opened or saved. */
  hasChangedOnDisk(): Promise<boolean> {
    return this.steps.add(async () => {
      const { path, stamp } = this.state;
      return path !== null && stamp !== null && (await hasChangedSince(path, stamp));
    });
  }

  /** Opens the unsaved work that a crash has left. */
  recover(id: string): Promise<OpenDocument> {
    return this.steps.add(async () => {
      const draft = await this.drafts.read(id);
      const { title, path, session } = draft;
      const stamp = await stampForRecovery(draft);
      await this.drafts.write(id, { title, path, stamp, session });
      return this.replace(id, { title, path, stamp, session }, true);
    });
  }

  /** Takes the window's latest state, and keeps a draft of it on the disk while it is unsaved. */
  edit(session: Session, dirty: boolean): Promise<void> {
    return this.steps.add(async () => {
      this.state = { ...this.state, session };
      this.dirty = dirty;
      this.onChange();
      await (dirty ? this.drafts.write(this.id, this.state) : this.drafts.remove(this.id, false));
    });
  }

  /** Saves to its own file, or to the given path together with its runs and sounds. Refuses if the file has changed on the disk, and asks before it joins the runs of another session. */
  save(session: Session, given: string | null, confirmed: boolean = false): Promise<DocumentInfo> {
    return this.steps.add(async () => {
      const path = given === null ? this.state.path : resolve(withExtension(given, [SESSION_EXTENSION]));
      if (path === null) throw new Refusal('The session has no file yet. Use Save As.');
      await requireSafeTarget(session, this.folder, path, confirmed);
      const { stamp, addedIds } = await saveSession(
        session,
        this.folder,
        path,
        given === null ? this.state.stamp : null,
      );
      if (addedIds.length > 0) {
        const message =
          `${plural(addedIds.length, 'run')} had been continued separately in that folder, so both versions are kept. ` +
          `The version from here is ${addedIds.join(', ')}. Choose one on the Results screen.`;
        this.notify({ tone: 'warning', problem: { message } });
      }
      await this.remember(path);
      await this.replace(randomUUID(), { title: titleOf(path), session, path, stamp }, false);
      return this.info;
    });
  }

  /** Closes the session. Unsaved work can be recovered later, unless `discard` is set. */
  close(discard: boolean): Promise<void> {
    return this.steps.add(async () => {
      if (discard || !this.dirty) await this.drafts.remove(this.id, true);
    });
  }

  private async replace(id: string, state: Draft, dirty: boolean): Promise<OpenDocument> {
    if (id !== this.id) await this.drafts.remove(this.id, true).catch(() => undefined);
    this.id = id;
    this.state = state;
    this.dirty = dirty;
    this.onChange();
    return this.whole;
  }

  private remember(path: string): Promise<void> {
    const others = this.settings.values.recent.filter((other) => other !== path);
    return this.settings.update({ recent: [path, ...others].slice(0, MOST_RECENT) });
  }
}
