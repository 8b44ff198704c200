/** @module-tag long */
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { wholeScriptTrials } from '../../main/experiment/scripts/script-trials';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import { readRun, readRuns } from '../../main/services/results/stored-runs';
import { resumeRehearsal } from '../../main/services/run/rehearsal';
import { loadSession } from '../../main/services/session/session-files';
import { trialsOf } from '../../shared/model/run';
import { FIXTURES, scratch } from '../support/project';

it('rebuilds the frozen run of a script, and reads its answers and values', async () => {
  const { folder } = await loadSession(join(FIXTURES, 'v3-script', 'study.sweepbench'));
  const [id] = await folder.runIds();
  expect(await verifyRun(folder, id)).toMatchObject({ checked: 4, differing: [] });
  const trials = wholeScriptTrials((await readRun(folder, id)).run);
  expect(trials.map(({ response, values, durationS }) => [response, values, durationS])).toEqual([
    [1, {}, 0],
    [2, { level: 45, note: 'soft' }, 0.1],
    [null, {}, 0.07],
    [null, {}, 0.02],
  ]);
});

it.each([
  ['v2-paradigms', 8],
  ['v2-short-sounds', 2],
  ['v3', 2],
  ['v3-components', 2],
  ['v3-processing', 2],
  ['v3-speech', 3],
])('rebuilds each frozen run of %s, and goes on from its middle as it did then', async (fixture, count) => {
  const copy = scratch();
  cpSync(join(FIXTURES, fixture), copy, { recursive: true });
  const loaded = await loadSession(join(copy, 'study.sweepbench'));
  const { runs, problems } = await readRuns(loaded.folder);
  expect([runs.length, loaded.session.experiments.length, problems]).toEqual([count, count, []]);
  const essence = (run) =>
    trialsOf(run).map(({ hash, value, answer, variables, stimulus, items, score }) => [
      hash,
      value,
      answer,
      variables,
      stimulus,
      items,
      items && score,
    ]);

  for (const { run, summary } of runs) {
    expect((await verifyRun(loaded.folder, summary.id)).differing).toEqual([]);
    const path = loaded.folder.journalPath(summary.id);
    const headerAndThreeTrials = readFileSync(path, 'utf8').split('\n').slice(0, 4);
    writeFileSync(path, `${headerAndThreeTrials.join('\n')}\n`);
    const runner = await resumeRehearsal(
      loaded,
      { id: summary.id },
      {
        rig: null,
        player: { stop: () => undefined },
      },
    );
    await runner.perform();
    expect(essence(runner.run)).toEqual(essence(run));
  }
});
