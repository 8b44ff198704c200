import { existsSync } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { compile } from 'zod';
import { RUN_KIND, type Fields } from '../../shared/model/file-kinds';
import { runRecordSchema, type Run, type RunHeader, type RunRecord } from '../../shared/model/run';
import { lazy } from '../../shared/util/lazy';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { describeIssue } from '../../shared/util/validation';
import { diskRefusal, makeFolder, readFileWithLimit, writeAtomic } from '../disk/disk';
import { checkRecords } from '../experiment/results/record-checks';
import type { TrialSequence } from '../experiment/trials/trial-sequence';
import { Lock } from './lock';
import { requireFormat } from './parse-document';
import { parseHeader } from './parse-header';

export const JOURNAL_EXTENSION = '.jsonl';
const NEWLINE = 0x0a;
/** A session can hold 100,000 records, and a compiled schema checks them several times faster. */
const recordSchema = lazy(() => compile(runRecordSchema));

function parseLine(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}

/** A run, and the state of its tracks after all its records. A playlist has no tracks. */
export interface ReplayedRun {
  run: Run;
  sequence: TrialSequence | null;
}

/** A crash leaves a last line without its line feed, or with zeros where the disk had not written yet. */
function isTorn(lastLine: string): boolean {
  return !lastLine.endsWith('\n') || lastLine.includes('\0');
}

/** Ignores a last line that a crash has left incomplete. Throws a Refusal for any other damage. */
function parseJournal(bytes: Buffer, name: string): ReplayedRun {
  let header: RunHeader | undefined;
  const records: RunRecord[] = [];
  const recordLines: number[] = [];
  for (let line = 1, start = 0; start < bytes.length; line++) {
    const newlineAt = bytes.indexOf(NEWLINE, start);
    const end = newlineAt < 0 ? bytes.length : newlineAt + 1;
    const text = bytes.toString('utf8', start, end);
    const data = parseLine(text);
    if (data === undefined && header && end === bytes.length && isTorn(text)) break;
    start = end;
    if (text.trim() === '') continue;
    if (data === undefined) throw new Refusal(`${name}, line ${line} is damaged: it is not JSON.`);
    if (!header) requireFormat(data, name, RUN_KIND);
    const result = header ? recordSchema().safeParse(data) : parseHeader(data as Fields);
    if (!result.success) {
      throw new Refusal(`${name}, line ${line}: ${describeIssue(result.error.issues[0], data)}.`);
    }
    if ('format' in result.data) {
      header = result.data;
    } else {
      records.push(result.data);
      recordLines.push(line);
    }
  }
  if (!header) throw new Refusal(`${name} is empty.`);
  const run = { header, records };
  const { fault, sequence } = checkRecords(run);
  if (fault) throw new Refusal(`${name}, line ${recordLines[fault.index]} is damaged. ${fault.reason}`);
  return { run, sequence };
}

/** Reads a run's file without locking it. Throws a Refusal if it is damaged or cannot be read. */
export async function replayJournal(path: string): Promise<ReplayedRun> {
  return parseJournal(await readFileWithLimit(path, LIMITS.journalBytes), path);
}

/** Like `replayJournal`, for the run alone. */
export async function readJournal(path: string): Promise<Run> {
  const { run } = await replayJournal(path);
  return run;
}

function toJsonLines(records: readonly object[]): string {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('');
}

/** Returns the id of the run that this file holds. */
export function runIdOf(path: string): string {
  return basename(path, JOURNAL_EXTENSION);
}

/** Returns the path for version number `copy` (2 or more) of a run, in the same folder as the first. */
export function copyPath(path: string, copy: number): string {
  return join(dirname(path), `${runIdOf(path)}-${copy}${JOURNAL_EXTENSION}`);
}

/** Writes a whole run. The caller must hold the file's lock. */
export async function writeJournal(path: string, { header, records }: Run): Promise<void> {
  await makeFolder(dirname(path));
  await writeAtomic(path, toJsonLines([header, ...records]));
}

/**
 * A run's file, open for writing. It has one JSON record on each line, and every write is flushed to the
 * disk.
 */
export class Journal {
  /** Unset while the file may differ from `run`: it may end in an incomplete line, or a write has failed. */
  private file: FileHandle | undefined;

  /** The file's size when it was last read or written. Unset after a failed write. */
  private knownBytes: number | undefined;
  private notice: string | null = null;
  /** The id in the file's header. It stays as it is, since it is how a copy of the run is recognised. */
  private readonly storedId: string;

  private constructor(
    private path: string,
    readonly run: Run,
    private lock: Lock,
  ) {
    this.storedId = run.header.id;
  }

  /** Writes the file of a new run and opens it. Throws a Refusal if it cannot be written. */
  static async create(path: string, header: RunHeader): Promise<Journal> {
    await writeJournal(path, { header, records: [] });
    return Journal.open(path);
  }

  /** Locks and reads a run's file. Throws a Refusal if it is in use, damaged or cannot be read. */
  static async open(path: string): Promise<Journal> {
    const lock = await Lock.take(path);
    try {
      const bytes = await readFileWithLimit(path, LIMITS.journalBytes);
      const journal = new Journal(path, parseJournal(bytes, path).run, lock);
      journal.knownBytes = bytes.length;
      // Runs are looked up by file name, so the id must follow the name if the file was renamed.
      journal.run.header.id = runIdOf(path);
      return journal;
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  /**
   * Resolves when the records are on the disk. Throws a Refusal if it fails, and may then be called again
   * with the same records. If another program has continued the run, this one moves to a new file: see
   * `takeNotice`.
   */
  async append(records: RunRecord[]): Promise<void> {
    try {
      if (await this.isWrittenElsewhere()) await this.moveToOwnFile();
      // A file sync program may have replaced the file with a copy.
      const info = await this.file?.stat();
      const isUnlinked = info?.nlink === 0;
      if (isUnlinked) await this.closeFile();
      this.file ??= await this.rewrite();
      await this.file.appendFile(toJsonLines(records));
      await this.file.datasync();
      this.knownBytes = (await this.file.stat()).size;
    } catch (error) {
      this.knownBytes = undefined;
      await this.closeFile();
      throw diskRefusal('write', this.path, error);
    }
    for (const record of records) this.run.records.push(record);
  }

  /** Returns a message for the user about the last write and clears it. Returns null if there is none. */
  takeNotice(): string | null {
    const { notice } = this;
    this.notice = null;
    return notice;
  }

  /** Closes the file and releases its lock. */
  async close(): Promise<void> {
    await this.closeFile();
    await this.lock.release();
  }

  private async isWrittenElsewhere(): Promise<boolean> {
    if (await this.lock.isTakenOver()) return true;
    // Another program may have added records and released the lock again.
    const info = await stat(this.path).catch(() => null);
    return info !== null && this.knownBytes !== undefined && info.size > this.knownBytes;
  }

  private async moveToOwnFile(): Promise<void> {
    const oldId = runIdOf(this.path);
    let copy = 2;
    while (existsSync(copyPath(this.path, copy))) copy++;
    const path = copyPath(this.path, copy);
    const lock = await Lock.take(path);
    await this.close();
    this.path = path;
    this.lock = lock;
    this.knownBytes = undefined;
    this.run.header.id = runIdOf(path);
    this.notice = `Another Sweepbench has gone on with the run ${oldId}. The trials made here are kept as the run ${this.run.header.id}.`;
  }

  private async rewrite(): Promise<FileHandle> {
    await writeJournal(this.path, { ...this.run, header: { ...this.run.header, id: this.storedId } });
    return open(this.path, 'a');
  }

  private async closeFile(): Promise<void> {
    await this.file?.close().catch(() => undefined);
    this.file = undefined;
  }
}
