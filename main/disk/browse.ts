import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import type { Response } from '../../shared/api/contract';
import { Refusal } from '../../shared/util/refusal';
import { namesIn } from './disk';

/** A folder's entries, for the in-page file chooser. */
export async function browse(path: string): Promise<Response<'files.browse'>> {
  const folder = resolve(path);
  if (!existsSync(folder)) throw new Refusal(`There is no folder ${folder}.`);
  const entries = await Promise.all(
    (await namesIn(folder))
      .filter((name) => !name.startsWith('.'))
      .map(async (name) => ({
        name,
        isFolder: (await stat(join(folder, name)).catch(() => null))?.isDirectory() ?? false,
      })),
  );
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
  return { folder, parent: dirname(folder), separator: sep, entries };
}
