import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { lstat, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { LRUCache } from 'lru-cache';
import { isDeepStrictEqual } from 'node:util';
import type { RunHeader } from '../../shared/model/run';
import { isCorpusPath, soundPathsOf } from '../../shared/model/stimuli/sound-paths';
import type { Stimulus } from '../../shared/model/stimuli/stimulus';
import { baseName, safeFileName } from '../../shared/util/file-names';
import { cached } from '../../shared/util/lazy';
import { forEachAtOnce, type Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { contentHash, copyAtomic, copyIfDifferent, copyUnlessTaken } from '../disk/copy-files';
import { listFolder } from '../disk/disk';
import { stampOf } from '../disk/unchanged-file';
import { openSound, soundFormatOf } from '../formats/sound-files';
import type { CorpusTable } from '../synthesis/items/corpus';
import type { OpenSoundFile, SoundFileData } from '../synthesis/generators/sound-file';
import { corpusCopyOf, requireIntactCopy, storeCorpus, type CorpusCopy } from './corpus/corpus-copy';
import { openTable, openTableCopy } from './corpus/corpus-files';
import { FILES_AT_ONCE, surveyRecordings } from './corpus/recording-survey';
import { JOURNAL_EXTENSION } from './journal';
import { ParticipantFiles } from './participant-files';
import { copyRun } from './run-copies';

async function frozenCopyName(path: string): Promise<string> {
  const hash = await contentHash(path);
  return `${hash.slice(0, 32)}.${soundFormatOf(path)}`;
}

/** By path and stamp. A form asks for them on each keystroke. */
const knownCopyNames = new LRUCache<string, Promise<string>>({ max: 1000 });

/**
 * Returns the path of the session file itself, if `path` is a link to it. Earlier releases kept runs and sounds
 * beside the link, and those are copied to the file's own folder. Throws a Refusal if that fails.
 */
export async function followSessionLink(path: string, soundPaths: readonly string[]): Promise<string> {
  if (!(await lstat(path)).isSymbolicLink()) return resolve(path);
  const realPath = await realpath(path);
  const besideLink = SessionFolder.beside(path);
  if (existsSync(besideLink.path)) await besideLink.copyTo(SessionFolder.beside(realPath), soundPaths);
  return realPath;
}

/** Makes an absolute path relative to a folder if it lies within it, so that the folder can be copied and moved. */
export function portablePath(path: string, folder: string): string {
  if (!isAbsolute(path)) return path;
  const within = relative(folder, path);
  const liesOutside = isAbsolute(within) || within.split(sep)[0] === '..';
  return liesOutside ? path : within.replaceAll(sep, '/');
}

/** The folder `NAME.sweepbench-data` beside a session. It holds the runs, the participants, and copies of the sound files. */
export class SessionFolder {
  constructor(
    readonly path: string,
    /** The folder that the session's relative sound paths start from. */
    readonly base: string,
  ) {}

  /** Returns the folder that belongs to a session file. It need not exist yet. */
  static beside(sessionPath: string): SessionFolder {
    return new SessionFolder(`${resolve(sessionPath)}-data`, dirname(resolve(sessionPath)));
  }

  get participants(): ParticipantFiles {
    return new ParticipantFiles(join(this.path, 'participants'));
  }

  journalPath(runId: string): string {
    return join(this.path, 'runs', runId + JOURNAL_EXTENSION);
  }

  async runIds(): Promise<string[]> {
    const names = await listFolder(join(this.path, 'runs'));
    return names
      .filter((name) => name.endsWith(JOURNAL_EXTENSION) && !name.startsWith('.'))
      .map((name) => basename(name, JOURNAL_EXTENSION));
  }

  /**
   * Returns the absolute path of a sound file if it exists, or else of its copy in this folder. Throws a
   * Refusal if neither exists.
   */
  soundPath(path: string): string {
    const found = this.findSound(path);
    if (found) return found;
    throw new Refusal(
      `The ${isCorpusPath(path) ? 'table' : 'sound file'} ${path} was not found. Choose it again. If the session was moved, bring the folder ${basename(this.path)} along.`,
      { field: 'path' },
    );
  }

  /** Like `soundPath`, with null for a file that is missing. For a corpus it is the table. */
  findSound(path: string): string | null {
    return [this.originalPath(path), this.copyPath(path)].find((candidate) => existsSync(candidate)) ?? null;
  }

  /** Returns a file that lies where a session in `target` would look for one of these sounds, and is another sound. */
  async findOtherSoundIn(target: SessionFolder, soundPaths: readonly string[]): Promise<string | null> {
    for (const path of soundPaths) {
      const own = this.findSound(path);
      const other = target.originalPath(path);
      if (own === null || own === other || !existsSync(other)) continue;
      const [ownName, otherName] = await Promise.allSettled([this.copyNameOf(path), target.copyNameOf(path)]);
      const isSame = ownName.status === 'fulfilled' && isDeepStrictEqual(ownName, otherName);
      if (!isSame) return other;
    }
    return null;
  }

  readonly openSoundFile: OpenSoundFile = this.opener(
    (path) => openSound(this.soundPath(path)),
    (path) => this.openCorpus(path),
  );

  /** Returns a corpus as a run would store it now. Rejects with a Refusal if a file of it cannot be read. */
  async corpusCopy(path: string, work: Work = {}, surveyor: SessionFolder = this): Promise<CorpusCopy> {
    const table = this.openCorpus(path);
    return corpusCopyOf(table, await surveyor.openSoundFile.survey(table, work));
  }

  /**
   * Copies a WAV, FLAC or SOFA file into the folder, and returns the path to store in a stimulus. Throws a Refusal if it
   * cannot be read.
   */
  async importSound(from: string): Promise<string> {
    // Opening the file checks its header.
    openSound(from);
    const stem = safeFileName(basename(from).replace(/\.(wav|flac|sofa)$/i, ''));
    const hash = await contentHash(from);
    const name = `${stem.slice(0, 40)}-${hash.slice(0, 8)}.${soundFormatOf(from)}`;
    if (!existsSync(this.copyPath(name))) await copyAtomic(from, this.copyPath(name));
    return name;
  }

  /**
   * Copies a run's sounds under the hash of their content, so that editing a file later does not change a
   * past run. Returns the list for the run's header.
   */
  async copySoundsForRun(stimuli: readonly Stimulus[], work: Work = {}): Promise<RunHeader['sounds']> {
    const sounds: RunHeader['sounds'] = [];
    for (const path of soundPathsOf(stimuli)) {
      const name = isCorpusPath(path)
        ? await this.copyCorpusForRun(path, work)
        : await this.copySoundForRun(path);
      sounds.push({ path, copy: name, checked: true });
    }
    return sounds;
  }

  /** Returns the name that a run would give to its copy of a sound file now. Rejects if the file cannot be read. */
  async copyNameOf(path: string, work: Work = {}): Promise<string> {
    if (isCorpusPath(path)) return (await this.corpusCopy(path, work)).name;
    const from = this.soundPath(path);
    return cached(knownCopyNames, `${from} ${stampOf(from).stamp}`, () => frozenCopyName(from));
  }

  /** Returns a function that opens the copies of the sound files that were made for this run. */
  soundOpenerForRun({ sounds }: Pick<RunHeader, 'sounds'>): OpenSoundFile {
    const soundAt = (path: string): RunHeader['sounds'][number] | undefined =>
      sounds.find((each) => each.path === path);
    const open = (path: string): SoundFileData => {
      const sound = soundAt(path);
      if (sound || dirname(path) !== resolve(this.soundsPath)) {
        return openSound(this.copyPath(sound?.copy ?? path), sound?.checked ? 'checked' : 'as declared');
      }
      requireIntactCopy(path);
      return openSound(path);
    };
    return this.opener(open, (path) => openTableCopy(resolve(this.copyPath(soundAt(path)?.copy ?? path))));
  }

  /** Returns the path of every run and sound, relative to the folder. */
  async files(): Promise<string[]> {
    const sounds = await this.soundNames();
    const runIds = await this.runIds();
    return [
      ...runIds.map((id) => `runs/${id}${JOURNAL_EXTENSION}`),
      ...sounds.map((name) => `sounds/${name}`),
    ];
  }

  /**
   * Brings `target` up to date with these runs, participants and sounds, without losing any trial there. Returns the new
   * ids of the runs that were added as copies, because the run in `target` had been continued separately.
   */
  async copyTo(target: SessionFolder, soundPaths: readonly string[]): Promise<string[]> {
    const addedIds: string[] = [];
    if (target.path !== this.path) {
      // Overwriting is safe for past runs, whose copies are named by their content.
      await forEachAtOnce(await this.soundNames(), FILES_AT_ONCE, (name) =>
        copyIfDifferent(join(this.soundsPath, name), join(target.soundsPath, name)),
      );
      if (existsSync(this.surveyPath)) await copyUnlessTaken(this.surveyPath, target.surveyPath);
      await this.participants.copyTo(target.participants);
      for (const id of await this.runIds()) {
        const addedId = await copyRun(this.journalPath(id), target.journalPath(id));
        if (addedId !== null) addedIds.push(addedId);
      }
    }
    for (const path of soundPaths) {
      const from = this.originalPath(path);
      const info = await stat(from).catch(() => null);
      // A missing sound is reported at its stimulus, and must not prevent saving.
      if (!info?.isFile()) continue;
      const to = target.copyPath(portablePath(path, target.base));
      await (isCorpusPath(path) ? this.saveCorpus(path, target, to) : copyIfDifferent(from, to));
    }
    return addedIds;
  }

  private get soundsPath(): string {
    return join(this.path, 'sounds');
  }

  private get surveyPath(): string {
    return join(this.path, 'cache', 'recordings.json');
  }

  private opener(open: (path: string) => SoundFileData, corpus: OpenSoundFile['corpus']): OpenSoundFile {
    const survey: OpenSoundFile['survey'] = ({ items }, work) =>
      surveyRecordings(
        items.map(({ path }) => path),
        this.surveyPath,
        work,
      );
    return Object.assign(open, { corpus, survey });
  }

  private openCorpus(path: string): CorpusTable {
    if (!isCorpusPath(path)) {
      throw new Refusal(
        `The table of a corpus is a .csv, .tsv, .txt or .xlsx file. Save ${baseName(path)} as CSV.`,
        {
          field: 'path',
        },
      );
    }
    try {
      const found = this.soundPath(path);
      return found === this.originalPath(path) ? openTable(found) : openTableCopy(found);
    } catch (error) {
      if (error instanceof Refusal) error.problem.field = 'path';
      throw error;
    }
  }

  private async copySoundForRun(path: string): Promise<string> {
    const from = this.soundPath(path);
    const name = await frozenCopyName(from);
    if (!existsSync(this.copyPath(name))) await copyAtomic(from, this.copyPath(name));
    return name;
  }

  private async copyCorpusForRun(path: string, work: Work): Promise<string> {
    const corpus = await this.corpusCopy(path, work);
    await storeCorpus(corpus, this.copyPath(corpus.name), work);
    return corpus.name;
  }

  /** A corpus with a bad file is reported at its stimulus, and must not prevent saving. */
  private async saveCorpus(path: string, target: SessionFolder, tablePath: string): Promise<void> {
    const corpus = await this.corpusCopy(path, {}, target).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
    if (corpus) await storeCorpus(corpus, tablePath, {});
  }

  private originalPath(path: string): string {
    return resolve(this.base, path.replaceAll('\\', '/'));
  }

  private async soundNames(): Promise<string[]> {
    const names = await listFolder(this.soundsPath);
    return names.filter((name) => !name.endsWith('.tmp'));
  }

  /**
   * Returns where the copy of a sound is kept. A hash keeps files of the same name in different folders
   * apart.
   */
  copyPath(path: string): string {
    const suffix = isCorpusPath(path) ? '.json' : '';
    if (path === safeFileName(path)) return join(this.soundsPath, path + suffix);
    const pathHash = createHash('sha256').update(path).digest('hex');
    return join(this.soundsPath, `${pathHash.slice(0, 8)}-${safeFileName(baseName(path))}${suffix}`);
  }
}
