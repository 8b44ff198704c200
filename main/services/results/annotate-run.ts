// Each of these only adds a record to the run's file. They throw a Refusal if the run is in progress, or its file
// cannot be changed.
import type { Annotation } from '../../../shared/model/run';
import { Journal, readJournal } from '../../storage/journal';
import type { SessionFolder } from '../../storage/session-folder';
import { missingAnnotations } from './merge-copies';
import { findRun } from './run-list';

async function annotate(folder: SessionFolder, id: string, annotation: Annotation): Promise<void> {
  const listed = await findRun(folder, id);
  const copies = await Promise.all(
    (listed?.copies ?? []).map((copy) => readJournal(folder.journalPath(copy))),
  );
  const journal = await Journal.open(folder.journalPath(listed?.id ?? id));
  try {
    // With those of its copies before it, the new record is the last whatever the clock says.
    await journal.append([...missingAnnotations(journal.run, copies), annotation]);
  } finally {
    await journal.close();
  }
}

/** Marks a run as excluded for a reason, or with null as included again. */
export function setExclusion(folder: SessionFolder, id: string, reason: string | null): Promise<void> {
  return annotate(folder, id, { type: 'exclusion', at: new Date().toISOString(), reason });
}

/** Gives a run to the participant with this ID, which must be normalised. */
export function correctParticipant(folder: SessionFolder, id: string, participant: string): Promise<void> {
  return annotate(folder, id, { type: 'participant', at: new Date().toISOString(), participant });
}
