// A session that is renamed or copied in a file manager leaves its runs in a folder with the old name.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { idOf } from '../../../shared/model/identity';
import { SESSION_EXTENSION, type Session } from '../../../shared/model/session';
import { listFolder } from '../../disk/disk';
import { SessionFolder } from '../../storage/session-folder';
import { listRuns } from '../results/run-list';
import { countOtherRuns } from './save-session';

const FOLDER_SUFFIX = `.${SESSION_EXTENSION}-data`;

async function seemsToBelongTo(folder: SessionFolder, { experiments }: Session): Promise<boolean> {
  const { runs } = await listRuns(folder);
  const ids = new Set(experiments.map(idOf));
  return runs.some(({ experimentId }) => ids.has(experimentId));
}

/** Sync services and file managers add " (…)" or " - Copy" to the name of a copy. */
function isNameOfCopy(title: string, original: string): boolean {
  return title.startsWith(original) && /^ ?[(-]/.test(title.slice(original.length));
}

/**
 * Returns a folder beside the session with runs of its experiments that the session lacks, or null. That folder has
 * no session file, unless this session has no runs and is named like a copy of that one.
 */
export async function findLeftFolder(
  own: SessionFolder,
  session: Session,
): Promise<{ folder: SessionFolder; runCount: number; hasSession: boolean } | null> {
  const title = basename(own.path, FOLDER_SUFFIX);
  // This only gives a hint, so a folder that cannot be read is passed over.
  const names = await listFolder(own.base).catch(() => []);
  for (const name of names.filter((each) => each.endsWith(FOLDER_SUFFIX))) {
    const otherTitle = name.slice(0, -FOLDER_SUFFIX.length);
    const sessionPath = join(own.base, `${otherTitle}.${SESSION_EXTENSION}`);
    const hasSession = existsSync(sessionPath);
    if (hasSession && (!isNameOfCopy(title, otherTitle) || (await own.runIds()).length > 0)) continue;
    const folder = SessionFolder.beside(sessionPath);
    const runCount = await countOtherRuns(own, folder).catch(() => 0);
    if (runCount > 0 && (await seemsToBelongTo(folder, session).catch(() => false))) {
      return { folder, runCount, hasSession };
    }
  }
  return null;
}
