import type { Rig } from '../../../shared/model/rigs/rig';
import { designOf, type Design, type Session } from '../../../shared/model/session';
import { soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import { readDocument, RIG_FORMAT, SESSION_FORMAT } from '../../storage/documents';
import { followSessionLink, SessionFolder } from '../../storage/session-folder';

/** A session that was read from a file, and is not edited. */
export interface LoadedSession {
  /** The file itself, also if a link to it was given. */
  path: string;
  session: Session;
  design: Design;
  /** The folder beside the file, which holds its sound files and results. */
  folder: SessionFolder;
  /** About the values of its experiments that were read as others. */
  warnings: string[];
}

/** Reads a session file. Throws a Refusal that names the cause if the file is missing or not valid. */
export async function loadSession(path: string): Promise<LoadedSession> {
  const { content: session, warnings } = await readDocument(path, SESSION_FORMAT);
  const realPath = await followSessionLink(path, soundPathsOf(session.stimuli, session.experiments));
  return {
    path: realPath,
    session,
    design: designOf(session),
    folder: SessionFolder.beside(realPath),
    warnings,
  };
}

/** Reads a rig file, or returns null if there is no path. Throws a Refusal if the file is missing or not valid. */
export async function loadRig(path: string | undefined): Promise<Rig | null> {
  if (path === undefined) return null;
  const { content: rig } = await readDocument(path, RIG_FORMAT);
  return rig;
}
