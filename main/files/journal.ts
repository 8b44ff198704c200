import { open, type FileHandle } from 'node:fs/promises';
import { LIMITS } from '../../shared/limits';
import { Refusal } from '../../shared/refusal';
import { runHeaderSchema, runRecordSchema, type Run, type RunHeader, type RunRecord } from '../../shared/run';
import { describeIssue } from '../../shared/validation';
import { diskRefusal, readLimited, writeAtomic } from './disk';
import { requireFormat } from './json';
import { Lock } from './lock';

const NEWLINE = 0x0a;

function parseLine(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}

/** A run, and the length of the file without a last line that a crash has torn. */
export function parseJournal(bytes: Buffer, name: string): { run: Run; wholeBytes: number } {
  let header: RunHeader | undefined;
  const records: RunRecord[] = [];
  let wholeBytes = 0;
  for (let line = 1; wholeBytes < bytes.length; line++) {
    const end = bytes.indexOf(NEWLINE, wholeBytes) + 1 || bytes.length;
    const text = bytes.toString('utf8', wholeBytes, end);
    const data = parseLine(text);
    if (data === undefined && header && end === bytes.length) break;
    wholeBytes = end;
    if (text.trim() === '') continue;
    if (data === undefined) throw new Refusal(`${name}, line ${line} is damaged: it is not JSON.`);
    if (!header) requireFormat(data, name, { id: 'sweepbench-run', noun: 'run', version: 1 });
    const result = header ? runRecordSchema.safeParse(data) : runHeaderSchema.safeParse(data);
    if (!result.success)
      throw new Refusal(`${name}, line ${line}: ${describeIssue(result.error.issues[0], data)}.`);
    if ('format' in result.data) header = result.data;
    else records.push(result.data);
  }
  if (!header) throw new Refusal(`${name} is empty.`);
  return { run: { header, records }, wholeBytes };
}

export async function readJournal(path: string): Promise<Run> {
  return parseJournal(await readLimited(path, LIMITS.journalBytes), path).run;
}

/** A run's file while it is written: one JSON record a line, each flushed to the disk. */
export class Journal {
  /** Bytes past `wholeBytes` are the remains of a failed write, and go before the next one. */
  private ragged = true;

  private constructor(
    readonly path: string,
    readonly run: Run,
    private readonly file: FileHandle,
    private readonly lock: Lock,
    private wholeBytes: number,
    private separator: string,
  ) {}

  static async create(path: string, header: RunHeader): Promise<Journal> {
    await writeAtomic(path, `${JSON.stringify(header)}\n`);
    return Journal.open(path);
  }

  static async open(path: string): Promise<Journal> {
    const lock = await Lock.take(path);
    try {
      const bytes = await readLimited(path, LIMITS.journalBytes);
      const { run, wholeBytes } = parseJournal(bytes, path);
      const separator = bytes[wholeBytes - 1] === NEWLINE ? '' : '\n';
      return new Journal(path, run, await open(path, 'r+'), lock, wholeBytes, separator);
    } catch (error) {
      await lock.release();
      throw diskRefusal('write', path, error);
    }
  }

  /** Resolves once the records are on the disk. After a refusal, the same call may be tried again. */
  async append(records: RunRecord[]): Promise<void> {
    const bytes = Buffer.from(
      this.separator + records.map((record) => `${JSON.stringify(record)}\n`).join(''),
    );
    try {
      if ((await this.file.stat()).nlink === 0)
        throw new Refusal(`${this.path} was deleted while the run went on.`);
      if (this.ragged) await this.file.truncate(this.wholeBytes);
      this.ragged = true;
      for (let done = 0; done < bytes.length;) {
        done += (await this.file.write(bytes, done, bytes.length - done, this.wholeBytes + done))
          .bytesWritten;
      }
      await this.file.datasync();
    } catch (error) {
      throw diskRefusal('write', this.path, error);
    }
    this.ragged = false;
    this.separator = '';
    this.wholeBytes += bytes.length;
    for (const record of records) this.run.records.push(record);
  }

  async close(): Promise<void> {
    await this.file.close().catch(() => undefined);
    await this.lock.release();
  }
}
