import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { Lock } from '../../main/storage/lock';
import { scratch } from '../support/project';

vi.mock('node:fs/promises', async (importOriginal) => {
  const original = await importOriginal();
  return { ...original, open: vi.fn(original.open) };
});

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
