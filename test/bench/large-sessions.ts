import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, complex, scratch, WORKED, writeJson } from '../support/project';
import { parsedSession } from '../support/sounds';

/** Writes a session with copies of one real run of 100 trials. Its first stimulus lasts ten minutes. */
export async function sessionWithRuns(stimulusCount: number, runCount: number) {
  const stimuli = Array.from({ length: stimulusCount }, (_, i) =>
    complex({ name: `s${i}`, rateHz: 20.01 + i / 10, durationMs: i ? 500 : 600_000 }),
  );
  const experiment = {
    name: 'x',
    procedure: 'staircase',
    target: 's1',
    vary: { stimulus: 's1', field: 'levelDb' },
    staircase: { ...WORKED.experiment.staircase, reversals: [2], trials: 100 },
  };
  const path = writeJson(
    scratch(),
    'large.sweepbench',
    parsedSession(stimuli, { sampleRateHz: 96_000, experiments: [experiment] }),
  );
  await cli(['run', path, '--experiment', 'x', '--participant', 'P', '--silent', '--seed', '1']);
  const runs = join(`${path}-data`, 'runs');
  const journal = readFileSync(join(runs, readdirSync(runs)[0]), 'utf8');
  rmSync(runs, { recursive: true });
  mkdirSync(runs);
  // Files with one id in their headers would count as one run.
  for (let i = 0; i < runCount; i++) {
    writeFileSync(join(runs, `${i}.jsonl`), journal.replace(/"id":"[^"]+"/, `"id":"${i}"`));
  }
  return path;
}
