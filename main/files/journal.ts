import { open, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { compile } from 'zod';
import { RUN_KIND } from '../../shared/file-kinds';
import { lazy } from '../../shared/lazy';
import { LIMITS } from '../../shared/limits';
import { Refusal } from '../../shared/refusal';
import { runHeaderSchema, runRecordSchema, type Run, type RunHeader, type RunRecord } from '../../shared/run';
import { describeIssue } from '../../shared/validation';
import { diskRefusal, readLimited, writeAtomic } from './disk';
import { requireFormat } from './json';
import { Lock } from './lock';
import { makeFolder } from './session-folder';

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
    if (!result.success)
      throw new Refusal(`${name}, line ${line}: ${describeIssue(result.error.issues[0], data)}.`);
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

/** A run's file while it is written: one JSON record a line, each flushed to the disk. */
export class Journal {
  /** Unset while the file cannot be trusted to hold exactly the run: after a torn line or a failed write. */
  private file: FileHandle | undefined;

  private constructor(
    readonly path: string,
    readonly run: Run,
    private readonly lock: Lock,
  ) {}

  static async create(path: string, header: RunHeader): Promise<Journal> {
    await makeFolder(dirname(path));
    await writeAtomic(path, linesOf([header]));
    return Journal.open(path);
  }

  static async open(path: string): Promise<Journal> {
    const lock = await Lock.take(path);
    try {
      return new Journal(path, await readJournal(path), lock);
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  /** Resolves once the records are on the disk. After a refusal, the same call may be tried again. */
  async append(records: RunRecord[]): Promise<void> {
    try {
      // A sync client may have put a copy in the file's place.
      if ((await this.file?.stat())?.nlink === 0) await this.closeFile();
      this.file ??= await this.rewrite();
      await this.file.appendFile(linesOf(records));
      await this.file.datasync();
    } catch (error) {
      await this.closeFile();
      throw diskRefusal('write', this.path, error);
    }
    for (const record of records) this.run.records.push(record);
  }

  async close(): Promise<void> {
    await this.closeFile();
    await this.lock.release();
  }

  private async rewrite(): Promise<FileHandle> {
    await makeFolder(dirname(this.path));
    await writeAtomic(this.path, linesOf([this.run.header, ...this.run.records]));
    return open(this.path, 'a');
  }

  private async closeFile(): Promise<void> {
    await this.file?.close().catch(() => undefined);
    this.file = undefined;
  }
}
