import { requireExtension } from '../../../shared/api/exports';
import { detailOf } from '../../experiment/results';
import { setExclusion } from '../results/exclude-run';
import { verifyRun, writeTrialWav } from '../results/rebuild-trials';
import { listRuns } from '../results/run-list';
import { readRun } from '../results/stored-runs';
import type { HandlersOf, Services } from '../services';

export function resultsHandlers({ document, jobs }: Services): HandlersOf<'results'> {
  return {
    'results.list': async () => {
      const { runs, problems } = await jobs.run('Reading results', (work) => listRuns(document.folder, work));
      return { runs, problems, folder: document.folder.path };
    },
    'results.detail': async ({ id }) => {
      const { run } = await readRun(document.folder, id);
      return detailOf(run);
    },
    'results.verify': ({ id }) =>
      jobs.run('Rebuilding trials', (work) => verifyRun(document.folder, id, work)),
    'results.exclude': ({ id, reason }) => setExclusion(document.folder, id, reason),
    'results.trialWav': ({ id, trial, path }) =>
      writeTrialWav(document.folder, id, trial, requireExtension(path, 'wav')),
  };
}
