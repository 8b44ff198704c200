import { Refusal } from '../../../shared/util/refusal';
import { withCardWarnings } from '../run/card-warnings';
import type { HandlersOf, Services } from '../services';

export function runHandlers(services: Services): HandlersOf<'experiment' | 'run' | 'listener'> {
  const { document, player, rigs, jobs, activeRun, previewThread } = services;
  return {
    'experiment.check': async (request) => {
      const { rig } = rigs;
      const report = await previewThread.run('experiment.check', request);
      const { sampleRateHz } = request.design;
      return report && withCardWarnings(report, rig, (chosen) => player.sampleFormat(chosen, sampleRateHz));
    },

    'run.start': async (request) => {
      if (request.mode === 'real' && !document.info.path) {
        throw new Refusal('Save the session first: its results are kept beside it.');
      }
      const id = await jobs.run('Checking the experiment', (work) => activeRun.start(request, work));
      return { id };
    },
    'run.continue': async ({ id }) => {
      await jobs.run('Checking the experiment', (work) => activeRun.continue(id, work));
    },
    'run.control': ({ action }) => activeRun.command(action),

    'listener.view': () => activeRun.listenerView,
    'listener.press': (request) => activeRun.press(request),
    'listener.stop': () => activeRun.command('pause', 'The listener asked to stop.'),
  };
}
