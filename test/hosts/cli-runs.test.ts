/** @module-tag long */
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import {
  BIN,
  cli,
  outcomeOf,
  readJson,
  rigOf,
  scratch,
  sessionOf,
  startCli,
  template,
  tone,
  until,
  WORKED,
  writeJson,
} from '../support/project';

function study(experiment: object = {}, stimuli: object[] = WORKED.stimuli) {
  const folder = scratch();
  const session = writeJson(
    folder,
    's.sweepbench',
    sessionOf(stimuli, { experiments: [{ ...WORKED.experiment, ...experiment }] }),
  );
  const runs = join(`${session}-data`, 'runs');
  return {
    folder,
    session,
    args: (...more: string[]) => [
      'run',
      session,
      '--experiment',
      'worked',
      '--participant',
      'P1',
      '--silent',
      ...more,
    ],
    results: async () => JSON.parse((await cli(['results', session, '--json'])).stdout).runs,
    journal: () =>
      existsSync(runs)
        ? readdirSync(runs)
            .filter((name) => name.endsWith('.jsonl'))
            .map((name) => join(runs, name))[0]
        : undefined,
  };
}

const table = (text: string) => Papa.parse<Record<string, string>>(text.trim(), { header: true }).data;
const essence = ({ value, target, correct, hash, roveDb, track }: Record<string, unknown>) => ({
  value,
  target,
  correct,
  hash,
  roveDb,
  track,
});

describe('run and results', () => {
  it('follows the worked track to a threshold of 59', async () => {
    const { args, results } = study();
    expect((await cli(args('--answers', WORKED.answers))).code).toBe(0);
    const trials = WORKED.values.map((value, i) => ({ value, correct: WORKED.answers[i] === '1' }));
    expect(await results()).toMatchObject([
      { experiment: 'worked', participant: 'P1', simulated: true, status: 'finished', threshold: 59, trials },
    ]);
  });

  it('leaves a run interrupted where the answers run out, and aborted where it keeps pushing', async () => {
    const { args, results } = study();
    expect([
      (await cli(args('--answers', '111'))).code,
      (await cli(args('--answers', '0'.repeat(20)))).code,
    ]).toEqual([0, 0]);
    expect(await results()).toMatchObject([
      { status: 'interrupted', threshold: null, trialCount: 3 },
      { status: 'aborted', threshold: null, reason: expect.stringMatching(/upper limit/) },
    ]);
  });

  it('refuses a track whose maximum passes the ceiling, and stores nothing', async () => {
    const { args, folder, journal } = study();
    const outcome = await cli(args('--rig', writeJson(folder, 'rig.json', rigOf({ ceilingDbSpl: 80 }))));
    expect([outcome.code, outcome.stderr, journal()]).toEqual([
      1,
      expect.stringMatching(/levelDb = 85.*ceiling of 80/),
      undefined,
    ]);
  });

  it('aborts a track that would pass the ceiling between its checked extremes', async () => {
    // Two tones add in phase only at 0°, which lies between the limits and off the start.
    const pair = { name: 'pair', kind: 'mix', parts: [{ stimulus: 'tone' }, { stimulus: 'tone' }] };
    const staircase = { start: 90, down: 1, steps: [90], reversals: [2], min: -90, max: 180 };
    const { args, folder, results } = study(
      { target: 'pair', vary: { stimulus: 'pair', field: 'parts.2.phaseDeg' }, staircase },
      [tone({ levelDb: 85 }), pair],
    );
    await cli(args('--answers', '111', '--rig', writeJson(folder, 'rig.json', rigOf())));
    expect(await results()).toMatchObject([
      {
        status: 'aborted',
        threshold: null,
        trialCount: 1,
        reason: expect.stringMatching(/trial at 0 was refused.*ceiling/),
      },
    ]);
  });

  it('changes no past run when a stimulus is edited, and notices a changed journal', async () => {
    const { args, session, journal } = study();
    await cli(args('--answers', WORKED.answers));
    writeFileSync(session, JSON.stringify(sessionOf([tone({ frequencyHz: 2000 })])));
    expect(await cli(['results', session, '--verify'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/12 rebuilt, all match/),
    });
    writeFileSync(journal()!, readFileSync(journal()!, 'utf8').replace('"value":54', '"value":55'));
    expect(await cli(['results', session, '--verify'])).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/these differ: 5\n/),
    });
  });

  it('exports tidy CSV, with simulated runs only when asked, labels, and names that stay text', async () => {
    const { args, session } = study({}, [{ ...WORKED.stimuli[0], labels: { group: '@home' } }]);
    await cli([...args('--answers', WORKED.answers), '--participant', '=1+1']);
    expect(table((await cli(['results', session, '--csv'])).stdout)).toEqual([]);
    const rows = table((await cli(['results', session, '--csv', '--include-simulated'])).stdout);
    expect([rows.length, rows[4]]).toMatchObject([
      12,
      { participant: "'=1+1", trial: '5', value: '54', correct: 'false', label_group: "'@home" },
    ]);
    expect(table((await cli(['results', session, '--per-run', '--include-simulated'])).stdout)).toMatchObject(
      [{ threshold: '59', unit: 'dB SPL' }],
    );
  });

  it('exports BIDS: _beh for choices, _events for playlists, and a label of its own for each participant', async () => {
    const { args, session, folder } = study();
    const list = { name: 'my list', procedure: 'playlist', stimuli: ['tone'], repeats: 3, gapMs: 40 };
    writeJson(folder, 's.sweepbench', sessionOf(WORKED.stimuli, { experiments: [WORKED.experiment, list] }));
    await cli(args('--answers', WORKED.answers));
    await cli([...args(), '--experiment', 'my list', '--participant', 'P-1']);
    await cli(['results', session, '--bids', join(folder, 'bids'), '--include-simulated']);
    const file = (path: string) => readFileSync(join(folder, 'bids', path), 'utf8');
    expect(table(file('participants.tsv')).map((row) => row.participant_id)).toEqual(['sub-P1', 'sub-P1x2']);
    expect(table(file('sub-P1/beh/sub-P1_task-worked_run-1_beh.tsv'))[4]).toMatchObject({
      value: '54',
      response_time: 'n/a',
    });
    expect(JSON.parse(file('sub-P1/beh/sub-P1_task-worked_run-1_beh.json'))).toMatchObject({
      TaskName: 'worked',
      value: { Units: 'dB SPL' },
    });
    expect(file('sub-P1x2/beh/sub-P1x2_task-mylist_run-1_events.tsv')).toMatch(
      /^onset\tduration\ttrial_type.*\n0\t0.06\ttone.*\n0.1\t0.06\t.*\n0.2\t/,
    );
    expect(JSON.parse(file('dataset_description.json')).BIDSVersion).toMatch(/^1\./);
  });
});

describe('a run that is cut off', () => {
  const LONG = {
    roveDb: 4,
    interleave: true,
    conditions: [{ name: 'a' }, { name: 'b' }],
    staircase: { ...WORKED.experiment.staircase, reversals: [2, 300], maxTrials: 5000, maxPushes: 99 },
  };

  it(
    'survives a dozen kills and torn lines, and ends as the run that was never cut off',
    { tags: 'long' },
    async () => {
      const whole = study(LONG);
      await cli(whole.args('--seed', '5'));
      const cut = study(LONG);
      const bytes = () => (cut.journal() ? statSync(cut.journal()!).size : 0);
      let [args, answered] = [cut.args('--seed', '5'), 0];
      for (let kill = 0; kill < 12; kill++) {
        const [child, before] = [startCli(args), bytes()];
        const outcome = outcomeOf(child);
        await until(() => bytes() > before + 500 * kill, 'more trials');
        const onDisk = readFileSync(cut.journal()!, 'utf8').split('\n').length - 2;
        child.kill('SIGKILL');
        await outcome;
        if (kill % 3 === 1) appendFileSync(cut.journal()!, kill % 2 ? '{"type":"trial","ind' : '\0\0\0\0');
        const [run] = await cut.results();
        expect(run).toMatchObject({ status: 'interrupted', threshold: null });
        expect(run.trials.length).toBeGreaterThanOrEqual(Math.max(answered, onDisk));
        [args, answered] = [['run', cut.session, '--resume', run.id], run.trials.length];
      }
      expect((await cli(args)).code).toBe(0);
      const [[resumed], [uncut]] = [await cut.results(), await whole.results()];
      expect(resumed.trials.map(essence)).toEqual(uncut.trials.map(essence));
      expect([resumed.status, resumed.conditions]).toEqual(['finished', uncut.conditions]);
    },
  );

  it.skipIf(process.platform === 'win32')(
    'stops when the disk takes no more, and keeps what was written',
    async () => {
      const { args, results } = study(LONG);
      const { status, stderr } = spawnSync(
        'sh',
        ['-c', 'ulimit -f 20; exec "$@"', 'sh', process.execPath, BIN, ...args()],
        { encoding: 'utf8' },
      );
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^Cannot write/)]);
      const [run] = await results();
      expect([run.status, run.trials.length > 20]).toEqual(['interrupted', true]);
    },
  );

  it('names a damaged line in the middle, and still lists the other runs', async () => {
    const { args, session, journal } = study();
    for (const answers of ['11', '111']) await cli(args('--answers', answers));
    writeFileSync(journal()!, readFileSync(journal()!, 'utf8').replace('{"type"', 'oops'));
    const { code, stdout, stderr } = await cli(['results', session, '--json']);
    expect([code, JSON.parse(stdout).runs.length, stderr]).toEqual([
      1,
      1,
      expect.stringMatching(/line 2 is damaged/),
    ]);
  });
});

// test/experiment/template-runs.test.ts runs every template, in a shorter form and without the command line.
describe.each(['paper-figure', 'edge-tones', 'masking-by-curvature', 'frequency-discrimination'])(
  'the template %s',
  (id) => {
    const content = readJson(template(id));
    it.each(content.experiments as { name: string }[])(
      'runs $name to its end under the default ceilings',
      { tags: 'long' },
      async ({ name }) => {
        const folder = scratch();
        const rig = writeJson(
          folder,
          'rig.json',
          rigOf({ left: { channel: 1, fullScaleDbSpl: 110 }, right: { channel: 2, fullScaleDbSpl: 110 } }),
        );
        const args = [
          'run',
          writeJson(folder, 's.sweepbench', content),
          '--experiment',
          name,
          '--participant',
          'x',
          '--silent',
          '--rig',
          rig,
          '--seed',
          '1',
          '--json',
        ];
        const run = JSON.parse((await cli(args)).stdout);
        expect(run.status).toBe('finished');
        if (run.procedure === 'staircase')
          for (const { threshold } of run.conditions) expect(threshold).toEqual(expect.any(Number));
      },
    );
  },
);
