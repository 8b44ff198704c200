import { existsSync, utimesSync, writeFileSync } from 'node:fs';
import { open, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { Lock } from '../../main/storage/lock';
import { scratch } from '../support/project';

vi.mock('node:fs/promises', async (importOriginal) => {
  const original = await importOriginal();
  return {
    ...original,
    open: vi.fn(original.open),
    readFile: vi.fn(original.readFile),
    rm: vi.fn(original.rm),
  };
});

const diskError = (syscall: string) => Object.assign(new Error('i/o error'), { code: 'EIO', syscall });

it('leaves another’s lock in place if the file cannot even be opened', async () => {
  const path = join(scratch(), 'run');
  const held = await Lock.take(path);
  vi.mocked(open).mockRejectedValueOnce(
    Object.assign(new Error('too many'), { code: 'EMFILE', syscall: 'open' }),
  );
  await expect(Lock.take(path)).rejects.toThrow(path);
  expect(existsSync(`${path}.lock`)).toBe(true);
  await held.release();
});

it('takes a lock again that it could not delete when it released it', async () => {
  const path = join(scratch(), 'run');
  const first = await Lock.take(path);
  vi.mocked(rm).mockRejectedValueOnce(diskError('unlink'));
  await first.release();
  expect(existsSync(`${path}.lock`)).toBe(true);
  const second = await Lock.take(path);
  await expect(Lock.take(path)).rejects.toThrow('in use');
  await second.release();
});

it('takes a lock again that it wrote, but could neither close nor delete', async () => {
  const path = join(scratch(), 'run');
  vi.mocked(open).mockImplementationOnce(async (...args) => {
    const file = await open(...args);
    const close = file.close.bind(file);
    file.close = () => close().then(() => Promise.reject(diskError('close')));
    return file;
  });
  vi.mocked(rm).mockRejectedValueOnce(diskError('unlink'));
  await expect(Lock.take(path)).rejects.toThrow('Cannot write');
  expect(existsSync(`${path}.lock`)).toBe(true);
  await (await Lock.take(path)).release();
});

/** Dates the file ahead, so that it counts as just written however slow the machine is. */
function markAsNew(path: string) {
  const soon = new Date(Date.now() + 60_000);
  utimesSync(path, soon, soon);
}

it.each(['', '{"host":"boo'])('takes a lock that a crash has just left as %j', async (text) => {
  const path = join(scratch(), 'run');
  writeFileSync(`${path}.lock`, text);
  markAsNew(`${path}.lock`);
  await (await Lock.take(path)).release();
  expect(existsSync(`${path}.lock`)).toBe(false);
});

it('leaves a lock alone that was still being written when it was first read', async () => {
  const path = join(scratch(), 'run');
  const held = await Lock.take(path);
  markAsNew(`${path}.lock`);
  vi.mocked(readFile).mockResolvedValueOnce('');
  await expect(Lock.take(path)).rejects.toThrow('in use');
  await held.release();
});
