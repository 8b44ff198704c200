import { Journal } from '../../storage/journal';
import type { SessionFolder } from '../../storage/session-folder';

/**
 * Marks a run as excluded for a reason, or with null as included again. It only adds a record to the run's file.
 * Throws a Refusal if the run is in progress, or its file cannot be changed.
 */
export async function setExclusion(folder: SessionFolder, id: string, reason: string | null): Promise<void> {
  const journal = await Journal.open(folder.journalPath(id));
  try {
    await journal.append([{ type: 'exclusion', at: new Date().toISOString(), reason }]);
  } finally {
    await journal.close();
  }
}
