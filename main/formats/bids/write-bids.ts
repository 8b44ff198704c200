import { dirname, join } from 'node:path';
import type { RunSummary } from '../../../shared/api/results';
import type { Identified } from '../../../shared/model/identity';
import type { Run } from '../../../shared/model/run';
import { makeCheckpoint, subtaskOf, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { makeFolder, writeAtomic } from '../../disk/disk';
import { formatJson } from '../../disk/format-json';
import type { StudyData } from '../analysis-tables/write-tables';
import { readDataSet, readIfExists, readJsonObject, type DataSet } from './data-set';
import { planDescriptions } from './descriptions';
import { subjectLabels, taskLabels } from './labels';
import { containsTable, renamesBetween, runFiles, suffixOf } from './run-files';

/** The session that the runs belong to. */
export interface BidsStudy extends StudyData {
  /** All its experiments, whether they were run or not. */
  experiments: Identified[];
}

/** The content of each file that is to be written, by its path. */
type Writes = Map<string, string | Buffer>;

/** Returns the next run number for file names that start with `stem`, and marks it as used. */
function takeRunNumber({ highestRunNumbers }: DataSet, stem: string): number {
  const key = stem.toLowerCase();
  const number = (highestRunNumbers.get(key) ?? 0) + 1;
  highestRunNumbers.set(key, number);
  return number;
}

/**
 * Returns the path for a run that is new to the data set, relative to its folder and without an extension.
 */
function newRunPath(
  dataSet: DataSet,
  subject: string,
  session: string | undefined,
  task: string,
  summary: RunSummary,
): string {
  const folders = [`sub-${subject}`, ...(session === undefined ? [] : [`ses-${session}`])];
  const stem = `${folders.join('_')}_task-${task}`;
  const runNumber = takeRunNumber(dataSet, stem);
  return join(...folders, 'beh', `${stem}_run-${runNumber}_${suffixOf(summary)}`);
}

/** Returns where a run was exported before, if it was. Throws a Refusal if it lies under another subject. */
function exportedPath(
  { exportedRuns }: DataSet,
  subject: string,
  { id, copies }: RunSummary,
): string | undefined {
  const [exported] = [id, ...copies].flatMap((each) => exportedRuns.get(each) ?? []);
  if (!exported || exported.subject === subject) return exported?.path;
  throw new Refusal(
    `The run ${id} now belongs to sub-${subject}, but was exported under sub-${exported.subject}. ` +
      `Delete ${exported.path}.tsv and its JSON file, or export to an empty folder.`,
  );
}

/**
 * Adds a run's two files to `writes`. A run that was exported before is updated if it has gained trials, and
 * edits to its files are kept. Throws a Refusal if the existing table contradicts the run.
 */
async function planRun(path: string, run: Run, summary: RunSummary, writes: Writes): Promise<void> {
  const { table, sidecar } = runFiles(run, summary);
  const oldBytes = await readIfExists(`${path}.tsv`);
  const oldTable = oldBytes?.toString() ?? '';
  const oldKeys = await readJsonObject(`${path}.json`);
  // The sidecar says which names the old table has, so a rename since then is not taken for an edit of the table.
  const renames = renamesBetween(oldKeys, run);
  const holdsOldTable = containsTable(table, oldTable, renames);
  if (!holdsOldTable && !containsTable(oldTable, table, renames)) {
    throw new Refusal(
      `${path}.tsv in the existing data set differs from the run ${summary.id}, and would be replaced. ` +
        'Move that file away, or export to an empty folder.',
    );
  }
  if (!holdsOldTable) {
    // The table there has more than this run, so only the run's exclusion is brought up to date.
    const { excluded, exclusionReason } = summary;
    const old = { excluded: false, exclusionReason: null, ...(oldKeys.Sweepbench as object) };
    const keys = { ...oldKeys, Sweepbench: { ...old, excluded, exclusionReason } };
    if (old.exclusionReason !== exclusionReason) writes.set(`${path}.json`, formatJson(keys));
    return;
  }
  const keys: Record<string, unknown> = { ...sidecar, ...oldKeys, Sweepbench: sidecar.Sweepbench };
  if (suffixOf(summary) === 'events') {
    // An existing sidecar may have these keys, which the BIDS validator rejects in an events file.
    delete keys.TaskName;
    delete keys.Instructions;
  }
  // The sidecar goes first, since it is what marks the table as this run's.
  writes.set(`${path}.json`, formatJson(keys));
  writes.set(`${path}.tsv`, table);
}

/** Returns a function that gives the label of a run's visit, or undefined for a run outside the study. */
function sessionLabeller(
  { study }: BidsStudy,
  summaries: RunSummary[],
  { sessionOf }: DataSet,
): (summary: RunSummary) => string | undefined {
  const ofRuns = summaries.flatMap(({ step, visit }) =>
    step ? { id: step.visitId, name: String(visit) } : [],
  );
  const labels = taskLabels([...(study?.visits ?? []), ...ofRuns], sessionOf);
  return ({ step }) => step && labels.get(step.visitId);
}

async function writeChangedFiles(writes: Writes, work: Work): Promise<void> {
  const checkpoint = makeCheckpoint(work);
  for (const [index, [path, content]] of [...writes].entries()) {
    await checkpoint(index / writes.size);
    const oldBytes = await readIfExists(path);
    if (oldBytes?.equals(Buffer.from(content))) continue;
    await makeFolder(dirname(path));
    await writeAtomic(path, content);
  }
}

/**
 * Writes the runs as a BIDS data set, or adds them to the one in the folder. Every file, row, column and
 * key that is there is kept. If that cannot be done, it throws a Refusal before it writes anything. If it
 * is cancelled, the same export later adds the files that are missing.
 */
export async function writeBids(
  folder: string,
  study: BidsStudy,
  runs: { run: Run; summary: RunSummary }[],
  work: Work = {},
): Promise<void> {
  const dataSet = await readDataSet(folder);
  const summaries = runs.map(({ summary }) => summary);
  const subjects = subjectLabels(
    summaries.map(({ participant }) => participant),
    dataSet.subjectOf,
    dataSet.subjects,
  );
  const tasks = taskLabels(
    [
      ...study.experiments,
      ...summaries.map(({ experimentId, experiment }) => ({ id: experimentId, name: experiment })),
    ],
    dataSet.taskOf,
  );
  const sessionOf = sessionLabeller(study, summaries, dataSet);
  const runWrites: Writes = new Map();
  const planningWork = subtaskOf(work, 0, 2);
  const writingWork = subtaskOf(work, 1, 2);
  const checkpoint = makeCheckpoint(planningWork);
  for (const [index, { run, summary }] of runs.entries()) {
    await checkpoint(index / runs.length);
    const subject = String(subjects.get(summary.participant));
    dataSet.participants.add(subject, summary.participant);
    const task = String(tasks.get(summary.experimentId));
    const path =
      exportedPath(dataSet, subject, summary) ??
      join(folder, newRunPath(dataSet, subject, sessionOf(summary), task, summary));
    await planRun(path, run, summary, runWrites);
  }
  const descriptionWrites = await planDescriptions(folder, study, dataSet, subjects);
  // The participants go first, so that a cancelled export leaves no subject that their table lacks.
  const writes: Writes = new Map([...descriptionWrites, ...runWrites]);
  await writeChangedFiles(writes, writingWork);
}
