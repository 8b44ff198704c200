import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import type { Response } from '../../shared/api/contract';
import { Refusal } from '../../shared/util/refusal';
import { listFolder } from './disk';

async function isFolder(path: string): Promise<boolean> {
  const info = await stat(path).catch(() => null);
  return info?.isDirectory() ?? false;
}

/**
 * Lists a folder for the in-page file chooser: folders first, and without names that start with a dot.
 * Throws a Refusal if the folder does not exist or cannot be read.
 */
export async function browse(path: string): Promise<Response<'files.browse'>> {
  const folder = resolve(path);
  if (!existsSync(folder)) throw new Refusal(`There is no folder ${folder}.`);
  const names = await listFolder(folder);
  const visibleNames = names.filter((name) => !name.startsWith('.'));
  const entries = await Promise.all(
    visibleNames.map(async (name) => ({ name, isFolder: await isFolder(join(folder, name)) })),
  );
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
  return { folder, parent: dirname(folder), separator: sep, home: homedir(), entries };
}
