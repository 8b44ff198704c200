import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, join, relative, sep } from 'node:path';
import { Zip, ZipPassThrough } from 'fflate';
import { SESSION_EXTENSION, type Session } from '../../shared/model/session';
import { isCorpusPath, soundPathsOf } from '../../shared/model/stimuli/sound-paths';
import { withoutPrivateAnswers } from '../../shared/model/study/participant-record';
import { LIMITS } from '../../shared/util/limits';
import type { Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';
import { readStartAsText, refuseOversize, writeAtomic } from '../disk/disk';
import { formatJson } from '../disk/format-json';
import { SessionFolder } from './session-folder';

const UNIX_FILE = { os: 3, attrs: 0o100644 << 16 };
/** This holds the name of a zip file's first entry, which in a pack is the session. */
const FIRST_HEADER_BYTES = 300;

/** The content of each file in a pack, by its place on the disk: the path of a file, or its bytes. */
type Contents = Map<string, string | Buffer>;

/** A session that was written in a text editor has no copies of its sounds yet, so the sounds themselves are taken. */
async function soundContents(
  folder: SessionFolder,
  { stimuli, experiments }: Session,
  work: Work,
): Promise<Contents> {
  const contents: Contents = new Map();
  for (const path of soundPathsOf(stimuli, experiments)) {
    const found = folder.findSound(path);
    if (found === null) {
      throw new Refusal(
        `Nothing was packed, because the sound file ${path} is missing. Choose it again, or delete its stimulus.`,
      );
    }
    const corpus = isCorpusPath(path) ? await folder.corpusCopy(path, work) : null;
    contents.set(folder.copyPath(path), corpus ? Buffer.from(corpus.text) : found);
    for (const [name, from] of corpus?.recordings ?? []) contents.set(folder.copyPath(name), from.path);
  }
  return contents;
}

async function resultContents(folder: SessionFolder, { study }: Session): Promise<Contents> {
  const paths = (await folder.files()).map((file) => join(folder.path, file));
  const contents: Contents = new Map(paths.map((path) => [path, path]));
  const { records, problems } = await folder.participants.read();
  if (problems.length > 0) throw new Refusal(`Nothing was packed. ${problems[0].message}`);
  for (const record of records) {
    const text = formatJson(withoutPrivateAnswers(record, study));
    contents.set(join(folder.participants.path, `${record.key}.json`), Buffer.from(text));
  }
  return contents;
}

async function* zipChunks(contents: Contents, base: string, work: Work): AsyncGenerator<Uint8Array> {
  const pendingChunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    pendingChunks.push(chunk);
  });
  for (const [i, [place, content]] of [...contents].entries()) {
    work.progress?.(i / contents.size);
    const entry = new ZipPassThrough(relative(base, place).replaceAll(sep, '/'));
    // Debian's unzip garbles an accent in a name, unless the entry is marked as made on Unix.
    Object.assign(entry, UNIX_FILE);
    zip.add(entry);
    for await (const chunk of typeof content === 'string' ? createReadStream(content) : [content]) {
      work.signal?.throwIfAborted();
      entry.push(chunk as Buffer);
      yield* pendingChunks.splice(0);
    }
    entry.push(new Uint8Array(0), true);
  }
  zip.end();
  yield* pendingChunks;
}

/**
 * Writes a saved session and its sounds as one zip file. Unless `designOnly` is set, the runs and the participants are
 * in it too, without private answers. Throws a Refusal if a sound is missing, or the file would be too large.
 */
export async function packSession(
  { path, session }: { path: string; session: Session },
  zipPath: string,
  { designOnly = false, ...work }: Work & { designOnly?: boolean },
): Promise<void> {
  const folder = SessionFolder.beside(path);
  const contents: Contents = new Map([
    [join(folder.base, basename(path)), path],
    ...(designOnly ? [] : await resultContents(folder, session)),
    ...(await soundContents(folder, session, work)),
  ]);
  let totalBytes = 0;
  for (const content of contents.values()) {
    totalBytes += typeof content === 'string' ? (await stat(content)).size : content.length;
  }
  // A zip file without the 64-bit extension is limited to 4 GB, as a WAV file is.
  refuseOversize('The packed session', totalBytes, LIMITS.wavBytes);
  await writeAtomic(zipPath, zipChunks(contents, folder.base, work));
}

/** True if there is a file at this path, and it does not begin as a pack does. */
export async function isOtherThanPack(zipPath: string): Promise<boolean> {
  const start = await readStartAsText(zipPath, FIRST_HEADER_BYTES);
  return start !== null && !(start.startsWith('PK') && start.includes(`.${SESSION_EXTENSION}`));
}
