// A session that is renamed in a file manager leaves its runs in a folder with the old name.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { idOf } from '../../../shared/model/identity';
import { SESSION_EXTENSION, type Session } from '../../../shared/model/session';
import { listFolder } from '../../disk/disk';
import { readJournal } from '../../storage/journal';
import { SessionFolder } from '../../storage/session-folder';
import { countOtherRuns } from './save-session';

const FOLDER_SUFFIX = '-data';

async function seemsToBelongTo(folder: SessionFolder, { experiments }: Session): Promise<boolean> {
  const ids = await folder.runIds();
  const latest = await readJournal(folder.journalPath(ids[ids.length - 1]));
  return experiments.some((each) => idOf(each) === idOf(latest.header.experiment));
}

/**
 * Returns a folder beside the session that has no session file, and has runs of its experiments that the session
 * lacks. Returns null if there is none.
 */
export async function findLeftFolder(
  own: SessionFolder,
  session: Session,
): Promise<{ folder: SessionFolder; runCount: number } | null> {
  // This only gives a hint, so a folder that cannot be read is passed over.
  const names = await listFolder(own.base).catch(() => []);
  for (const name of names.filter((each) => each.endsWith(`.${SESSION_EXTENSION}${FOLDER_SUFFIX}`))) {
    const sessionPath = join(own.base, name.slice(0, -FOLDER_SUFFIX.length));
    if (existsSync(sessionPath)) continue;
    const folder = SessionFolder.beside(sessionPath);
    const runCount = await countOtherRuns(own, folder).catch(() => 0);
    if (runCount > 0 && (await seemsToBelongTo(folder, session).catch(() => false))) {
      return { folder, runCount };
    }
  }
  return null;
}
