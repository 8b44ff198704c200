import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { subjectLabels, taskLabels } from '../../main/formats/bids/labels';
import { writeBids } from '../../main/formats/bids/write-bids';
import { readRuns } from '../../main/services/results/stored-runs';
import { SessionFolder } from '../../main/storage/session-folder';
import { bidsErrors } from '../support/bids-validator';
import { copyOfCases } from '../support/cases';
import { cli, readJson, sessionOf, WORKED, writeJson } from '../support/project';

function study(name: string) {
  const cases = copyOfCases();
  const data = cases.at('data');
  const names = () =>
    (readdirSync(data, { recursive: true }) as string[])
      .filter((path) => statSync(join(data, path)).isFile())
      .sort();
  return {
    ...cases,
    data,
    names,
    text: (path: string) => readFileSync(join(data, path), 'utf8'),
    contents: () =>
      Object.fromEntries(names().map((path) => [path, readFileSync(join(data, path), 'latin1')])),
    run: (experiment: string, participant: string, answers = '11011011', session = name) =>
      cases.run(session, experiment, '--participant', participant, '--answers', answers, '--json'),
    bids: (session = name) =>
      cli(['results', cases.at(`${session}.sweepbench`), '--bids', data, '--include-simulated']),
  };
}

describe('an export into an existing data set', { tags: 'long' }, () => {
  it('keeps every row, column and key, and gives another person another label', async () => {
    const { at, data, run, bids, text, contents } = study('bids-overwrite');
    mkdirSync(data);
    copyFileSync(at('bids-overwrite.tsv'), join(data, 'participants.tsv'));
    copyFileSync(at('bids-overwrite.json'), join(data, 'dataset_description.json'));
    writeJson(data, 'participants.json', { age: { Units: 'years' } });
    await run('quiet', 'P-1');
    expect((await bids()).code).toBe(0);
    expect(text('dataset_description.json')).toBe(readFileSync(at('bids-overwrite.json'), 'utf8'));
    expect(Object.keys(readJson(join(data, 'participants.json')))).toEqual(['age', 'sweepbench_id']);
    const first = contents();

    await run('quiet', 'P_1', '11011011', 'bids-subject');
    await run('quiet', 'sub-07', '11011011', 'bids-subject');
    expect((await bids('bids-subject')).code).toBe(0);
    expect(text('participants.tsv').split('\n')).toEqual([
      'participant_id\tage\tgroup\tsweepbench_id',
      'sub-07\t31\tcontrol\tsub-07',
      'sub-08\t64\tpatient\tn/a',
      'sub-P1\tn/a\tn/a\tP-1',
      'sub-P1x2\tn/a\tn/a\tP_1',
      '',
    ]);
    const second = contents();
    expect(second).toMatchObject({ ...first, 'participants.tsv': expect.anything() });
    expect([(await bids()).code, contents()]).toEqual([0, second]);
  });

  it('can be cancelled before any file, and the next export completes it', async () => {
    const { at, data, run, bids, names, contents } = study('bids-subject');
    for (const participant of ['P-1', 'P_1', 'P-1']) await run('quiet', participant);
    await bids();
    const whole = contents();
    const { runs } = await readRuns(SessionFolder.beside(at('bids-subject.sweepbench')));
    const about = { title: 'bids-subject', experiments: [{ name: 'quiet' }], participants: [] };
    expect(names()).toHaveLength(10);
    for (let fileCount = 0; fileCount < 10; fileCount++) {
      rmSync(data, { recursive: true });
      mkdirSync(data);
      const throwIfAborted = () => {
        if (names().length === fileCount) throw new Error('Cancelled.');
      };
      await expect(writeBids(data, about, runs, { signal: { throwIfAborted } })).rejects.toThrow(
        'Cancelled.',
      );
      expect(names()).toHaveLength(fileCount);
      if (fileCount >= 4) expect(names()).toContain('participants.tsv');
      await writeBids(data, about, runs);
      expect(contents()).toEqual(whole);
    }
  });

  it('numbers another session’s run of the same person after those that are there', async () => {
    const { run, bids, names } = study('bids-overwrite');
    for (const session of ['bids-overwrite', 'bids-subject']) {
      await run('quiet', 'sub-01', '11011011', session);
      await bids(session);
    }
    expect(names().filter((path) => path.endsWith('_beh.tsv'))).toEqual(
      [1, 2].map((n) => join('sub-01', 'beh', `sub-01_task-quiet_run-${n}_beh.tsv`)),
    );
  });

  it('adds the trials of a resumed run, and refuses to replace a table that was edited', async () => {
    const { at, data, run, bids, text, contents } = study('bids-subject');
    const { id } = JSON.parse((await run('quiet', 'P1', '110')).stdout);
    await bids();
    await cli(['run', at('bids-subject.sweepbench'), '--resume', id, '--answers', '11']);
    await bids();
    const path = 'sub-P1/beh/sub-P1_task-quiet_run-1_beh.tsv';
    expect(text(path).trim().split('\n')).toHaveLength(6);

    writeFileSync(join(data, path), text(path).replace('\ttrue\t', '\tfalse\t'));
    await run('quiet', 'P2');
    const before = contents();
    expect(await bids()).toMatchObject({ code: 1, stderr: expect.stringContaining('would be replaced') });
    expect(contents()).toEqual(before);
  });

  it('keeps the bytes of a table from Excel, and refuses one that it cannot extend', async () => {
    const { data, run, bids, contents } = study('bids-subject');
    mkdirSync(data);
    await run('quiet', 'P1');
    writeFileSync(join(data, 'participants.tsv'), 'participant_id,age\nsub-07,31\n');
    expect(await bids()).toMatchObject({ code: 1, stderr: expect.stringContaining('existing data set') });
    writeFileSync(
      join(data, 'participants.tsv'),
      Buffer.from('participant_id\ttown\r\nsub-07\tZürich', 'latin1'),
    );
    await bids();
    expect(contents()['participants.tsv']).toBe(
      'participant_id\ttown\tsweepbench_id\r\nsub-07\tZürich\tn/a\r\nsub-P1\tn/a\tP1\r\n',
    );
  });
});

describe('labels', { tags: 'long' }, () => {
  it('spell out the sign of an experiment, whatever else was run', async () => {
    const { run, bids, names } = study('bids-plus');
    const tasks = () => names().flatMap((path) => /task-(\w+)_run-1_beh.tsv/.exec(path)?.[1] ?? []);
    await run('Schroeder-', 'P1');
    await bids();
    expect(tasks()).toEqual(['Schroederminus']);
    await run('Schroeder+', 'P1');
    await bids();
    expect(tasks()).toEqual(['Schroederminus', 'Schroederplus']);
  });

  it('differ for all experiments, and do not depend on their order', () => {
    const names = [
      'C=-1',
      'C=1',
      'C=+1',
      'C = −0.5',
      'on-frequency',
      'a - b',
      'ab',
      'Quiet',
      'quiet',
      'тишина',
      'шум',
    ];
    const experiments = names.map((name) => ({ name }));
    const labels = taskLabels(experiments, new Map());
    expect(names.slice(0, 5).map((name) => labels.get(name))).toEqual([
      'Cminus1',
      'C1',
      'Cplus1',
      'Cminus0p5',
      'onfrequency',
    ]);
    expect(new Set([...labels.values()].map((label) => label.toLowerCase())).size).toBe(names.length);
    expect(taskLabels(experiments.toReversed(), new Map())).toEqual(labels);
  });

  it('never join two participants', () => {
    const labels = subjectLabels(['p1', 'P-7', '01', 'sub-01'], new Map([['P 1', 'P1']]), ['P1', 'P7']);
    expect(Object.fromEntries(labels)).toEqual({
      'P 1': 'P1',
      p1: 'p1x2',
      'P-7': 'P7x2',
      '01': '01',
      'sub-01': '01x2',
    });
  });
});

it(
  'passes the BIDS validator for every procedure',
  { tags: 'long' },
  async () => {
    const { folder, data, at, bids } = study('all');
    const { staircase, ...choice } = WORKED.experiment;
    const experiments = [
      { ...choice, staircase, instructions: 'Listen.', roveDb: 2 },
      { ...choice, name: 'constant', procedure: 'constant', values: [40, 60], trialsPerValue: 3 },
      { name: 'list', procedure: 'playlist', stimuli: ['tone'], repeats: 3, instructions: 'Relax.' },
    ];
    writeJson(
      folder,
      'all.sweepbench',
      sessionOf([{ ...WORKED.stimuli[0], labels: { block: 'A' } }], { experiments }),
    );
    for (const { name } of experiments) {
      await cli([
        'run',
        at('all.sweepbench'),
        '--experiment',
        name,
        '--participant',
        'Zoë 1',
        '--silent',
        '--seed',
        '1',
      ]);
    }
    await bids();
    expect(readdirSync(join(data, 'sub-Zoe1', 'beh'))).toHaveLength(6);
    expect(bidsErrors(data)).toEqual([]);

    const events = join(data, 'sub-Zoe1', 'beh', 'sub-Zoe1_task-list_run-1_events.json');
    writeFileSync(events, JSON.stringify({ TaskName: 'list', ...readJson(events) }));
    expect(bidsErrors(data).join()).toContain('TaskName');
    await bids();
    expect(bidsErrors(data)).toEqual([]);
  },
  180_000,
);
