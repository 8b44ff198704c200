import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { hasExtension } from '../../../shared/api/exports';
import { SESSION_EXTENSION } from '../../../shared/model/session';
import { messageOf } from '../../../shared/util/refusal';
import { logError, logPath } from '../../services/diagnostics';
import type { InstallPaths } from '../../services/environment';
import { ElectronHost } from './host';
import { logAdvice } from './page-failures';
import { SCHEME, type ElectronApi } from './windows';

type MainProcess = Pick<NodeJS.Process, 'argv' | 'platform' | 'on'>;

const handOverSchema = z.object({ sessionPath: z.string() });

/** Chromium adds and reorders switches, so a session is known by its extension or by --session=. */
function sessionIn(argv: string[]): string | undefined {
  const flagged = argv.find((word) => word.startsWith('--session='))?.slice('--session='.length);
  const path =
    flagged ?? argv.slice(1).find((word) => !word.startsWith('-') && hasExtension(word, [SESSION_EXTENSION]));
  if (!path) return undefined;
  // A Linux desktop may pass a file as an address.
  return path.startsWith('file://') ? fileURLToPath(path) : resolve(path);
}

/** Stops the sound at an error that nothing has caught, logs it, and tells the user once. */
function reportUncaughtErrors(
  { dialog }: ElectronApi,
  host: ElectronHost,
  home: string,
  main: MainProcess,
): void {
  const reported = new Set<string>();
  const report = (error: unknown): void => {
    logError(home, 'The main process', error);
    host.workstation.stopAllSound('Sweepbench had an error.');
    const message = messageOf(error);
    if (reported.has(message)) return;
    reported.add(message);
    const detail = `${message}\n\nThe sound was stopped. Save your work, and start Sweepbench again.\n\n${logAdvice(home)}`;
    const options = { type: 'error', message: 'Sweepbench had an error.', detail } as const;
    // The process must still stop the sound. An error box would block it on Windows, and one with no parent on macOS.
    const parent = host.experimenterWindow;
    if (parent) void dialog.showMessageBox(parent, options);
    else void dialog.showMessageBox(options);
  };
  main.on('uncaughtException', report);
  main.on('unhandledRejection', report);
}

async function start(electron: ElectronApi, paths: InstallPaths, main: MainProcess): Promise<void> {
  const { app, protocol, dialog } = electron;
  // Everything up to the first await must happen before `ready`.
  const profile = resolve(paths.home, 'chromium');
  mkdirSync(profile, { recursive: true });
  app.setPath('userData', profile);
  const sessionPath = sessionIn(main.argv);
  if (!app.requestSingleInstanceLock({ sessionPath: sessionPath ?? '' })) return app.quit();
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  const host = new ElectronHost(electron, paths, main.platform);
  app.on('second-instance', (_event, _argv, _folder, data) =>
    host.openFromDesktop(handOverSchema.safeParse(data).data?.sessionPath || undefined),
  );
  app.on('open-file', (event, path) => {
    event.preventDefault();
    host.openFromDesktop(path);
  });
  // The default would quit before the audio process and a run's journal are closed.
  app.on('window-all-closed', () => undefined);

  await app.whenReady();
  reportUncaughtErrors(electron, host, paths.home, main);
  await host.workstation.open(host.takeWaitingSession() ?? sessionPath).catch(async (error: unknown) => {
    dialog.showErrorBox('The session cannot be opened', messageOf(error));
    await host.workstation.open();
  });
  host.start();
}

/** Starts the app, or hands the session to one that is running. It shows an error box if it cannot start. */
export async function startElectronHost(
  electron: ElectronApi,
  paths: InstallPaths,
  main: MainProcess,
): Promise<void> {
  try {
    await start(electron, paths, main);
  } catch (error) {
    logError(paths.home, 'Starting', error);
    // On Linux, an error box shows only once Electron is ready.
    await electron.app.whenReady();
    electron.dialog.showErrorBox(
      'Sweepbench cannot start',
      `${messageOf(error)}\n\nThe log is ${logPath(paths.home)}`,
    );
    electron.app.exit(1);
  }
}
