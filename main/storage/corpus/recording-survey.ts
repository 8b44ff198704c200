// Finds what is in each file of a corpus, and remembers that on the disk for as long as the file is unchanged.
import { webcrypto } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { cached, lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { forEachAtOnce, runInterruptibly, type Work } from '../../../shared/util/pacing';
import { nullIfRefused, Refusal } from '../../../shared/util/refusal';
import { makeFolder, readFileWithLimit, writeAtomic } from '../../disk/disk';
import { stampOf } from '../../disk/unchanged-file';
import { summaryOf, type ChannelSummary } from '../../dsp/channel-summary';
import { decodeRecording, soundFormatOf } from '../../formats/sound-files';
import type { Recording, Survey } from '../../synthesis/items/corpus';

const HASH_DIGITS = 32;
/** Node reads and hashes on four threads. */
export const FILES_AT_ONCE = 4;
export const COPY_NAME = /^[0-9a-f]{32}\.(wav|flac)$/;

const recordingSchema = z.object({
  copy: z.string().regex(COPY_NAME),
  stamp: z.string(),
  sampleRateHz: z.number(),
  frames: z.int(),
  channels: z.array(
    z.object({ rms: z.number(), peak: z.number(), loudestRms: z.number(), mean: z.number() }),
  ),
});
const cacheSchema = z.array(z.tuple([z.string(), recordingSchema]));

/** By the path of the recording. */
type Cache = Map<string, Recording>;

/** By the path of the cache's file, each with the stamp of that file when it was last read. */
const caches = new LRUCache<string, { stamp: string | null; entries: Cache }>({ max: 4 });

/** Returns the name under which a recording with these bytes is stored. The hash is made on another thread. */
async function copyNameOfBytes(bytes: Uint8Array<ArrayBuffer>, path: string): Promise<string> {
  const hash = Buffer.from(await webcrypto.subtle.digest('SHA-256', bytes));
  return `${hash.toString('hex').slice(0, HASH_DIGITS)}.${soundFormatOf(path)}`;
}

async function readRecording(path: string, stamp: string, { signal }: Work): Promise<Recording> {
  const bytes = await readFileWithLimit(path, LIMITS.recordingBytes);
  const copy = await copyNameOfBytes(bytes as Buffer<ArrayBuffer>, path);
  const { sampleRateHz, channels } = decodeRecording(bytes, basename(path));
  const summaries: ChannelSummary[] = [];
  for (const channel of channels) {
    summaries.push(await runInterruptibly(summaryOf(channel, sampleRateHz), { signal }));
  }
  return { copy, stamp, sampleRateHz, frames: channels[0].frames, channels: summaries };
}

/** A cache only saves time, so one that cannot be read counts as empty. Another thread may have added to it. */
function loadCache(cachePath: string): Cache {
  const known = cached(caches, cachePath, () => ({ stamp: null, entries: new Map() }));
  const stamp = nullIfRefused(() => stampOf(cachePath).stamp);
  if (stamp === null || stamp === known.stamp) return known.entries;
  known.stamp = stamp;
  try {
    for (const [path, entry] of cacheSchema.parse(JSON.parse(readFileSync(cachePath, 'utf8')))) {
      known.entries.set(path, entry);
    }
  } catch {
    // It is written again after the survey.
  }
  return known.entries;
}

/** A folder that cannot be written only makes the next survey slower. */
async function saveCache(cachePath: string, entries: Cache): Promise<void> {
  try {
    await makeFolder(dirname(cachePath));
    await writeAtomic(cachePath, JSON.stringify([...entries]));
    caches.set(cachePath, { stamp: stampOf(cachePath).stamp, entries });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
}

/** Returns the survey of these files. Rejects only if the work is cancelled, and keeps what it has read until then. */
export async function surveyRecordings(
  paths: readonly string[],
  cachePath: string,
  work: Work,
): Promise<Survey> {
  const entries = loadCache(cachePath);
  const getByCopy = lazy(
    () => new Map([...entries.values()].map((recording) => [recording.copy, recording])),
  );
  const survey = new Map<string, Recording | string>();
  const unread: { path: string; stamp: string }[] = [];
  for (const path of new Set(paths)) {
    const stamp = nullIfRefused(() => stampOf(path).stamp);
    const entry = entries.get(path);
    // A copy is named after its content, which is checked when it plays.
    const known = entry?.stamp === stamp ? entry : getByCopy().get(basename(path));
    if (stamp === null) survey.set(path, 'is missing');
    else if (known) survey.set(path, { ...known, stamp });
    else unread.push({ path, stamp });
  }
  let hasNew = false;
  const read = async ({ path, stamp }: (typeof unread)[number]): Promise<void> => {
    try {
      const recording = await readRecording(path, stamp, work);
      entries.set(path, recording);
      survey.set(path, recording);
      hasNew = true;
    } catch (error) {
      work.signal?.throwIfAborted();
      if (!(error instanceof Refusal)) throw error;
      survey.set(
        path,
        `cannot be read (${error.message.replace(`${basename(path)} `, 'it ').replace(/\.$/, '')})`,
      );
    }
  };
  try {
    await forEachAtOnce(unread, FILES_AT_ONCE, read, work);
  } finally {
    if (hasNew) await saveCache(cachePath, entries);
  }
  return survey;
}
