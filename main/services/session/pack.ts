import { requireExtension } from '../../../shared/api/exports';
import { warningsOf } from '../../../shared/api/study';
import type { Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { isOtherThanPack, packSession } from '../../storage/session-pack';
import { participantsWith } from '../study/progress';
import { loadSession } from './session-files';

export interface PackOptions {
  out: string;
  designOnly?: boolean;
  /** Lets it replace a file that is not an earlier pack. */
  force?: boolean;
}

/** Packs a session as it is saved. Returns a warning for each edit that affects its participants, or throws a Refusal. */
export async function packSavedSession(
  path: string,
  { out, designOnly, force }: PackOptions,
  work: Work,
): Promise<string[]> {
  const zipPath = requireExtension(out, 'zip');
  const saved = await loadSession(path);
  if (!force && (await isOtherThanPack(zipPath))) {
    throw new Refusal(`${zipPath} exists, and is no pack of Sweepbench. --force replaces it.`);
  }
  await packSession(saved, zipPath, { designOnly, ...work });
  if (designOnly) return [];
  const { participants } = await participantsWith(saved.folder, saved.session, []);
  return warningsOf(participants);
}
