import { dirname } from 'node:path';
import type { ListOptions, ListPreview } from '../../../shared/api/list-import';
import { emptySession, type Design, type Session } from '../../../shared/model/session';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { hasOwnSettings } from '../../../shared/model/stimuli/stimulus-traits';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { makeFolder } from '../../disk/disk';
import { requireStimuli } from '../../formats/lists/read-list';
import { SessionFolder } from '../../storage/session-folder';
import { designedFrames } from '../../synthesis/design';
import { Synthesizer } from '../../synthesis/synthesizer';
import { previewList } from './lists';
import { saveSession } from './save-session';

export interface ImportedList {
  session: Session;
  /** How the list was read. */
  preview: ListPreview;
  /** One for each stimulus that cannot be made. It is imported, since another rate or a small edit may fix it. */
  warnings: string[];
}

function faultOf(synthesizer: Synthesizer, stimulus: Stimulus): string | null {
  try {
    designedFrames(synthesizer, stimulus.name);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return error.message;
  }
  const isAboveFullScale =
    hasOwnSettings(stimulus) && stimulus.levelUnit === 'fs' && Number(stimulus.levelDb) > 0;
  return isAboveFullScale ? `Its level of +${stimulus.levelDb} dBFS lies above full scale.` : null;
}

/** Returns the stimuli that cannot be made, by their places in `listed`, with the reasons. `design` must hold them all. */
export async function findUnusableStimuli(
  design: Design,
  listed: readonly Stimulus[],
  folder: SessionFolder,
  work: Work = {},
): Promise<NonNullable<ListPreview['unusable']>> {
  const unusable: NonNullable<ListPreview['unusable']> = [];
  const synthesizer = new Synthesizer(design, folder.openSoundFile);
  const checkpoint = makeCheckpoint(work);
  for (const [index, stimulus] of listed.entries()) {
    await checkpoint(index / listed.length);
    const fault = faultOf(synthesizer.withEmptyCache(), stimulus);
    if (fault !== null) {
      unusable.push({ index, message: `"${stimulus.name}" cannot be made with these settings. ${fault}` });
    }
  }
  return unusable;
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
  await saveSession(session, folder, sessionPath, null);
  const unusable = await findUnusableStimuli(session, session.stimuli, folder, work);
  return { session, preview, warnings: unusable.map(({ message }) => message) };
}
