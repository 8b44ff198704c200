// Times each command at the stated limit of 20,000 stimuli, and at a million trials, beside a tenth of that.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listRuns } from '../../main/services/results/run-list';
import { SessionFolder } from '../../main/storage/session-folder';
import { cli, rigOf, ROOT, scratch, sessionOf, tone, writeJson } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { sessionWithRuns } from './large-sessions';
import { report } from './report';

const MOST_GROWTH = 12;
const PROGRAM = join(ROOT, 'main', 'setup', 'sweepbench.js');
const card = await new VirtualCard().plugIn();

async function secondsOf(work: () => Promise<unknown>) {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

async function command(...args: string[]) {
  const { code, stderr } = await cli(args, card.env);
  if (code !== 0) throw new Error(`${args[0]} failed: ${stderr}`);
}

/** Returns the seconds that each piece of work takes, for 2,000 stimuli and 100,000 trials times `scale`. */
async function timesAt(scale: number) {
  const folder = scratch();
  const [list, session] = ['list.csv', 's.sweepbench'].map((name) => join(folder, name));
  const rows = Array.from(
    { length: 2000 * scale },
    (_, i) => `s${i},schroeder,${50 + (i % 200)},1600,6400,60,50`,
  );
  writeFileSync(list, ['name,kind,rateHz,lowHz,highHz,levelDb,durationMs', ...rows].join('\n'));
  const rig = writeJson(folder, 'rig.json', rigOf({ bufferMs: 50 }));
  const study = await sessionWithRuns(2, 1000 * scale);
  const withExperiment = await sessionWithRuns(2000 * scale, 0);
  const pips = Array.from({ length: 1000 * scale }, (_, i) =>
    tone({ name: `t${i}`, frequencyHz: 500 + i / 2, durationMs: 10, rampMs: 2 }),
  );
  const experiments = [{ name: 'x', procedure: 'playlist', stimuli: pips.map(({ name }) => name), gapMs: 5 }];
  const playlist = writeJson(folder, 'playlist.sweepbench', sessionOf(pips, { experiments }));
  const works = {
    import: () => command('import', list, '--out', session),
    analyze: () => command('analyze', session, '--rig', rig),
    'export as CSV': () => command('export', session, '--out', join(folder, 'out.csv')),
    'export as xlsx': () => command('export', session, '--out', join(folder, 'out.xlsx')),
    render: () => command('render', session, '--rig', rig, '--out', join(folder, 'wav')),
    'play of one stimulus': () => command('play', session, '--rig', rig, '--stimulus', 's1'),
    run: () => command('run', withExperiment, '--experiment', 'x', '--participant', 'P', '--silent'),
    'run of a playlist of different stimuli': () =>
      command('run', playlist, '--experiment', 'x', '--participant', 'P', '--silent'),
    results: () => command('results', study, '--include-simulated'),
    'results --csv': () => command('results', study, '--include-simulated', '--csv'),
    // Its output is too long for one string, so it is not collected.
    'results --json': async () =>
      void execFileSync(process.execPath, [PROGRAM, 'results', study, '--json'], { stdio: 'ignore' }),
    'results --bids': () => command('results', study, '--include-simulated', '--bids', join(folder, 'bids')),
    'The window’s list of runs': () => listRuns(SessionFolder.beside(study)),
  };
  const times = new Map<string, number>();
  for (const [name, work] of Object.entries(works)) times.set(name, await secondsOf(work));
  return times;
}

try {
  const small = await timesAt(1);
  const large = await timesAt(10);
  for (const [name, smallS] of small) {
    const largeS = large.get(name)!;
    const detail = `${smallS.toFixed(2)} s, then ${largeS.toFixed(2)} s`;
    report(`${name}, for ten times the work`, largeS / smallS, '×', MOST_GROWTH, detail);
  }
} finally {
  await card.pullOut();
}
