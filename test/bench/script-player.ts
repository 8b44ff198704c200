import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { outcomeOf, rigOf, ROOT, scratch, sessionOf, startCli, writeJson } from '../support/project';
import type { VirtualCard } from '../support/virtual-card';

/** Lets Python play through a new Sweepbench. `onSound` gets the count so far, and that program's process id. Returns the time of each command. */
export async function playFromPython(
  card: VirtualCard,
  count: number,
  durationMs: number,
  pauseS: number,
  onSound?: (count: number, pid: number) => void,
) {
  const folder = scratch();
  const session = writeJson(folder, 's.sweepbench', sessionOf([]));
  const server = startCli(
    ['serve', session, '--scripts', '--rig', writeJson(folder, 'rig.json', rigOf())],
    card.env,
  );
  const [, address] = String(await once(server.stdout, 'data')).split('\n');
  const python = spawn('python3', [
    join(ROOT, 'test', 'bench', 'script-player.py'),
    address,
    ...[count, durationMs, pauseS].map(String),
  ]);
  let doneCount = 0;
  python.stdout.on('data', (text) =>
    onSound?.((doneCount += String(text).split('\n').length - 1), server.pid),
  );
  const { code, stdout, stderr } = await outcomeOf(python);
  server.kill();
  await once(server, 'exit');
  if (code !== 0) throw new Error(`The script failed: ${stderr}`);
  return [...stdout.matchAll(/^command (\S+)/gm)].map((match) => Number(match[1]));
}
