// Each of these searches the folders for the text that must not be in them.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { listRuns } from '../../main/services/results/run-list';
import { SessionFolder } from '../../main/storage/session-folder';
import { cli, scratch, template, writeJson } from '../support/project';
import {
  ANSWERS,
  EMAIL,
  filesHolding,
  INTAKE,
  savedStudy,
  studySession,
  TWO_VISITS,
} from '../support/studies';
import { closedAfterEach } from '../support/workstations';

const start = closedAfterEach();

function unpacked(zipPath: string) {
  const folder = scratch();
  const files = unzipSync(readFileSync(zipPath));
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return { folder, names: Object.keys(files) };
}

describe('a private answer', { tags: 'long' }, () => {
  const withEmail = (email: object | null) =>
    studySession({
      ...TWO_VISITS,
      forms: [{ ...INTAKE, fields: [...INTAKE.fields.slice(0, -1), ...(email ? [email] : [])] }],
    });

  it.each([
    ['is private', { name: 'email', type: 'text', private: true }],
    ['is no longer private', { name: 'email', type: 'text' }],
    ['is deleted', null],
  ])('is in no export, pack or message if its field %s', async (_, email) => {
    const lab = await savedStudy();
    await lab.visit('Zoë');
    writeJson(dirname(lab.path), 's.sweepbench', withEmail(email));
    const out = scratch();
    const results = (...args: string[]) => ['results', lab.path, '--include-simulated', ...args];
    for (const args of [
      results('--tables', join(out, 'tables')),
      results('--bids', join(out, 'bids')),
      results('--json'),
      results('--csv'),
      ['pack', lab.path, '--out', join(out, 'pack.zip')],
    ]) {
      const { code, stdout, stderr } = await cli(args, { SWEEPBENCH_HOME: out });
      expect([code, (stdout + stderr).includes(EMAIL)]).toEqual([0, false]);
    }
    expect(filesHolding(out, EMAIL)).toEqual([]);
    expect(filesHolding(out, 'Zoë').length).toBeGreaterThan(5);
    expect(filesHolding(dirname(lab.path), EMAIL)).toEqual([expect.stringContaining('participants')]);
  });

  it('leaves a BIDS data set at the next export, if its field was made private later', async () => {
    const lab = await savedStudy(withEmail({ name: 'email', type: 'text' }).study);
    await lab.visit('Zoë');
    const out = scratch();
    const toBids = () => cli(['results', lab.path, '--include-simulated', '--bids', out]);
    await toBids();
    expect(filesHolding(out, EMAIL)).toEqual([join(out, 'participants.tsv')]);
    writeJson(dirname(lab.path), 's.sweepbench', studySession());
    await toBids();
    expect(filesHolding(out, EMAIL)).toEqual([]);
  });

  it('is not repeated by a refusal', async () => {
    const lab = await savedStudy();
    for (const pair of [EMAIL, `age=${EMAIL}`, `email=${EMAIL.repeat(100)}`]) {
      const { code, stderr } = await cli([
        'study',
        lab.path,
        '--participant',
        'A',
        '--silent',
        '--field',
        'consent=yes',
        '--field',
        pair,
      ]);
      expect([code, stderr.includes('secret')]).toEqual([1, false]);
    }
  });
});

describe('a pack', { tags: 'long' }, () => {
  it('lets a participant go on elsewhere', async () => {
    const lab = await savedStudy();
    await lab.visit('A');
    const zip = join(scratch(), 'p.zip');
    await cli(['pack', lab.path, '--out', zip]);
    const { stdout } = await cli([
      'study',
      join(unpacked(zip).folder, 's.sweepbench'),
      '--participant',
      'A',
      '--silent',
      '--json',
    ]);
    expect(JSON.parse(stdout)).toMatchObject({
      visit: 'retest',
      status: 'finished',
      runs: [{ experiment: 'x' }],
    });
  });

  it('of the design alone has its sounds, and nobody', async () => {
    const folder = scratch();
    const path = join(folder, 's.sweepbench');
    copyFileSync(template('spatial-release'), path);
    copyFileSync(join(dirname(template('any')), 'sphere.sofa'), join(folder, 'sphere.sofa'));
    const lab = await savedStudy();
    await lab.visit('Zoë');
    await lab.place.folder.participants.copyTo(SessionFolder.beside(path).participants);
    await cli([
      'run',
      path,
      '--experiment',
      'Release from masking in space',
      '--participant',
      'Zoë',
      '--silent',
      '--answers',
      '1',
    ]);
    expect(filesHolding(folder, 'Zoë')).toHaveLength(2);
    await cli(['pack', path, '--out', join(folder, 'p.zip'), '--design-only']);
    const pack = unpacked(join(folder, 'p.zip'));
    expect(pack.names).toEqual(['s.sweepbench', 's.sweepbench-data/sounds/sphere.sofa']);
    expect((await cli(['analyze', join(pack.folder, 's.sweepbench')])).code).toBe(0);
  });
});

describe('an erased participant', { tags: 'long' }, () => {
  it('is gone from every file, also from the cache, from copies and from what a crash has left', async () => {
    const lab = await savedStudy();
    const { folder } = lab.place;
    const ID = 'Zoë Q.';
    await lab.visit(ID);
    for (let number = 0; number < 17; number++) await lab.visit(`P${number}`, { ...ANSWERS, email: '' });
    const { runs } = await listRuns(folder);
    const { key } = (await lab.list()).participants[0];
    const [runPath, recordPath] = [
      folder.journalPath(runs[0].id),
      join(folder.participants.path, `${key}.json`),
    ];
    copyFileSync(runPath, runPath.replace('.jsonl', ' (copy).jsonl'));
    copyFileSync(recordPath, join(folder.participants.path, 'copy.json'));
    copyFileSync(runPath, join(folder.path, 'runs', '.left.1234abcd.tmp'));
    writeFileSync(join(folder.participants.path, `.${key}.jso.1234abcd.tmp`), EMAIL);
    writeFileSync(
      folder.journalPath('damaged'),
      readFileSync(runPath, 'utf8').replace('"type":"trial"', '"type'),
    );
    const { call, home } = await start({ session: lab.path });
    await call('study.correctId', { key, id: 'Zoë R.' });
    await call('study.list');
    expect(filesHolding(folder.path, 'Zoë')).toContainEqual(expect.stringContaining('cache'));

    await expect(call('study.erase', { key })).rejects.toThrow(
      /4 answers.* 3 runs of "quiet", "x", "y", and 3 damaged or temporary files/,
    );
    expect(filesHolding(folder.path, EMAIL)).toHaveLength(3);
    await call('study.erase', { key, confirmed: true });
    const { participants, problems } = await call('study.list');
    expect([participants.length, problems, (await call('results.list')).runs.length]).toEqual([17, [], 51]);
    for (const text of ['Zoë', EMAIL, key, runs[0].id]) {
      expect([...filesHolding(dirname(lab.path), text), ...filesHolding(home, text)]).toEqual([]);
    }
  });
});
