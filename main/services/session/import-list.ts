import { dirname } from 'node:path';
import type { ListOptions, ListPreview } from '../../../shared/api/list-import';
import { emptySession, type Session } from '../../../shared/model/session';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal, withStimulusContext } from '../../../shared/util/refusal';
import { makeFolder } from '../../disk/disk';
import { requireStimuli } from '../../formats/lists/read-list';
import { writeDocument } from '../../storage/documents';
import { SessionFolder } from '../../storage/session-folder';
import { designedFrames } from '../../synthesis/design';
import { Synthesizer } from '../../synthesis/synthesizer';
import { previewList } from './lists';

export interface ImportedList {
  session: Session;
  /** How the list was read. */
  preview: ListPreview;
  /** One for each stimulus that cannot be made. It is imported, since another rate or a small edit may fix it. */
  warnings: string[];
}

async function findUnusableStimuli(session: Session, folder: SessionFolder, work: Work): Promise<string[]> {
  const warnings: string[] = [];
  const synthesizer = new Synthesizer(session, folder.openSoundFile);
  const checkpoint = makeCheckpoint(work);
  for (const [i, { name }] of session.stimuli.entries()) {
    await checkpoint(i / session.stimuli.length);
    try {
      withStimulusContext(name, () => designedFrames(synthesizer.withEmptyCache(), name));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      warnings.push(`"${name}" cannot be made with these settings. ${error.message}`);
    }
  }
  return warnings;
}

/**
 * Writes a stimulus list as a new session, with copies of its sound files. It replaces a file at `sessionPath`.
 * Throws a Refusal, and writes nothing, if the list has a fault or needs the answer to a question.
 */
export async function importListAsSession(
  listPath: string,
  sessionPath: string,
  options: ListOptions,
  sampleRateHz: number = emptySession().sampleRateHz,
  work: Work = {},
): Promise<ImportedList> {
  const preview = await previewList({ path: listPath }, options);
  const session = { ...emptySession(), sampleRateHz, stimuli: requireStimuli(preview) };
  const folder = SessionFolder.beside(sessionPath);
  await makeFolder(dirname(sessionPath));
  await folder.copyTo(folder, session.stimuli);
  await writeDocument(sessionPath, session, null);
  return { session, preview, warnings: await findUnusableStimuli(session, folder, work) };
}
