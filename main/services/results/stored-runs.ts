import { stat } from 'node:fs/promises';
import type { ResultsFormat } from '../../../shared/api/exports';
import type { RunSummary } from '../../../shared/api/results';
import { conditionsOf } from '../../../shared/model/experiment';
import { trialsOf, type Run, type Trial } from '../../../shared/model/run';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { problemOf, Refusal, type Problem } from '../../../shared/util/refusal';
import type { Presentation } from '../../calibration/presentation';
import { CheckedSound } from '../../calibration/safety';
import { writeAtomic } from '../../disk/disk';
import { PlaylistPlan } from '../../experiment/playlist-plan';
import { summarise } from '../../experiment/results';
import { trialSound } from '../../experiment/trial-sound';
import { writeBids, type BidsStudy } from '../../formats/bids/write-bids';
import { markedForExcel, resultsCsv, runCells, runRows, trialRows } from '../../formats/result-tables';
import { encodeWav } from '../../formats/wav/wav-write';
import { readJournal } from '../../storage/journal';
import type { SessionFolder } from '../../storage/session-folder';
import { prepareRunFiles } from '../run/run-files';
import { sampleHash } from '../run/sample-hash';

export interface StoredRun {
  run: Run;
  summary: RunSummary;
}

const READ_AT_ONCE = 32;
const summaries = new Map<string, { version: string; summary: RunSummary }>();

export async function readRun(folder: SessionFolder, id: string): Promise<StoredRun> {
  const run = await readJournal(folder.journalPath(id));
  // The file's name is what finds it again, also after a copy was renamed.
  return { run, summary: { ...summarise(run), id } };
}

async function eachRun<T>(
  folder: SessionFolder,
  work: Work,
  load: (id: string) => Promise<T>,
): Promise<{ runs: T[]; problems: Problem[] }> {
  const ids = await folder.runIds();
  const result: { runs: T[]; problems: Problem[] } = { runs: [], problems: [] };
  const checkpoint = makeCheckpoint(work);
  for (let at = 0; at < ids.length; at += READ_AT_ONCE) {
    await checkpoint(at / ids.length);
    // One damaged run must not hide the others.
    for (const outcome of await Promise.allSettled(ids.slice(at, at + READ_AT_ONCE).map(load))) {
      if (outcome.status === 'fulfilled') result.runs.push(outcome.value);
      else result.problems.push(problemOf(outcome.reason));
    }
  }
  return result;
}

export function readRuns(
  folder: SessionFolder,
  work: Work = {},
): Promise<{ runs: StoredRun[]; problems: Problem[] }> {
  return eachRun(folder, work, (id) => readRun(folder, id));
}

/** Like `readRuns`, but keeps no trials, and reads only the files that have changed. */
export function listRuns(
  folder: SessionFolder,
  work: Work = {},
): Promise<{ runs: RunSummary[]; problems: Problem[] }> {
  return eachRun(folder, work, async (id) => {
    const path = folder.journalPath(id);
    const { size, mtimeMs } = await stat(path);
    const version = `${size} ${mtimeMs}`;
    let known = summaries.get(path);
    if (known?.version !== version)
      summaries.set(path, (known = { version, summary: (await readRun(folder, id)).summary }));
    return known.summary;
  });
}

export function csvOf(runs: StoredRun[], kind: 'trials' | 'runs'): string {
  const rowsOf = ({ run, summary }: StoredRun): ReturnType<typeof runRows> =>
    kind === 'runs' ? runRows(summary) : trialRows(run).map((row) => ({ ...runCells(summary), ...row }));
  return resultsCsv(runs.flatMap(rowsOf), kind);
}

export async function exportRuns(
  runs: StoredRun[],
  format: ResultsFormat,
  path: string,
  study: BidsStudy,
): Promise<void> {
  await (format === 'bids'
    ? writeBids(path, study, runs)
    : writeAtomic(path, markedForExcel(csvOf(runs, format))));
}

/** Gives the call that makes a past trial's sound again, from the run's own copy of everything. */
function rebuilder(folder: SessionFolder, { header }: Run): (trial: Trial) => Presentation {
  const { experiment, sampleRateHz, stimuli, rig, seed } = header;
  const renderContext = { sampleRateHz, stimuli, rig, openSoundFile: folder.runSoundFiles(header) };
  const playlist = experiment.procedure === 'playlist' && new PlaylistPlan(renderContext, experiment, seed);
  return (trial) => {
    if (playlist && trial.type === 'presentation') return playlist.sound(trial);
    if (experiment.procedure === 'playlist' || trial.type !== 'trial')
      throw new Refusal('The run holds a trial of another procedure.');
    const conditions = conditionsOf(experiment);
    return trialSound(renderContext, experiment, conditions[trial.track % conditions.length], trial);
  };
}

/** Rebuilds every trial, and gives the numbers of those whose hash differs from the stored one. */
export async function verifyRun(
  folder: SessionFolder,
  run: Run,
  work: Work = {},
): Promise<{ checked: number; differing: number[] }> {
  await prepareRunFiles(folder, run.header, work);
  const rebuild = rebuilder(folder, run);
  const trials = trialsOf(run);
  const differing: number[] = [];
  const checkpoint = makeCheckpoint(work);
  for (const [i, trial] of trials.entries()) {
    await checkpoint(i / trials.length);
    if ((await sampleHash(rebuild(trial))) !== trial.hash) differing.push(trial.index + 1);
  }
  return { checked: trials.length, differing };
}

export async function writeTrialWav(
  folder: SessionFolder,
  run: Run,
  number: number,
  path: string,
): Promise<void> {
  const trial = trialsOf(run).findLast(({ index }) => index === number - 1);
  if (!trial) throw new Refusal(`The run has no trial ${number}.`);
  await prepareRunFiles(folder, run.header, {});
  const sound = rebuilder(folder, run)(trial);
  if ((await sampleHash(sound)) !== trial.hash)
    throw new Refusal(`Trial ${number} does not rebuild to its stored hash, so it was not written.`);
  await writeAtomic(
    path,
    encodeWav(await CheckedSound.check(sound, { rig: run.header.rig, purpose: 'file' }), 'float32'),
  );
}
