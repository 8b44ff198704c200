import type { Command } from 'commander';
import open from 'open';
import { loadRig, loadSession } from '../../services/session/session-files';
import { startBrowserHost } from '../browser/server';
import { installPaths } from '../install-paths';
import { runElectron } from './electron-launcher';
import { numberIn } from './inputs';
import { printNote } from './output';
import { onInterrupt } from './signals';

interface ServeOptions {
  port?: number;
  scripts?: boolean;
  rig?: string;
}

async function serve(
  sessionPath: string | undefined,
  { port = 0, scripts, rig }: ServeOptions,
): Promise<string> {
  // A rig that cannot be read is refused before anything has been opened.
  await loadRig(rig);
  const host = await startBrowserHost(installPaths(), sessionPath, port);
  const { services } = host;
  if (rig !== undefined) await services.rigs.useFile(rig);
  if (scripts) await services.scripts.turnOn();
  console.log([host.url, services.scripts.address ?? []].flat().join('\n'));
  onInterrupt(() => {
    // Ctrl-C is the normal way to end a server, so it is no failure.
    void host.close().then(() => process.exit(0));
  });
  return host.url;
}

export function addOpenCommands(program: Command): void {
  program
    .argument('[session]', 'a session to open in the workstation')
    .action(async (sessionPath: string | undefined) => {
      if (sessionPath !== undefined) await loadSession(sessionPath);
      const reason = await runElectron(installPaths().home, sessionPath);
      if (reason === null) return;
      printNote(
        `Electron cannot be used here (${reason}), so Sweepbench opens in your browser. Ctrl-C ends it.`,
      );
      const url = await serve(sessionPath, {});
      if (process.env.BROWSER === 'none') return;
      // If no browser opens, the user can still go to the printed address.
      await open(url).then(
        (browser) => browser.on('error', () => undefined),
        () => undefined,
      );
    });

  program
    .command('serve')
    .description('run the workstation in a browser, and print its address')
    .argument('[session]')
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', numberIn(0, 65_535, true))
    .option('--scripts', 'let scripts play, and print their address on the second line')
    .option('--rig <rig>', 'a rig file to use, in place of the one that was chosen last')
    .action(async (sessionPath: string | undefined, options: ServeOptions) => {
      await serve(sessionPath, options);
    });
}
