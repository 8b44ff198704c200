import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll } from 'vitest';
import { connect } from './api-client';
import { writeJson } from './project';
import { awkwardFolder, WindowsPc } from './windows-pc';
import { windowsPath } from './wine';

/** Gives a suite one Windows PC, and ends the programs that each test leaves running on it. */
export function onWindows() {
  const windows = {
    pc: undefined as unknown as WindowsPc,
    /** Starts the browser host, with this rig chosen, and connects to it. */
    async serve(rig: object | null, env: object, args: string[] = []) {
      const home = awkwardFolder();
      if (rig) {
        mkdirSync(join(home, 'rigs'));
        writeJson(join(home, 'rigs'), 'Booth.json', rig);
        writeJson(home, 'settings.json', { rigId: 'Booth.json', silent: false });
      }
      const server = windows.pc.sweepbench(['serve', ...args], {
        ...env,
        SWEEPBENCH_HOME: windowsPath(home),
      });
      const client = await connect(await server.url());
      return { ...client, home, startup: await client.call('app.start') };
    },
  };
  beforeAll(() => void (windows.pc = new WindowsPc()), 300_000);
  afterEach(() => windows.pc.endNodePrograms());
  afterAll(() => windows.pc.shutDown());
  return windows;
}
