// Each participant is one file in a session's data folder. It is replaced whole, so a crash leaves the old or the new.
import { join } from 'node:path';
import { groups } from 'd3-array';
import type { FileKind } from '../../shared/model/file-kinds';
import {
  joinCopies,
  participantRecordSchema,
  type ParticipantRecord,
} from '../../shared/model/study/participant-record';
import { LIMITS } from '../../shared/util/limits';
import { Queue } from '../../shared/util/queue';
import { problemOf, Refusal, type Problem } from '../../shared/util/refusal';
import { listFolder, makeFolder, readFileWithLimit, writeAtomic } from '../disk/disk';
import { formatJson } from '../disk/format-json';
import { decodeText } from '../disk/text';
import { Lock } from './lock';
import { requireFormat } from './parse-document';

const PARTICIPANT_KIND: FileKind = { id: 'sweepbench-participant', noun: 'participant', migrations: [] };
const READ_AT_ONCE = 32;
/** A lock refuses a second taker, so this process takes it for one change at a time. */
const changes = new Queue();

export interface StoredParticipants {
  /** In the order of enrolment. Several files of one participant count as one. */
  records: ParticipantRecord[];
  /** The files of each participant, by key. */
  paths: Map<string, string[]>;
  /** One for each file that cannot be read. */
  problems: Problem[];
}

/** No message quotes the file, since it may hold private answers. */
async function readRecord(path: string): Promise<ParticipantRecord> {
  const { text } = decodeText(await readFileWithLimit(path, LIMITS.textFileBytes));
  const damaged = new Refusal(
    `The participant’s file ${path} is damaged. Put back a copy of it, or move it away.`,
  );
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    throw damaged;
  }
  requireFormat(data, path, PARTICIPANT_KIND);
  const record = participantRecordSchema.safeParse(data).data;
  if (!record) throw damaged;
  return record;
}

export class ParticipantFiles {
  constructor(readonly path: string) {}

  async read(): Promise<StoredParticipants> {
    const names = await listFolder(this.path);
    const paths = names.filter((name) => /^[^.].*\.json$/.test(name)).map((name) => join(this.path, name));
    const files: { path: string; record: ParticipantRecord }[] = [];
    const problems: Problem[] = [];
    const readOne = (path: string): Promise<unknown> =>
      readRecord(path).then(
        (record) => files.push({ path, record }),
        (error: unknown) => problems.push(problemOf(error)),
      );
    for (let at = 0; at < paths.length; at += READ_AT_ONCE) {
      await Promise.all(paths.slice(at, at + READ_AT_ONCE).map(readOne));
    }
    files.sort((a, b) => a.path.localeCompare(b.path));
    const byKey = groups(files, ({ record }) => record.key);
    const records = byKey.map(([, copies]) => joinCopies(copies.map(({ record }) => record)));
    records.sort((a, b) => a.number - b.number || a.enrolledAt.localeCompare(b.enrolledAt));
    return {
      records,
      paths: new Map(byKey.map(([key, copies]) => [key, copies.map(({ path }) => path)])),
      problems,
    };
  }

  /** Gives `work` all participants, while no other program can change them. Throws a Refusal if one is doing so. */
  whileLocked<T>(work: (stored: StoredParticipants) => Promise<T>): Promise<T> {
    return changes.add(async () => {
      await makeFolder(this.path);
      const lock = await Lock.take(join(this.path, 'participants'));
      try {
        return await work(await this.read());
      } finally {
        await lock.release();
      }
    });
  }

  /** Resolves once the record is on the disk. The caller must be within `whileLocked`. */
  write(record: ParticipantRecord): Promise<void> {
    return writeAtomic(join(this.path, `${record.key}.json`), formatJson(record));
  }

  /** Adds these participants to `target`, and loses no entry that is there. Throws a Refusal if one cannot be read. */
  async copyTo(target: ParticipantFiles): Promise<void> {
    const { records, problems } = await this.read();
    if (problems.length > 0) throw new Refusal(problems[0].message);
    if (records.length === 0) return;
    await target.whileLocked(async (there) => {
      for (const record of records) {
        await target.write(joinCopies([record, ...there.records.filter(({ key }) => key === record.key)]));
      }
    });
  }
}
