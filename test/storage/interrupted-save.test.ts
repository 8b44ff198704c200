import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { SessionDocument } from '../../main/services/session/open-session';
import { readDocument, SESSION_FORMAT, writeDocument } from '../../main/storage/documents';
import { Drafts } from '../../main/storage/drafts';
import { Settings } from '../../main/storage/settings';
import { scratch, tone } from '../support/project';
import { parsedSession } from '../support/sounds';

vi.mock('node:fs/promises', async (importOriginal) => {
  const original = await importOriginal();
  return { ...original, open: vi.fn(original.open) };
});
afterEach(() => void vi.mocked(open).mockReset());

const sessionAt = (frequencyHz: number) => parsedSession([tone({ frequencyHz })]);
const savedAt = async (path: string) => (await readDocument(path, SESSION_FORMAT)).content;

describe('a recovered draft', () => {
  /** Recovers a draft at 2000 Hz of a file at 1000 Hz, which has since been saved with this frequency. */
  async function recoverAfterSaveOf(frequencyHz: number) {
    const home = scratch();
    const path = join(home, 'study.sweepbench');
    const drafts = new Drafts(home);
    const stamp = await writeDocument(path, sessionAt(1000), null);
    await drafts.write('left', { title: 'study', path, stamp, session: sessionAt(2000) });
    await writeDocument(path, sessionAt(frequencyHz), stamp);
    const document = new SessionDocument(drafts, new Settings(home), vi.fn(), vi.fn());
    await document.recover('left');
    return { document, path };
  }

  it('can be edited and saved if the crash came just after its own save', async () => {
    const { document, path } = await recoverAfterSaveOf(2000);
    await document.save(sessionAt(4000), null);
    expect(await savedAt(path)).toEqual(sessionAt(4000));
  });

  it('does not overwrite other work that was saved since', async () => {
    const { document, path } = await recoverAfterSaveOf(3000);
    await expect(document.save(sessionAt(2000), null)).rejects.toThrow('changed by another program');
    expect(await savedAt(path)).toEqual(sessionAt(3000));
  });
});

it('a save that has replaced the file succeeds, even if its folder then fails to close', async () => {
  const folder = scratch();
  const path = join(folder, 'study.sweepbench');
  const { open: realOpen } = await vi.importActual<{ open: typeof open }>('node:fs/promises');
  const fail = vi.fn(() => Promise.reject(Object.assign(new Error('i/o error'), { code: 'EIO' })));
  vi.mocked(open).mockImplementation(async (opened, ...rest) => {
    const file = await realOpen(opened, ...rest);
    const close = file.close.bind(file);
    if (opened === folder) file.close = () => close().then(fail);
    return file;
  });
  const stamp = await writeDocument(path, sessionAt(1000), null);
  expect(fail).toHaveBeenCalled();
  expect(stamp).toBe((await readDocument(path, SESSION_FORMAT)).stamp);
});
