import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { normalizedId } from '../../../shared/model/participant';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { listFolder, readFileWithLimit } from '../../disk/disk';
import { ParticipantTable } from './participants';

const RUN_FILE =
  /^sub-([A-Za-z0-9]+)(?:_ses-([A-Za-z0-9]+))?_task-([A-Za-z0-9]+)_run-\d+_(?:beh|events)\.json$/;
const exportedSchema = z.object({
  Sweepbench: z.object({
    id: z.string(),
    participant: z.string(),
    experiment: z.string(),
    experimentId: z.string().optional(),
    step: z.object({ visitId: z.string() }).optional(),
  }),
});

/** What a folder holds before an export. */
export interface DataSet {
  participants: ParticipantTable;
  /** The labels of all its subjects, whoever added them. */
  subjects: string[];
  /** The labels that Sweepbench has given, by participant, by the visit's id and by the experiment's id. */
  subjectOf: Map<string, string>;
  sessionOf: Map<string, string>;
  taskOf: Map<string, string>;
  /** The path of each exported run, without the extension, and the label of its subject, by the run's id. */
  exportedRuns: Map<string, { path: string; subject: string }>;
  /** The highest run number in any `beh` folder, by the start of the file's name up to "_run-", in lower case. */
  highestRunNumbers: Map<string, number>;
}

/** Returns a file's bytes, or null if there is no such file. */
export async function readIfExists(path: string): Promise<Buffer | null> {
  return existsSync(path) ? readFileWithLimit(path, LIMITS.journalBytes) : null;
}

/**
 * Returns the object in a JSON file, or an empty one if there is no such file. Throws a Refusal if it is
 * damaged.
 */
export async function readJsonObject(path: string): Promise<Record<string, unknown>> {
  const bytes = await readIfExists(path);
  if (!bytes) return {};
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return z.record(z.string(), z.unknown()).parse(JSON.parse(text));
  } catch {
    throw new Refusal(
      `${path} belongs to an existing data set, but is not valid JSON. Repair it, or export to an empty folder.`,
    );
  }
}

function noteRunNumber({ highestRunNumbers }: DataSet, fileName: string): void {
  const [, stem, digits] = /^(.*?)_run-(\d+)/.exec(fileName.toLowerCase()) ?? [];
  if (!stem) return;
  const highestSoFar = highestRunNumbers.get(stem) ?? 0;
  highestRunNumbers.set(stem, Math.max(highestSoFar, Number(digits)));
}

/** Adds the run numbers in one `beh` folder, and the runs that Sweepbench has exported to it. */
async function addExportedRuns(dataSet: DataSet, behFolder: string): Promise<void> {
  for (const name of await listFolder(behFolder)) {
    noteRunNumber(dataSet, name);
    const [, subject, session, task] = RUN_FILE.exec(name) ?? [];
    if (!subject) continue;
    const path = join(behFolder, name);
    const sidecar = await readJsonObject(path).catch(() => null);
    const exported = exportedSchema.safeParse(sidecar).data?.Sweepbench;
    if (!exported) continue;
    dataSet.subjectOf.set(normalizedId(exported.participant), subject);
    if (session && exported.step) dataSet.sessionOf.set(exported.step.visitId, session);
    dataSet.taskOf.set(exported.experimentId ?? exported.experiment, task);
    dataSet.exportedRuns.set(exported.id, { path: path.slice(0, -'.json'.length), subject });
  }
}

/**
 * Reads what is in the folder, which need not exist. Throws a Refusal if its participants.tsv is unusable.
 */
export async function readDataSet(folder: string): Promise<DataSet> {
  const tablePath = join(folder, 'participants.tsv');
  const participants = new ParticipantTable(tablePath, await readIfExists(tablePath));
  const dataSet: DataSet = {
    participants,
    subjects: [],
    subjectOf: new Map(),
    sessionOf: new Map(),
    taskOf: new Map(),
    exportedRuns: new Map(),
    highestRunNumbers: new Map(),
  };
  for (const { label, id } of participants.participants()) {
    dataSet.subjects.push(label);
    if (id !== null) dataSet.subjectOf.set(normalizedId(id), label);
  }
  const names = await listFolder(folder);
  const subjectFolders = names.filter((name) => /^sub-[A-Za-z0-9]+$/.test(name));
  for (const subjectFolder of subjectFolders) {
    dataSet.subjects.push(subjectFolder.slice('sub-'.length));
    const inner = await listFolder(join(folder, subjectFolder));
    const sessionFolders = inner.filter((name) => /^ses-[A-Za-z0-9]+$/.test(name));
    for (const sessionFolder of ['', ...sessionFolders]) {
      await addExportedRuns(dataSet, join(folder, subjectFolder, sessionFolder, 'beh'));
    }
  }
  return dataSet;
}
