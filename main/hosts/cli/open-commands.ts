import type { Command } from 'commander';
import open from 'open';
import { loadSession } from '../../services/session/session-files';
import { startBrowserHost } from '../browser/server';
import { installPaths } from '../install-paths';
import { runElectron } from './electron-launcher';
import { numberIn } from './inputs';
import { printNote } from './output';
import { onInterrupt } from './signals';

async function serve(sessionPath: string | undefined, port: number): Promise<string> {
  const host = await startBrowserHost(installPaths(), sessionPath, port);
  console.log(host.url);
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
      const url = await serve(sessionPath, 0);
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
    .action(async (sessionPath: string | undefined, { port = 0 }: { port?: number }) => {
      await serve(sessionPath, port);
    });
}
