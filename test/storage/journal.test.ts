import { appendFileSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Journal, readJournal } from '../../main/storage/journal';
import { SessionFolder } from '../../main/storage/session-folder';
import { FIXTURES, scratch } from '../support/project';

const frozen = SessionFolder.beside(join(FIXTURES, 'v1', 'study.sweepbench'));
const [frozenId] = await frozen.runIds();
const record = (reason: string) => ({
  type: 'exclusion',
  at: '2026-01-01T00:00:00.000Z',
  reason,
});

function copyOfRun() {
  const folder = scratch();
  const path = join(folder, 'renamed.jsonl');
  copyFileSync(frozen.journalPath(frozenId), path);
  return { folder, path };
}

async function fileHandleMethods(path: string) {
  const file = await open(path);
  await file.close();
  return Object.getPrototypeOf(file);
}

describe('a run’s file', () => {
  afterEach(() => void vi.restoreAllMocks());

  it('takes its id from its name', async () => {
    const journal = await Journal.open(copyOfRun().path);
    await journal.close();
    expect(journal.run.header.id).toBe('renamed');
  });

  it('is refused, with the line, if a record is JSON but not valid', async () => {
    const { path } = copyOfRun();
    const [header] = readFileSync(path, 'utf8').split('\n');
    writeFileSync(path, `${header}\n${JSON.stringify({ ...record('x'), track: 'first' })}\n`);
    await expect(readJournal(path)).rejects.toThrow(/line 2: .*track/);
  });

  it.each([
    [{ seed: -1 }, /line 1: .*seed/],
    [{ surplus: 1 }, /line 1: .*surplus/],
    [{ stimuli: [{ name: 'a', kind: 'tone' }] }, /line 1: .*frequencyHz/],
  ])('is refused for %j in its header, also after a run of the same design', async (change, message) => {
    const { path } = copyOfRun();
    const { header: first } = await readJournal(path);
    const header = JSON.parse(readFileSync(path, 'utf8').split('\n')[0]);
    writeFileSync(path, `${JSON.stringify({ ...header, participant: 'Next' })}\n`);
    expect((await readJournal(path)).header).toEqual({ ...first, participant: 'Next' });
    writeFileSync(path, `${JSON.stringify({ ...header, ...change })}\n`);
    await expect(readJournal(path)).rejects.toThrow(message);
  });

  it('is refused as newer if its version is', async () => {
    const { path } = copyOfRun();
    writeFileSync(path, readFileSync(path, 'utf8').replace('"version":1', '"version":99'));
    await expect(readJournal(path)).rejects.toThrow(/newer/);
  });

  it('does not take its own torn write for another program’s, and is written whole again', async () => {
    const { folder, path } = copyOfRun();
    const journal = await Journal.open(path);
    await journal.append([record('first')]);
    vi.spyOn(await fileHandleMethods(path), 'appendFile').mockImplementationOnce(async () => {
      appendFileSync(path, '{"type":"tra');
      throw Object.assign(new Error('full'), { code: 'ENOSPC' });
    });
    await expect(journal.append([record('second')])).rejects.toThrow(/full/);
    await journal.append([record('second')]);
    await journal.close();
    expect(readdirSync(folder)).toEqual(['renamed.jsonl']);
    expect((await readJournal(path)).records.slice(-2)).toEqual([record('first'), record('second')]);
  });

  it('keeps both versions if another program has added to it and has gone again', async () => {
    const { folder, path } = copyOfRun();
    const journal = await Journal.open(path);
    appendFileSync(path, `${JSON.stringify(record('theirs'))}\n`);
    await journal.append([record('ours')]);
    await journal.close();
    expect((await readJournal(path)).records.at(-1)).toEqual(record('theirs'));
    expect((await readJournal(join(folder, 'renamed-2.jsonl'))).records.at(-1)).toEqual(record('ours'));
  });

  it('is closed with the journal, so that Windows can move its folder', async () => {
    const { path } = copyOfRun();
    const appendFile = vi.spyOn(await fileHandleMethods(path), 'appendFile');
    const journal = await Journal.open(path);
    await journal.append([record('first')]);
    await journal.close();
    expect(appendFile.mock.contexts.at(-1).fd).toBe(-1);
  });
});
