import { Refusal } from '../../../shared/util/refusal';
import type { HandlersOf, Services } from '../services';
import { reportPageError } from './app-handlers';

export function runHandlers(services: Services): HandlersOf<'run' | 'listener' | 'scripts'> {
  const { document, jobs, activeRun } = services;
  return {
    'run.start': async (request) => {
      if (request.mode === 'real' && !document.info.path) {
        throw new Refusal('Save the session first: its results are kept beside it.');
      }
      const setup = { ...request, sources: request.sources ?? document.whole.session };
      const id = await jobs.run('Checking the experiment', (work) => activeRun.start(setup, work));
      return { id };
    },
    'run.continue': async (request) => {
      await jobs.run('Checking the experiment', (work) => activeRun.continue(request, work));
    },
    'run.control': (request) => activeRun.control(request),

    'run.score': (request) => activeRun.score(request),
    'scripts.allow': ({ isOn }) => (isOn ? services.scripts.turnOn() : services.scripts.turnOff()),
    'listener.view': () => activeRun.listenerView,
    'listener.press': (request) => activeRun.press(request),
    'listener.sendForm': (request) => activeRun.sendForm(request),
    'listener.stop': () => activeRun.command('pause', 'The listener asked to stop.'),
    'listener.pageError': (error) => reportPageError(services, 'listener', error),
  };
}
