import { existsSync } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { compile } from 'zod';
import { RUN_KIND } from '../../shared/model/file-kinds';
import {
  runHeaderSchema,
  runRecordSchema,
  type Run,
  type RunHeader,
  type RunRecord,
} from '../../shared/model/run';
import { lazy } from '../../shared/util/lazy';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { describeIssue } from '../../shared/util/validation';
import { diskRefusal, makeFolder, readLimited, writeAtomic } from '../disk/disk';
import { Lock } from './lock';
import { requireFormat } from './parse-document';

export const JOURNAL_EXTENSION = '.jsonl';
const NEWLINE = 0x0a;
/** A session can hold 100,000 records, and compiled they are checked several times faster. */
const schemas = lazy(() => ({ header: compile(runHeaderSchema), record: compile(runRecordSchema) }));

function parseLine(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}

/** A last line that a crash has torn is left out. */
function parseJournal(bytes: Buffer, name: string): Run {
  let header: RunHeader | undefined;
  const records: RunRecord[] = [];
  for (let line = 1, start = 0; start < bytes.length; line++) {
    const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    const text = bytes.toString('utf8', start, end);
    const data = parseLine(text);
    if (data === undefined && header && end === bytes.length) break;
    start = end;
    if (text.trim() === '') continue;
    if (data === undefined) throw new Refusal(`${name}, line ${line} is damaged: it is not JSON.`);
    if (!header) requireFormat(data, name, RUN_KIND);
    const result = schemas()[header ? 'record' : 'header'].safeParse(data);
    if (!result.success) {
      throw new Refusal(`${name}, line ${line}: ${describeIssue(result.error.issues[0], data)}.`);
    }
    if ('format' in result.data) header = result.data;
    else records.push(result.data);
  }
  if (!header) throw new Refusal(`${name} is empty.`);
  return { header, records };
}

export async function readJournal(path: string): Promise<Run> {
  return parseJournal(await readLimited(path, LIMITS.journalBytes), path);
}

function linesOf(records: readonly object[]): string {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('');
}

/** Returns the id of the run that this file holds. */
export function runIdOf(path: string): string {
  return basename(path, JOURNAL_EXTENSION);
}

/** Returns where the second, third or a later version of a run is kept, beside the first. */
export function copyPath(path: string, copy: number): string {
  return join(dirname(path), `${runIdOf(path)}-${copy}${JOURNAL_EXTENSION}`);
}

/** Writes a whole run, under the id that the path gives. The caller holds its lock. */
export async function writeJournal(path: string, { header, records }: Run): Promise<void> {
  await makeFolder(dirname(path));
  await writeAtomic(path, linesOf([{ ...header, id: runIdOf(path) }, ...records]));
}

/** A run's file while it is written: one JSON record a line, each flushed to the disk. */
export class Journal {
  /** Unset while the file cannot be trusted to hold exactly the run: after a torn line or a failed write. */
  private file: FileHandle | undefined;

  /** The file's size when it was last read or written. Unset after a failed write. */
  private knownBytes: number | undefined;
  private notice: string | null = null;

  private constructor(
    private path: string,
    readonly run: Run,
    private lock: Lock,
  ) {}

  static async create(path: string, header: RunHeader): Promise<Journal> {
    await writeJournal(path, { header, records: [] });
    return Journal.open(path);
  }

  static async open(path: string): Promise<Journal> {
    const lock = await Lock.take(path);
    try {
      const bytes = await readLimited(path, LIMITS.journalBytes);
      const journal = new Journal(path, parseJournal(bytes, path), lock);
      journal.knownBytes = bytes.length;
      // The file's name is what finds a run, also after a copy was renamed.
      journal.run.header.id = runIdOf(path);
      return journal;
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  /** Resolves once the records are on the disk. After a refusal, the same call may be tried again. */
  async append(records: RunRecord[]): Promise<void> {
    try {
      if (await this.isWrittenElsewhere()) await this.moveToOwnFile();
      // A sync client may have put a copy in the file's place.
      if ((await this.file?.stat())?.nlink === 0) await this.closeFile();
      this.file ??= await this.rewrite();
      await this.file.appendFile(linesOf(records));
      await this.file.datasync();
      this.knownBytes = (await this.file.stat()).size;
    } catch (error) {
      this.knownBytes = undefined;
      await this.closeFile();
      throw diskRefusal('write', this.path, error);
    }
    for (const record of records) this.run.records.push(record);
  }

  /** Returns, once, what the user must know about the last write. */
  takeNotice(): string | null {
    const { notice } = this;
    this.notice = null;
    return notice;
  }

  async close(): Promise<void> {
    await this.closeFile();
    await this.lock.release();
  }

  private async isWrittenElsewhere(): Promise<boolean> {
    if (await this.lock.isTakenOver()) return true;
    // The other program may have come and gone.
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
    [this.path, this.lock, this.knownBytes] = [path, lock, undefined];
    this.run.header.id = runIdOf(path);
    this.notice = `Another Sweepbench has gone on with the run ${oldId}. The trials made here are kept as the run ${this.run.header.id}.`;
  }

  private async rewrite(): Promise<FileHandle> {
    await writeJournal(this.path, this.run);
    return open(this.path, 'a');
  }

  private async closeFile(): Promise<void> {
    await this.file?.close().catch(() => undefined);
    this.file = undefined;
  }
}
