import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Session } from '../../../shared/model/session';
import { mapSoundPaths, soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import { needsConfirmation, Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { writeDocument } from '../../storage/documents';
import { portablePath, SessionFolder } from '../../storage/session-folder';
import { listRuns } from '../results/run-list';

/** Returns the session as its file at this path holds it. */
export function asSavedAt(session: Session, path: string): Session {
  const { base } = SessionFolder.beside(path);
  return mapSoundPaths(session, (soundPath) => portablePath(soundPath, base));
}

/** Returns the number of runs in `other` that have no file in `own`. Copies of a run count once. */
export async function countOtherRuns(own: SessionFolder, other: SessionFolder): Promise<number> {
  const ownIds = new Set(await own.runIds());
  const otherIds = await other.runIds();
  const lackingIds = otherIds.filter((id) => !ownIds.has(id));
  if (lackingIds.length === 0) return 0;
  const { runs } = await listRuns(other);
  const copyIds = new Set(runs.flatMap(({ copies }) => copies));
  return lackingIds.filter((id) => !copyIds.has(id)).length;
}

/** Refuses a new path at which the session would play other sounds. Asks if it would get the runs of another session. */
export async function requireSafeTarget(
  session: Session,
  from: SessionFolder,
  path: string,
  confirmed: boolean,
): Promise<void> {
  const target = SessionFolder.beside(path);
  if (target.path === from.path) return;
  const otherSound = await from.findOtherSoundIn(target, soundPathsOf(session.stimuli, session.experiments));
  if (otherSound !== null) {
    throw new Refusal(
      `In that folder the session would play ${otherSound}, which is not the sound that it has now. Choose another folder.`,
    );
  }
  const count = confirmed || !existsSync(target.path) ? 0 : await countOtherRuns(from, target);
  if (count === 0) return;
  const reason =
    `${basename(path)} has ${plural(count, 'run')} that this session does not have. ` +
    'If you save there, they become results of this session. To keep them apart, choose another name.';
  throw needsConfirmation('Join the runs of another session to this one?', [reason], 'Join the runs');
}

/**
 * Writes a session with the runs and sounds of its present folder. Returns the file's stamp, and the ids of the runs
 * that were added as further versions. Refuses if `stamp` is given and the file has changed since.
 */
export async function saveSession(
  session: Session,
  from: SessionFolder,
  path: string,
  stamp: string | null,
): Promise<{ stamp: string; addedIds: string[] }> {
  const addedIds = await from.copyTo(
    SessionFolder.beside(path),
    soundPathsOf(session.stimuli, session.experiments),
  );
  return { stamp: await writeDocument(path, asSavedAt(session, path), stamp), addedIds };
}
