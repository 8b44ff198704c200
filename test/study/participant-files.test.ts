import { copyFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { listRuns } from '../../main/services/results/run-list';
import { saveSession } from '../../main/services/session/save-session';
import { loadSession } from '../../main/services/session/session-files';
import { addEntry, correctId, enrol } from '../../main/services/study/participants';
import { listParticipants } from '../../main/services/study/progress';
import { scratch } from '../support/project';
import { ANSWERS, savedStudy } from '../support/studies';

const doneBy = async ({ folder, session }) =>
  (await listRuns(folder, {}, session)).runs.map(
    (run) => `${run.participant} ${run.visit} ${run.experiment}`,
  );

describe('participants’ files', () => {
  it('that were merged by copying report two people with one ID, and lose nothing', async () => {
    const [here, there] = [await savedStudy(), await savedStudy()];
    await here.visit('P1');
    await there.visit('P1', { ...ANSWERS, age: '70' });
    await there.visit('P1');
    cpSync(there.place.folder.path, here.place.folder.path, { recursive: true });
    const { participants, problems } = await here.list();
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringContaining('2 participants have the ID "P1"'),
      expect.stringContaining('as number 1'),
    ]);
    expect(participants.map(({ status }) => status)).toEqual(['active', 'finished']);
    await expect(here.visit('P1')).rejects.toThrow('Two participants have the ID "P1".');
    await correctId(here.place, participants[1].key, 'P2');
    await here.visit('P1');
    const done = await doneBy(here.place);
    expect(['P1', 'P2'].map((id) => done.filter((text) => text.startsWith(id)).length)).toEqual([4, 4]);
  });

  it('that were merged by copying report a step that was done in both folders', async () => {
    const [here, there] = [await savedStudy(), await savedStudy()];
    await here.visit('A');
    cpSync(here.place.folder.path, there.place.folder.path, { recursive: true });
    for (const lab of [here, there]) await lab.visit('A', {});
    expect((await here.list()).problems).toEqual([]);
    cpSync(there.place.folder.path, here.place.folder.path, { recursive: true });
    expect((await here.list()).problems).toEqual([
      { message: expect.stringContaining('"A" has 2 runs for one step, "x" in "retest"') },
    ]);
  });

  it('count once if a sync program has copied one, with the entries of both', async () => {
    const { place, list } = await savedStudy();
    const { key } = await enrol(place, 'A', true);
    const path = join(place.folder.participants.path, `${key}.json`);
    const start = readFileSync(path);
    await addEntry(place.folder, key, { type: 'notes', notes: 'left-handed' });
    copyFileSync(path, path.replace('.json', ' (conflicted copy).json'));
    const { entries, ...rest } = JSON.parse(String(start));
    const withdrawal = { type: 'withdrawn', at: '2099-01-01T00:00:00.000Z', reason: 'moved' };
    writeFileSync(path, JSON.stringify({ ...rest, entries: [...entries, withdrawal] }));
    expect(await list()).toMatchObject({
      problems: [],
      participants: [{ notes: 'left-handed', withdrawalReason: 'moved' }],
    });
  });

  it('stop enrolment if one is damaged, and are named without their content', async () => {
    const lab = await savedStudy();
    await lab.visit('A');
    const folder = lab.place.folder.participants.path;
    const path = join(folder, readdirSync(folder)[0]);
    writeFileSync(path, readFileSync(path, 'utf8').replace(`"${ANSWERS.email}"`, ANSWERS.email));
    const { message } = await enrol(lab.place, 'B', true).catch((error) => error);
    expect(message).toMatch(/Nobody can be enrolled.*is damaged/);
    expect(message).not.toContain('zoe');
  });

  it('keep their runs if a program has saved the accents of an ID in another form', async () => {
    const lab = await savedStudy();
    await lab.visit('Zoë');
    const before = await lab.list();
    const folder = lab.place.folder.participants.path;
    const path = join(folder, readdirSync(folder)[0]);
    writeFileSync(path, readFileSync(path, 'utf8').normalize('NFD'));
    expect(await lab.list()).toEqual(before);
  });

  it('go with the session to another name', async () => {
    const lab = await savedStudy();
    await lab.visit('A');
    const path = join(scratch(), 'other.sweepbench');
    await saveSession(lab.place.session, lab.place.folder, path, null);
    const { folder, session } = await loadSession(path);
    expect(await listParticipants(folder, session)).toEqual(await lab.list());
  });
});
