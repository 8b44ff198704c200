// The files of this PC's rigs, and of their earlier calibrations.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { RigState } from '../../../shared/api/contract';
import type { Rig } from '../../../shared/model/rigs/rig';
import { safeFileName } from '../../../shared/util/file-names';
import { problemOf, Refusal, type Problem } from '../../../shared/util/refusal';
import { listFolder, makeFolder } from '../../disk/disk';
import { stampOf } from '../../disk/unchanged-file';
import { readDocument, RIG_FORMAT, writeDocument, type Stored } from '../../storage/documents';

/** A rig's id is the name of its file. Each method throws a Refusal if a file cannot be read or written. */
export class RigStore {
  private readonly folder: string;
  private readonly earlierFolder: string;

  /** The absolute path of a rig that lies elsewhere, which is also its id. */
  private linkedPath: string | undefined;

  constructor(home: string) {
    this.folder = join(home, 'rigs');
    this.earlierFolder = join(this.folder, 'earlier');
  }

  /** Lists this file among the rigs until the program ends, and returns its id. */
  link(path: string): string {
    this.linkedPath = resolve(path);
    return this.linkedPath;
  }

  read(id: string): Promise<Stored<Rig>> {
    return readDocument(this.pathOf(id), RIG_FORMAT);
  }

  /** Saves a rig, unless its file has changed since it was read with this stamp. */
  async write(id: string, rig: Rig, stamp: string): Promise<void> {
    await writeDocument(this.pathOf(id), rig, stamp);
  }

  /** Returns a text that changes whenever the rig's file does, without reading it. It never throws. */
  versionOf(id: string): string {
    try {
      return stampOf(this.pathOf(id)).stamp;
    } catch {
      return 'unreadable';
    }
  }

  /** Saves a new rig, and returns its id. */
  async add(rig: Rig): Promise<string> {
    await makeFolder(this.folder);
    let id = `${safeFileName(rig.name)}.json`;
    for (let copy = 2; existsSync(this.pathOf(id)); copy++) id = `${safeFileName(rig.name)} ${copy}.json`;
    await writeDocument(this.pathOf(id), rig, null);
    return id;
  }

  /** The file is only renamed, so that a mistake loses no calibration. */
  async remove(id: string): Promise<void> {
    await rename(this.pathOf(id), `${this.pathOf(id)}.removed-${Date.now()}`);
  }

  /** Returns the rigs that can be read, and the problem of each other file. It never throws. */
  async list(): Promise<{ rigs: RigState['rigs']; problems: Map<string, Problem> }> {
    const rigs: RigState['rigs'] = [];
    const problems = new Map<string, Problem>();
    const fileNames = await listFolder(this.folder).catch(() => []);
    const ids = [...fileNames.filter((name) => name.endsWith('.json')), this.linkedPath ?? []].flat();
    for (const id of ids) {
      try {
        rigs.push({ id, name: (await this.read(id)).content.name });
      } catch (error) {
        problems.set(id, problemOf(error));
      }
    }
    return { rigs, problems };
  }

  /** Keeps a rig as it is now, without its history. Returns the name of that file. */
  async keepEarlier(rig: Rig): Promise<string> {
    const content = { ...rig, history: [] };
    const file = `${createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 32)}.json`;
    await makeFolder(this.earlierFolder);
    await writeDocument(join(this.earlierFolder, file), content, null);
    return file;
  }

  async readEarlier(file: string): Promise<Rig> {
    const path = join(this.earlierFolder, file);
    if (!existsSync(path)) {
      throw new Refusal('That calibration is not on this PC. An exported rig holds only its present one.');
    }
    return (await readDocument(path, RIG_FORMAT)).content;
  }

  private pathOf(id: string): string {
    if (id === this.linkedPath) return id;
    if (/[/\\]/.test(id)) throw new Refusal(`There is no rig "${id}".`);
    return join(this.folder, id);
  }
}
