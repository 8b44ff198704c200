import { basename } from 'node:path';
import { requireExtension } from '../../../shared/api/exports';
import { Refusal } from '../../../shared/util/refusal';
import { detailOf } from '../../experiment/results/run-detail';
import { correctParticipant, setExclusion } from '../results/annotate-run';
import { describeOtherDesigns } from '../results/design-changes';
import { verifyRun, writeTrialWav } from '../results/rebuild-trials';
import { findRun, listRuns } from '../results/run-list';
import { asInProgress } from '../results/run-summary';
import { readRun } from '../results/stored-runs';
import type { HandlersOf, Services } from '../services';
import { findLeftFolder } from '../session/left-folder';

export function resultsHandlers({ document, jobs, activeRun, notify }: Services): HandlersOf<'results'> {
  const requireNotRunning = (id: string): void => {
    if (activeRun.live?.id !== id) return;
    throw new Refusal(
      'This run is in progress. Wait until it ends, or press “Leave for later” on the Experiments screen.',
    );
  };
  return {
    'results.list': async () => {
      const { folder, whole } = document;
      const { runs, problems } = await jobs.run('Reading results', (work) =>
        listRuns(folder, work, whole.session),
      );
      const left = whole.path === null ? null : await findLeftFolder(folder, whole.session);
      const leftFolder = left && {
        name: basename(left.folder.path),
        runCount: left.runCount,
        hasSession: left.hasSession,
      };
      const liveId = activeRun.live?.phase === 'over' ? null : activeRun.live?.id;
      const listed = runs.map((run) => (run.id === liveId ? asInProgress(run) : run));
      return { runs: listed, problems, folder: folder.path, leftFolder };
    },
    'results.copyLeftFolder': async () => {
      const left = await findLeftFolder(document.folder, document.whole.session);
      await left?.folder.copyTo(document.folder, []);
    },
    'results.detail': async ({ id }) => {
      const { folder, whole } = document;
      const { run, summary } = await readRun(folder, id, whole.session);
      const listed = await findRun(folder, id, whole.session);
      return { ...detailOf(run), summary: listed ?? summary };
    },
    'results.differences': ({ id, otherIds }) =>
      describeOtherDesigns(document.folder, document.whole.session, id, otherIds),
    'results.verify': ({ id }) =>
      jobs.run('Rebuilding trials', (work) => verifyRun(document.folder, id, work)),
    'results.exclude': ({ id, reason }) => {
      requireNotRunning(id);
      return setExclusion(document.folder, id, reason);
    },
    'results.correctParticipant': ({ id, participant }) => {
      requireNotRunning(id);
      return correctParticipant(document.folder, id, participant);
    },
    'results.trialWav': async ({ id, trial, path }) => {
      const message = await writeTrialWav(document.folder, id, trial, requireExtension(path, 'wav'));
      if (message) notify({ tone: 'warning', problem: { message } });
    },
  };
}
