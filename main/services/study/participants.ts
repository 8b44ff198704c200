// Enrols participants, and changes their records. Each function throws a Refusal if it cannot do so.
import { randomUUID } from 'node:crypto';
import { max } from 'd3-array';
import { isDue, type StepProgress } from '../../../shared/api/study';
import type { SessionDesigns } from '../../../shared/model/designs/experiment-design';
import { FORMAT_VERSION } from '../../../shared/model/file-kinds';
import { similarParticipant } from '../../../shared/model/participant';
import { planOf, type StudyDesign } from '../../../shared/model/study/orders';
import {
  lacksConsent,
  presentIdOf,
  withdrawalOf,
  type Entry,
  type ParticipantRecord,
} from '../../../shared/model/study/participant-record';
import { studyFaults } from '../../../shared/model/study/study-faults';
import { Refusal } from '../../../shared/util/refusal';
import type { StoredParticipants } from '../../storage/participant-files';
import type { SessionFolder } from '../../storage/session-folder';
import { correctParticipant, setExclusion } from '../results/annotate-run';
import { listRuns } from '../results/run-list';
import { now } from '../run/run-context';
import { runsOf, viewOf } from './progress';

/** A session, and the folder of its runs and participants. */
export interface StudyPlace {
  folder: SessionFolder;
  session: SessionDesigns;
}

type WithoutTime<T> = T extends unknown ? Omit<T, 'at'> : never;
export type NewEntry = WithoutTime<Entry>;

/** Returns the session's study with its experiments. Throws a Refusal if there is none, or it has a fault. */
export function requireValidStudy({ study, experiments }: SessionDesigns): StudyDesign {
  if (!study) throw new Refusal('The session has no study.');
  const faults = studyFaults({ study, experiments });
  if (faults.length > 0) throw new Refusal(['The study cannot start.', ...faults].join('\n  '));
  return { study, experiments };
}

export function requireRecord({ records }: StoredParticipants, key: string): ParticipantRecord {
  const record = records.find((each) => each.key === key);
  if (!record) throw new Refusal('That participant’s file is no longer there, or cannot be read.');
  return record;
}

/** R and pandas read these as a missing value. */
const MISSING_VALUE_WORDS = ['NA', 'N/A', 'n/a', 'NaN', 'nan', 'NULL', 'null', 'None'];

function requireFreeId(id: string, others: readonly ParticipantRecord[]): void {
  const ids = others.map(presentIdOf);
  const taken = ids.includes(id) ? id : similarParticipant(id, ids);
  if (taken !== null) {
    throw new Refusal(`"${taken}" is enrolled already. Select that participant, or use another ID.`);
  }
  const sameNumber = ids.find((other) => Number(other) === Number(id));
  if (sameNumber !== undefined) {
    throw new Refusal(
      `"${sameNumber}" is enrolled already, and R or Excel would read both IDs as one number. Use another ID.`,
    );
  }
  if (MISSING_VALUE_WORDS.includes(id)) {
    throw new Refusal(`R or pandas would read "${id}" as a missing value. Use another ID.`);
  }
}

function firstFreeRow(others: readonly ParticipantRecord[]): number {
  const holders = others.filter((record) => withdrawalOf(record) === null && !lacksConsent(record));
  const takenRows = new Set(holders.map(({ row }) => row));
  let row = 0;
  while (takenRows.has(row)) row += 1;
  return row;
}

/** Stores a new participant with their order. They take the first row that nobody holds who is still taking part. */
export function enrol(
  { folder, session }: StudyPlace,
  id: string,
  simulated: boolean,
): Promise<ParticipantRecord> {
  const design = requireValidStudy(session);
  return folder.participants.whileLocked(async ({ records, problems }) => {
    if (problems.length > 0) {
      throw new Refusal(`Nobody can be enrolled, since an ID or a row may be taken. ${problems[0].message}`);
    }
    const others = records.filter((record) => record.simulated === simulated);
    requireFreeId(id, others);
    const row = firstFreeRow(others);
    const at = now();
    const record: ParticipantRecord = {
      format: 'sweepbench-participant',
      version: FORMAT_VERSION,
      key: randomUUID(),
      id,
      number: 1 + (max(others, ({ number }) => number) ?? 0),
      row,
      simulated,
      enrolledAt: at,
      entries: [{ type: 'planned', at, steps: planOf(design, row) }],
    };
    await folder.participants.write(record);
    return record;
  });
}

function withEntry(record: ParticipantRecord, entry: NewEntry): ParticipantRecord {
  return { ...record, entries: [...record.entries, { ...entry, at: now() }] };
}

/** Resolves once the entry is on the disk. */
export function addEntry(folder: SessionFolder, key: string, entry: NewEntry): Promise<void> {
  return folder.participants.whileLocked((stored) =>
    folder.participants.write(withEntry(requireRecord(stored, key), entry)),
  );
}

async function requireStep(
  { folder, session }: StudyPlace,
  key: string,
  stepKey: string,
): Promise<StepProgress> {
  const stored = await folder.participants.read();
  const record = requireRecord(stored, key);
  const { runs } = await listRuns(folder, {}, session);
  const { steps } = viewOf(record, runsOf(record, stored.records, runs), session);
  const step = steps.find((each) => each.key === stepKey);
  if (!step) throw new Refusal('That participant has no such step.');
  return step;
}

/** A form that asks for consent cannot be skipped. */
export async function skipStep(
  place: StudyPlace,
  key: string,
  stepKey: string,
  reason: string,
): Promise<void> {
  const step = await requireStep(place, key, stepKey);
  if (!isDue(step)) throw new Refusal('That step is over, so it cannot be skipped.');
  const form = place.session.study?.forms.find(({ id }) => step.kind === 'form' && id === step.content);
  if (form?.fields.some(({ type }) => type === 'consent')) {
    throw new Refusal(`"${form.name}" asks for consent, so it cannot be skipped.`);
  }
  await addEntry(place.folder, key, { type: 'skipped', step: stepKey, reason });
}

/** Makes a step due again. Its run is kept, and is excluded so that the participant does not count twice. */
export async function repeatStep(
  place: StudyPlace,
  key: string,
  stepKey: string,
  reason: string,
): Promise<void> {
  const { state, runId } = await requireStep(place, key, stepKey);
  if (state === 'todo') throw new Refusal('That step has not begun, so it cannot be repeated.');
  if (runId !== null && state !== 'excluded') await setExclusion(place.folder, runId, `Repeated: ${reason}`);
  await addEntry(place.folder, key, { type: 'repeated', step: stepKey, reason });
}

/** Gives a participant, and all their runs, another ID. After a crash half-way, doing it again completes it. */
export function correctId({ folder, session }: StudyPlace, key: string, id: string): Promise<void> {
  return folder.participants.whileLocked(async (stored) => {
    const record = requireRecord(stored, key);
    requireFreeId(
      id,
      stored.records.filter((other) => other !== record && other.simulated === record.simulated),
    );
    if (id === presentIdOf(record)) return;
    const { runs } = await listRuns(folder, {}, session);
    for (const run of runsOf(record, stored.records, runs)) await correctParticipant(folder, run.id, id);
    await folder.participants.write(withEntry(record, { type: 'id', id }));
  });
}
