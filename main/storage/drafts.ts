import { readFile, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { z } from 'zod';
import type { Startup } from '../../shared/api/contract';
import { sessionSchema } from '../../shared/model/session';
import { makeFolder, listFolder, writeAtomic } from '../disk/disk';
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

/** Unsaved work, written to the disk after each change so that it can be recovered after a crash. */
export class Drafts {
  private readonly folder: string;

  constructor(home: string) {
    this.folder = join(home, 'unsaved');
  }

  /** Returns the folder for the sounds and rehearsals of a session that has no file yet. */
  scratchFolder(id: string): SessionFolder {
    return SessionFolder.beside(join(this.folder, id));
  }

  async write(id: string, draft: Draft): Promise<void> {
    await makeFolder(this.folder);
    await writeAtomic(this.pathOf(id), JSON.stringify({ owner: thisProcess(), ...draft }));
  }

  /** Returns a draft and the process that wrote it. Throws if the draft is missing or damaged. */
  async read(id: string): Promise<z.infer<typeof draftSchema>> {
    const text = await readFile(this.pathOf(id), 'utf8');
    return draftSchema.parse(JSON.parse(text));
  }

  /** Deletes a draft and, if `withScratch` is true, its scratch folder too. */
  async remove(id: string, withScratch: boolean): Promise<void> {
    await rm(this.pathOf(id), { force: true });
    if (withScratch) await rm(this.scratchFolder(id).path, { recursive: true, force: true });
  }

  /** Returns the drafts whose process is no longer running, newest first. */
  async listRecoverable(): Promise<Startup['recoverable']> {
    const found: Startup['recoverable'] = [];
    const names = await listFolder(this.folder).catch(() => []);
    for (const name of names) {
      const id = basename(name, '.json');
      const isJsonFile = id !== name;
      if (!isJsonFile) continue;
      const draft = await this.read(id).catch(() => null);
      if (draft && !(await isAlive(draft.owner))) {
        found.push({ id, title: draft.title, savedAt: new Date(draft.owner.atMs).toISOString() });
      }
    }
    return found.sort((a, b) => b.savedAt.localeCompare(a.savedAt));
  }

  private pathOf(id: string): string {
    return join(this.folder, `${id}.json`);
  }
}
