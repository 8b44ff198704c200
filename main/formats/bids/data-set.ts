import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { namesIn, readLimited } from '../../disk/disk';
import { ParticipantTable } from './participants';

const RUN_FILE = /^sub-([A-Za-z0-9]+)_task-([A-Za-z0-9]+)_run-\d+_(?:beh|events)\.json$/;
const exportedSchema = z.object({
  Sweepbench: z.object({ id: z.string(), participant: z.string(), experiment: z.string() }),
});

/** What a folder holds before an export. */
export interface DataSet {
  participants: ParticipantTable;
  /** The labels of all its subjects, whoever added them. */
  subjects: string[];
  /** The labels that Sweepbench has given, by participant and by experiment. */
  subjectOf: Map<string, string>;
  taskOf: Map<string, string>;
  /** The path of each exported run, without the extension, by the run's id. */
  runPaths: Map<string, string>;
  /** The names in every subject's `beh` folder, in lower case. */
  fileNames: string[];
}

/** Returns a file's bytes, or null if there is no such file. */
export async function readIfThere(path: string): Promise<Buffer | null> {
  return existsSync(path) ? readLimited(path, LIMITS.journalBytes) : null;
}

/** Returns a JSON file's keys, or none if there is no such file. Refuses a damaged one. */
export async function readKeys(path: string): Promise<Record<string, unknown>> {
  const bytes = await readIfThere(path);
  if (!bytes) return {};
  try {
    return z
      .record(z.string(), z.unknown())
      .parse(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes)));
  } catch {
    throw new Refusal(
      `${path} belongs to an existing data set, but is not valid JSON. Repair it, or export to an empty folder.`,
    );
  }
}

/** Reads what is in the folder, which need not exist. */
export async function readDataSet(folder: string): Promise<DataSet> {
  const tablePath = join(folder, 'participants.tsv');
  const participants = new ParticipantTable(tablePath, await readIfThere(tablePath));
  const dataSet: DataSet = {
    participants,
    subjects: [],
    subjectOf: new Map(),
    taskOf: new Map(),
    runPaths: new Map(),
    fileNames: [],
  };
  for (const { label, id } of participants.participants()) {
    dataSet.subjects.push(label);
    if (id !== null) dataSet.subjectOf.set(id, label);
  }
  const subjectFolders = (await namesIn(folder)).filter((name) => /^sub-[A-Za-z0-9]+$/.test(name));
  for (const subjectFolder of subjectFolders) {
    dataSet.subjects.push(subjectFolder.slice('sub-'.length));
    for (const name of await namesIn(join(folder, subjectFolder, 'beh'))) {
      dataSet.fileNames.push(name.toLowerCase());
      const [, subject, task] = RUN_FILE.exec(name) ?? [];
      if (!subject) continue;
      const path = join(folder, subjectFolder, 'beh', name);
      const exported = exportedSchema.safeParse(await readKeys(path).catch(() => null)).data?.Sweepbench;
      if (!exported) continue;
      dataSet.subjectOf.set(exported.participant, subject);
      dataSet.taskOf.set(exported.experiment, task);
      dataSet.runPaths.set(exported.id, path.slice(0, -'.json'.length));
    }
  }
  return dataSet;
}
