import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname } from 'node:path';
import type { Request } from '../../../shared/api/contract';
import type { Role } from '../../../shared/api/wire';
import { browse } from '../../disk/browse';
import { logError, logPath } from '../../disk/error-log';
import { diagnostics } from '../diagnostics';
import type { HandlersOf, Services } from '../services';
import { listTemplates } from '../session/templates';
import { APP_VERSION } from '../version';

/** Logs an error of a page, and tells the user if it may have left the page unusable. */
export function reportPageError(services: Services, role: Role, error: Request<'app.pageError'>): void {
  const { paths, host, activeRun } = services;
  logError(paths.home, `The ${role}’s page`, error);
  if (!error.breaksPage) return;
  if (host.pageFailed) return host.pageFailed(role, error.message);
  activeRun.command('pause', `The ${role}’s window had an error.`);
  const message = `The ${role}’s window had an error (${error.message}). If it no longer works, reload it. The log is ${logPath(paths.home)}.`;
  services.notify({ tone: 'error', problem: { message } });
}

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
      visit: activeRun.liveVisit,
      scriptAddress: services.scripts.address,
      notices: services.takeNotices(),
    }),
    'app.ready': () => host.pageIsReady?.(),
    'app.pageError': (error) => reportPageError(services, 'experimenter', error),
    'app.diagnostics': () => diagnostics(services),
    'job.cancel': ({ id }) => jobs.cancel(id),

    'files.browse': ({ folder }) =>
      folder ? browse(folder) : browse(startFolder()).catch(() => browse(homedir())),
    'files.exists': ({ path }) => existsSync(path),
    'host.chooseFile': (request) => host.chooseFile(request, startFolder()),
    'host.ask': (request) => host.ask(request),
    'host.openListener': () => host.openListener(),
    'host.hasListener': () => services.hasListenerWindow(),
    'host.desktop': () => host.desktop?.() ?? null,
    'host.quit': async () => {
      // A draft that cannot be deleted is offered again at the next start, which is no reason to stay open.
      await document.close(true).catch((error: unknown) => logError(paths.home, 'Quitting', error));
      host.quit();
    },
  };
}
