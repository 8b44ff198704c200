import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { RunHeader } from '../../shared/model/run';
import type { Stimulus } from '../../shared/model/stimulus';
import { lastPart, safeFileName } from '../../shared/util/file-names';
import { Refusal } from '../../shared/util/refusal';
import { makeFolder, namesIn, writeAtomic } from '../disk/disk';
import { openWav } from '../formats/wav/wav-read';
import type { OpenSoundFile } from '../synthesis/sound-file';
import { JOURNAL_EXTENSION } from './journal';
import { copyRun } from './run-copies';

export function soundPathsOf(stimuli: readonly Stimulus[]): string[] {
  return [
    ...new Set(
      stimuli.flatMap((stimulus) => (stimulus.kind === 'file' && stimulus.path ? stimulus.path : [])),
    ),
  ];
}

async function contentHash(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

async function copy(from: string, to: string): Promise<void> {
  await makeFolder(dirname(to));
  await writeAtomic(to, createReadStream(from));
}

/** `NAME.sweepbench-data`, beside a session: its runs, and copies of its sound files. */
export class SessionFolder {
  constructor(
    readonly path: string,
    /** What the session's relative sound paths count from. */
    readonly base: string,
  ) {}

  static beside(sessionPath: string): SessionFolder {
    return new SessionFolder(`${resolve(sessionPath)}-data`, dirname(resolve(sessionPath)));
  }

  journalPath(runId: string): string {
    return join(this.path, 'runs', runId + JOURNAL_EXTENSION);
  }

  async runIds(): Promise<string[]> {
    const names = await namesIn(join(this.path, 'runs'));
    return names
      .filter((name) => name.endsWith(JOURNAL_EXTENSION) && !name.startsWith('.'))
      .map((name) => basename(name, JOURNAL_EXTENSION));
  }

  /** The file itself where it exists, and otherwise the copy that travelled with the session. */
  soundPath(path: string): string {
    const found = [resolve(this.base, path.replaceAll('\\', '/')), this.copyPath(path)].find((at) =>
      existsSync(at),
    );
    if (found) return found;
    throw new Refusal(
      `The sound file ${path} was not found. Choose it again, or bring the folder ${basename(this.path)} along.`,
      { field: 'path' },
    );
  }

  readonly openSoundFile: OpenSoundFile = (path) => openWav(this.soundPath(path));

  /** Copies a chosen WAV file in, and gives the path that a stimulus then names. */
  async importSound(from: string): Promise<string> {
    openWav(from);
    const name = `${safeFileName(basename(from).replace(/\.wav$/i, '')).slice(0, 40)}-${(await contentHash(from)).slice(0, 8)}.wav`;
    if (!existsSync(this.copyPath(name))) await copy(from, this.copyPath(name));
    return name;
  }

  /** Keeps a run's sounds by their content, so that a later change of a file changes no past run. */
  async copySoundsForRun(stimuli: readonly Stimulus[]): Promise<RunHeader['sounds']> {
    const sounds: RunHeader['sounds'] = [];
    for (const path of soundPathsOf(stimuli)) {
      const from = this.soundPath(path);
      const name = `${(await contentHash(from)).slice(0, 32)}.wav`;
      if (!existsSync(this.copyPath(name))) await copy(from, this.copyPath(name));
      sounds.push({ path, copy: name, checked: true });
    }
    return sounds;
  }

  runSoundFiles({ sounds }: RunHeader): OpenSoundFile {
    return (path) => {
      const sound = sounds.find((each) => each.path === path);
      return openWav(this.copyPath(sound?.copy ?? path), sound?.checked ? 'checked' : 'as declared');
    };
  }

  /** Every file in the folder, as a path inside it. */
  async files(): Promise<string[]> {
    const sounds = await this.soundNames();
    return [
      ...(await this.runIds()).map((id) => `runs/${id}${JOURNAL_EXTENSION}`),
      ...sounds.map((name) => `sounds/${name}`),
    ];
  }

  /**
   * Brings `target` up to date with these runs and sounds, and loses no trial there. Returns the ids of
   * the runs that it has added under a new id, because the copy there had gone on separately.
   */
  async copyTo(target: SessionFolder, stimuli: readonly Stimulus[]): Promise<string[]> {
    const addedIds: string[] = [];
    if (target.path !== this.path) {
      for (const name of await this.soundNames()) {
        const [from, to] = [this, target].map((folder) => join(folder.path, 'sounds', name));
        // The session that is being saved must find its own sound there. A run's copies are named by content.
        if (!existsSync(to) || (await contentHash(from)) !== (await contentHash(to))) await copy(from, to);
      }
      for (const id of await this.runIds()) {
        const addedId = await copyRun(this.journalPath(id), target.journalPath(id));
        if (addedId !== null) addedIds.push(addedId);
      }
    }
    for (const path of soundPathsOf(stimuli)) {
      const [from, to] = [resolve(this.base, path.replaceAll('\\', '/')), target.copyPath(path)];
      // A missing sound is explained at its stimulus, and must not stop a save.
      if (!(await stat(from).catch(() => null))?.isFile()) continue;
      if (!existsSync(to) || (await contentHash(from)) !== (await contentHash(to))) await copy(from, to);
    }
    return addedIds;
  }

  private async soundNames(): Promise<string[]> {
    const names = await namesIn(join(this.path, 'sounds'));
    return names.filter((name) => !name.endsWith('.tmp'));
  }

  private copyPath(path: string): string {
    const plain = path === safeFileName(path);
    const name = plain
      ? path
      : `${createHash('sha256').update(path).digest('hex').slice(0, 8)}-${safeFileName(lastPart(path))}`;
    return join(this.path, 'sounds', name);
  }
}
