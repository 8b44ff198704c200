// Erases a participant who asks for it. Nothing else ever deletes a run.
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import {
  answersOf,
  presentIdOf,
  type ParticipantRecord,
} from '../../../shared/model/study/participant-record';
import { needsConfirmation, type Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { diskRefusal, listFolder } from '../../disk/disk';
import { Lock } from '../../storage/lock';
import type { SessionFolder } from '../../storage/session-folder';
import { forgetRunList, listRuns } from '../results/run-list';
import { requireRecord, type StudyPlace } from './participants';
import { runsOf } from './progress';

async function remove(path: string): Promise<void> {
  await rm(path, { force: true }).catch((error: unknown) => {
    throw diskRefusal('write', path, error);
  });
}

/** Refuses a run that is in progress. */
async function removeRun(path: string): Promise<void> {
  const lock = await Lock.take(path);
  await remove(path).finally(() => lock.release());
}

/** Returns the files that name the participant and that no list shows: damaged ones, and those that a crash has left. */
async function strayFiles(
  folder: SessionFolder,
  record: ParticipantRecord,
  listed: Set<string>,
): Promise<string[]> {
  // A run of the study has the key. One that was run by itself has only the ID.
  const marks = [record.key, `"participant":${JSON.stringify(presentIdOf(record))}`];
  const found: string[] = [];
  for (const place of [folder.path, join(folder.path, 'runs'), folder.participants.path]) {
    for (const name of await listFolder(place)) {
      const path = join(place, name);
      const isOurs = place === folder.path ? name.endsWith('.tmp') : /\.(tmp|jsonl?)$/.test(name);
      if (!isOurs || listed.has(path)) continue;
      const bytes = await readFile(path);
      if (name.includes(record.key) || marks.some((mark) => bytes.includes(mark))) found.push(path);
    }
  }
  return found;
}

function question(
  record: ParticipantRecord,
  answerCount: number,
  experiments: string[],
  strayCount: number,
): Refusal {
  const names = [...new Set(experiments)].map((name) => `"${name}"`).join(', ');
  const strays = strayCount > 0 ? `, and ${plural(strayCount, 'damaged or temporary file')}` : '';
  return needsConfirmation(
    `Erase "${presentIdOf(record)}" for good?`,
    [
      `This deletes their record, with ${plural(answerCount, 'answer')} and your notes, and ${plural(experiments.length, 'run')}${names && ` of ${names}`}${strays}. It cannot be undone.`,
      'Exports, packs and copies of the session that were made earlier are not changed. Delete those yourself.',
    ],
    'Erase',
  );
}

/**
 * Deletes a participant's record and all their runs. Without `confirmed`, it throws the question that names what would
 * go. The record goes last, so that after a crash the participant is still listed, and can be erased again.
 */
export function eraseParticipant(
  { folder, session }: StudyPlace,
  key: string,
  confirmed: boolean,
): Promise<void> {
  return folder.participants.whileLocked(async (stored) => {
    const record = requireRecord(stored, key);
    const { runs } = await listRuns(folder, {}, session);
    const pathsOf = (list: typeof runs): string[] =>
      list.flatMap(({ id, copies }) => [...copies, id]).map((id) => folder.journalPath(id));
    const ownRuns = runsOf(record, stored.records, runs);
    const strays = await strayFiles(
      folder,
      record,
      new Set([...pathsOf(runs), ...[...stored.paths.values()].flat()]),
    );
    if (!confirmed) {
      const experiments = ownRuns.map(({ experiment }) => experiment);
      throw question(record, answersOf(record, session.study).length, experiments, strays.length);
    }
    for (const path of pathsOf(ownRuns)) await removeRun(path);
    for (const path of strays) await remove(path);
    await forgetRunList(folder);
    for (const path of stored.paths.get(key) ?? []) await remove(path);
  });
}
