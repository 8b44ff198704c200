import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname } from 'node:path';
import { browse } from '../../disk/browse';
import type { HandlersOf, Services } from '../services';
import { listTemplates } from '../session/templates';
import { APP_VERSION } from '../version';

export function appHandlers(services: Services): HandlersOf<'app' | 'job' | 'files' | 'host'> {
  const { paths, host, drafts, document, rigs, jobs, activeRun } = services;
  const startFolder = (): string => {
    const latestPath = document.info.path ?? document.info.recent[0];
    return latestPath ? dirname(latestPath) : homedir();
  };
  return {
    'app.start': async () => ({
      host: host.kind,
      version: APP_VERSION,
      templates: await listTemplates(paths.assets),
      recoverable: await drafts.listRecoverable(),
      document: document.whole,
      bench: rigs.state,
      live: activeRun.live,
      notices: services.takeNotices(),
    }),
    'job.cancel': ({ id }) => jobs.cancel(id),

    'files.browse': ({ folder }) =>
      folder ? browse(folder) : browse(startFolder()).catch(() => browse(homedir())),
    'files.exists': ({ path }) => existsSync(path),
    'host.chooseFile': (request) => host.chooseFile(request, startFolder()),
    'host.ask': (request) => host.ask(request),
    'host.openListener': () => host.openListener(),
    'host.quit': async () => {
      await document.close(true);
      host.quit();
    },
  };
}
