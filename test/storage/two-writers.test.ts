import { copyFileSync, cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Journal, readJournal } from '../../main/storage/journal';
import { Lock } from '../../main/storage/lock';
import { SessionFolder } from '../../main/storage/session-folder';
import { FIXTURES, readJson, scratch, sleep } from '../support/project';

const HOUR_MS = 3_600_000;

/** A lock as another PC writes it. That PC's clock may be wrong. */
const lockFromElsewhere = (path: string, clockErrorMs = 0) =>
  writeFileSync(
    `${path}.lock`,
    JSON.stringify({ host: 'booth-2', pid: 4, uptimeS: 9, atMs: Date.now() + clockErrorMs }),
  );

describe('a lock', () => {
  it('from another PC is held while it is fresh', async () => {
    const path = join(scratch(), 'run');
    lockFromElsewhere(path);
    await expect(Lock.take(path)).rejects.toThrow('in use by another Sweepbench, on the PC "booth-2"');
  });

  it(
    'from a PC whose clock is behind is held while it is written again, and free after that',
    { tags: 'long' },
    async () => {
      const path = join(scratch(), 'run');
      lockFromElsewhere(path, -HOUR_MS);
      const timer = setInterval(() => lockFromElsewhere(path, -HOUR_MS), 1000);
      await expect(Lock.take(path)).rejects.toThrow('booth-2');
      clearInterval(timer);
      await (await Lock.take(path)).release();
      expect(existsSync(`${path}.lock`)).toBe(false);
    },
  );

  it('is kept fresh by its owner, and does not lock a copy of its folder', { tags: 'long' }, async () => {
    const [path, copy] = [join(scratch(), 'run'), join(scratch(), 'run')];
    const lock = await Lock.take(path);
    const firstMs = readJson(`${path}.lock`).atMs;
    copyFileSync(`${path}.lock`, `${copy}.lock`);
    await (await Lock.take(copy)).release();
    await sleep(100);
    expect(readJson(`${path}.lock`).atMs).toBeGreaterThan(firstMs);
    await expect(Lock.take(path)).rejects.toThrow('in use');
    await lock.release();
  });
});

/** A copy of the frozen version 1 study, and its interrupted run. */
async function study() {
  const folder = scratch();
  cpSync(join(FIXTURES, 'v1'), folder, { recursive: true });
  const data = SessionFolder.beside(join(folder, 'study.sweepbench'));
  const runs = await Promise.all((await data.runIds()).map((id) => readJournal(data.journalPath(id))));
  const { header, records } = runs.find((run) => run.records.at(-1)?.type === 'trial')!;
  // Unanswered attempts at the next trial, which can follow each other in any order.
  const next = { ...records.at(-1), index: records.at(-1).index + 1, answer: null, correct: null };
  const trial = (responseMs: number) => ({ ...next, seed: responseMs, responseMs });
  const path = data.journalPath(header.id);
  return {
    data,
    path,
    id: header.id,
    trial,
    async add(responseMs: number) {
      const journal = await Journal.open(path);
      await journal.append([trial(responseMs)]);
      await journal.close();
    },
    /** The response times that tell the added trials apart, for each version of the run. */
    async versions() {
      const ids = (await data.runIds()).filter((id) => id.startsWith(header.id)).sort();
      const found = await Promise.all(ids.map((id) => readJournal(data.journalPath(id))));
      return found.map((run) => run.records.slice(records.length).map((record) => record.responseMs));
    },
  };
}

it('a run whose lock was taken over goes on in a file of its own', async () => {
  const { path, id, trial, versions } = await study();
  const journal = await Journal.open(path);
  await journal.append([trial(1)]);
  lockFromElsewhere(path);
  writeFileSync(path, `${readFileSync(path, 'utf8')}${JSON.stringify(trial(2))}\n`);
  await journal.append([trial(3)]);
  expect(journal.takeNotice()).toContain(`kept as the run ${id}-2`);
  await journal.close();
  expect(await versions()).toEqual([
    [1, 2],
    [1, 3],
  ]);
  expect(readJson(`${path}.lock`).host).toBe('booth-2');
});

describe('saving onto a folder that has the run', () => {
  it('keeps both where they have gone on separately, and only once', async () => {
    const [here, there] = [await study(), await study()];
    await here.add(1);
    await here.add(2);
    await there.add(3);
    expect(await here.data.copyTo(there.data, [])).toEqual([`${here.id}-2`]);
    await here.add(4);
    expect(await here.data.copyTo(there.data, [])).toEqual([]);
    expect(await there.versions()).toEqual([[3], [1, 2, 4]]);
  });

  it('keeps the longer where one holds the other, across format versions', async () => {
    const [longer, shorter] = [await study(), await study()];
    await longer.add(1);
    await shorter.data.copyTo(longer.data, []);
    await longer.data.copyTo(shorter.data, []);
    expect([await longer.versions(), await shorter.versions()]).toEqual([[[1]], [[1]]]);
  });
});
