import { readFile, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { z } from 'zod';
import type { Startup } from '../../shared/api/contract';
import { sessionSchema } from '../../shared/model/session';
import { makeFolder, namesIn, writeAtomic } from '../disk/disk';
import { isAlive, ownerSchema, thisProcess } from './process-owner';
import { SessionFolder } from './session-folder';

const draftSchema = z.object({
  owner: ownerSchema,
  title: z.string(),
  path: z.string().nullable(),
  stamp: z.string().nullable(),
  session: sessionSchema,
});
export type Draft = Omit<z.infer<typeof draftSchema>, 'owner'>;

/** Unsaved work, kept on the disk as it is done so that it outlives a crash. */
export class Drafts {
  private readonly folder: string;

  constructor(home: string) {
    this.folder = join(home, 'unsaved');
  }

  /** Holds the sounds and rehearsals of a session that has no file yet. */
  scratchFolder(id: string): SessionFolder {
    return SessionFolder.beside(join(this.folder, id));
  }

  async write(id: string, draft: Draft): Promise<void> {
    await makeFolder(this.folder);
    await writeAtomic(join(this.folder, `${id}.json`), JSON.stringify({ owner: thisProcess(), ...draft }));
  }

  async read(id: string): Promise<z.infer<typeof draftSchema>> {
    return draftSchema.parse(JSON.parse(await readFile(join(this.folder, `${id}.json`), 'utf8')));
  }

  async remove(id: string, withScratch: boolean): Promise<void> {
    await rm(join(this.folder, `${id}.json`), { force: true });
    if (withScratch) await rm(this.scratchFolder(id).path, { recursive: true, force: true });
  }

  /** The drafts whose program is gone, newest first. */
  async orphans(): Promise<Startup['recoverable']> {
    const found: Startup['recoverable'] = [];
    for (const name of await namesIn(this.folder).catch(() => [])) {
      const id = basename(name, '.json');
      const draft = id === name ? null : await this.read(id).catch(() => null);
      if (draft && !(await isAlive(draft.owner))) {
        found.push({ id, title: draft.title, savedAt: new Date(draft.owner.atMs).toISOString() });
      }
    }
    return found.sort((a, b) => b.savedAt.localeCompare(a.savedAt));
  }
}
