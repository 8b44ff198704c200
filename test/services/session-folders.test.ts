// A session's folder is copied, renamed, packed and saved over.
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { importListAsSession } from '../../main/services/session/import-list';
import { exportList } from '../../main/services/session/lists';
import { loadSession } from '../../main/services/session/session-files';
import { editedStudy, QUIET } from '../support/edited-study';
import { FIXTURES, readJson, scratch, sessionOf, writeJson } from '../support/project';
import { pip } from '../support/rehearsals';
import { noCards } from '../support/virtual-card';
import { closedAfterEach } from '../support/workstations';

const open = closedAfterEach();
const PIP = join(FIXTURES, 'v1', 'pip.wav');
const fileStimulus = (path: string) => ({ name: 'a', kind: 'file', path, levelDb: 50 });

function folderWithList(rows = 'a,file,words/pip.wav,50') {
  const folder = scratch();
  mkdirSync(join(folder, 'words'));
  copyFileSync(PIP, join(folder, 'words', 'pip.wav'));
  writeFileSync(join(folder, 'list.csv'), `name,kind,path,levelDb\n${rows}\n`);
  return folder;
}

async function soundOf(sessionPath: string) {
  const { session, folder } = await loadSession(sessionPath);
  return folder.soundPath(session.stimuli[0].path);
}

describe('the sound files of a list', () => {
  it('are those of the copy, after its folder is copied', async () => {
    const folder = folderWithList();
    await importListAsSession(join(folder, 'list.csv'), join(folder, 'command.sweepbench'), {});
    const { call } = await open();
    const { stimuli } = await call('list.read', { source: { path: join(folder, 'list.csv') }, options: {} });
    await call('document.save', { session: sessionOf(stimuli), path: join(folder, 'window.sweepbench') });
    const copy = scratch();
    cpSync(folder, copy, { recursive: true });
    for (const name of ['command.sweepbench', 'window.sweepbench']) {
      expect(await soundOf(join(copy, name))).toBe(join(copy, 'words', 'pip.wav'));
    }
    rmSync(join(copy, 'words'), { recursive: true });
    expect(readFileSync(await soundOf(join(copy, 'window.sweepbench')))).toEqual(readFileSync(PIP));
  });

  it.each(['', 'another sound'])('go along with an export, and replace nothing (%s)', async (inTheWay) => {
    const study = editedStudy([]);
    study.write(
      [],
      [fileStimulus(await study.folder.importSound(PIP)), { ...fileStimulus('gone.wav'), name: 'b' }],
    );
    const { session, folder } = await loadSession(study.path);
    const target = scratch();
    if (inTheWay) writeFileSync(join(target, session.stimuli[0].path), inTheWay);
    expect(await exportList(join(target, 'list.csv'), session.stimuli, folder)).toEqual([
      expect.stringContaining('gone.wav'),
    ]);
    rmSync(study.base, { recursive: true });
    const imported = join(scratch(), 'new.sweepbench');
    await importListAsSession(join(target, 'list.csv'), imported, {});
    expect(readFileSync(await soundOf(imported))).toEqual(readFileSync(PIP));
    if (inTheWay) expect(readFileSync(join(target, session.stimuli[0].path), 'utf8')).toBe(inTheWay);
  });
});

it('marks the rows of a list that cannot be made', async () => {
  const text =
    'name,kind,lowHz,highHz,rateHz,path,level\ngood,schroeder,100,900,50,,60 dB SPL\nswapped,schroeder,900,100,50,,60 dB SPL\nloud,schroeder,100,900,50,,26 dBFS\ngone,file,,,,gone.wav,60 dB SPL\n';
  const { call } = await open();
  const { unusable } = await call('list.read', {
    source: { name: 'list.csv', bytes: Buffer.from(text) },
    options: {},
    sampleRateHz: 48_000,
  });
  expect(unusable).toEqual(
    [/edge/i, /above full scale/, /gone.wav was not found/].map((cause, i) => ({
      index: i + 1,
      message: expect.stringMatching(cause),
    })),
  );
});

it('packs nothing while a sound is missing, also one that only a condition names', async () => {
  const conditions = [{ name: 'c', set: [{ stimulus: 'a', field: 'path', value: 'gone.wav' }] }];
  const study = editedStudy([{ ...QUIET, conditions }], [fileStimulus(PIP)]);
  const { call } = await open({ session: study.path });
  const zip = join(scratch(), 'study.zip');
  await expect(call('document.pack', { path: zip })).rejects.toThrow(/gone.wav is missing/);
  expect(existsSync(zip)).toBe(false);
});

describe('Save As', () => {
  it('asks before it joins the runs of another session', async () => {
    const other = editedStudy([QUIET]);
    await other.run('quiet', '101');
    const { call } = await open({ session: editedStudy([]).path });
    const request = { session: sessionOf([pip('mine')]), path: other.path };
    await expect(call('document.save', request)).rejects.toMatchObject({
      problem: { confirmation: { button: 'Join the runs' } },
    });
    expect(readJson(other.path).stimuli[0].name).toBe('a');
    await call('document.save', { ...request, confirmed: true });
    expect((await call('results.list')).runs).toHaveLength(1);
  });

  it('refuses a folder in which the session would play another recording', async () => {
    const [here, there] = [folderWithList(), folderWithList()];
    writeFileSync(join(there, 'words', 'pip.wav'), 'another');
    const session = sessionOf([fileStimulus('words/pip.wav')]);
    const { call } = await open({ session: writeJson(here, 's.sweepbench', session) });
    await expect(call('document.save', { session, path: join(there, 's.sweepbench') })).rejects.toThrow(
      /not the sound that it has now/,
    );
  });
});

it('points to the runs that a renamed session has left behind, and copies them on request', async () => {
  const study = editedStudy([QUIET]);
  await study.run('quiet', '101');
  const unrelated = writeJson(study.base, 'unrelated.sweepbench', sessionOf([]));
  const renamed = join(study.base, 'renamed.sweepbench');
  renameSync(study.path, renamed);
  const { call } = await open({ session: unrelated });
  expect((await call('results.list')).leftFolder).toBeNull();
  await call('document.open', { path: renamed });
  expect(await call('results.list')).toMatchObject({
    runs: [],
    leftFolder: { name: 's.sweepbench-data', runCount: 1 },
  });
  await call('results.copyLeftFolder');
  expect(await call('results.list')).toMatchObject({ runs: [{ threshold: 25 }], leftFolder: null });
});

it('points a conflicted copy of a session to the runs of the original, and counts a copied run once', async () => {
  const study = editedStudy([QUIET]);
  const { id } = await study.run('quiet', '101');
  copyFileSync(study.folder.journalPath(id), study.folder.journalPath(`${id} (copy)`));
  const copy = join(study.base, 's (conflicted copy).sweepbench');
  copyFileSync(study.path, copy);
  const { call } = await open({ session: copy });
  expect((await call('results.list')).leftFolder).toEqual({
    name: 's.sweepbench-data',
    runCount: 1,
    hasSession: true,
  });
});

it('opens the last session after a restart, and says so if it is gone', async () => {
  const study = editedStudy([QUIET]);
  const home = scratch();
  const restart = async () => (await open({ home, env: noCards() })).startup;
  await open({ home, session: study.path });
  expect((await restart()).document.path).toBe(study.path);
  rmSync(study.path);
  const { document, notices } = await restart();
  expect([document.path, notices[0].problem.message]).toEqual([
    null,
    expect.stringContaining('last session was not opened'),
  ]);
});

it('says that an export from the window lacks a damaged run', async () => {
  const study = editedStudy([QUIET]);
  await study.run('quiet', '101');
  writeFileSync(study.folder.journalPath('broken'), 'x\n');
  const { call, events } = await open({ session: study.path });
  await call('export.results', { path: join(scratch(), 'runs.csv'), format: 'runs', simulated: true });
  expect(events('notice').at(-1)?.problem.message).toMatch(/lacks 1 run .*broken/);
});
