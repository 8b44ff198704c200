import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { trialsOf, type Run, type Trial } from '../../../shared/model/run';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { CheckedSound } from '../../calibration/checked-sound';
import type { Presentation } from '../../calibration/presentation';
import { makeFolder, writeAtomic } from '../../disk/disk';
import { runTypeOf } from '../../experiment/run-types';
import { encodeWav } from '../../formats/wav/wav-write';
import type { SessionFolder } from '../../storage/session-folder';
import { prepareRunFiles, renderContextOf } from '../run/run-files';
import { sampleHash } from '../run/sample-hash';
import { readRun } from './stored-runs';

/** Returns a function that makes a past trial's sound again, from the run's own copy of everything. */
function rebuilder(folder: SessionFolder, { header }: Run): (trial: Trial) => Presentation {
  return runTypeOf(header.experiment).rebuilder(renderContextOf(folder, header, header.rig), header.seed);
}

/** Rebuilds every trial, and returns the numbers, from 1, of those whose hash differs from the stored one. */
export async function verifyRun(
  folder: SessionFolder,
  id: string,
  work: Work = {},
): Promise<{ checked: number; differing: number[] }> {
  const { run } = await readRun(folder, id);
  await prepareRunFiles(folder, run.header, work);
  const rebuild = rebuilder(folder, run);
  const trials = trialsOf(run);
  const differing: number[] = [];
  const checkpoint = makeCheckpoint(work);
  for (const [i, trial] of trials.entries()) {
    await checkpoint(i / trials.length);
    const hash = await sampleHash(rebuild(trial));
    if (hash !== trial.hash) differing.push(trial.index + 1);
  }
  return { checked: trials.length, differing };
}

/** Returns a trial's WAV file in pieces. Throws a Refusal if the sound does not have the trial's stored hash. */
async function encodeTrial(trial: Trial, sound: Presentation): Promise<ReturnType<typeof encodeWav>> {
  const hash = await sampleHash(sound);
  if (hash !== trial.hash) {
    throw new Refusal(
      `Trial ${trial.index + 1} was not written, because its rebuilt sound differs from the one that was played.`,
    );
  }
  // The file is a record of what was played, so no ceiling applies, even if an older release judged it wrongly.
  const record = { ...sound, mayDifferFromDesign: true };
  const checkedSound = await CheckedSound.check(record, { rig: null, purpose: 'file' });
  return encodeWav(checkedSound, 'float32');
}

/** Writes one trial, counted from 1, as a WAV file. Throws a Refusal if it does not rebuild to its stored hash. */
export async function writeTrialWav(
  folder: SessionFolder,
  id: string,
  number: number,
  path: string,
): Promise<void> {
  const { run } = await readRun(folder, id);
  const trial = trialsOf(run).findLast(({ index }) => index === number - 1);
  if (!trial) throw new Refusal(`The run has no trial ${number}.`);
  await prepareRunFiles(folder, run.header, {});
  await writeAtomic(path, await encodeTrial(trial, rebuilder(folder, run)(trial)));
}

/**
 * Writes each logged trial, in order, as 0001.wav and on, and returns their number. A file that is there
 * with other content is refused, unless `mayReplace` is set.
 */
export async function writeRunWavs(
  folder: SessionFolder,
  id: string,
  target: string,
  mayReplace: boolean,
): Promise<number> {
  const { run } = await readRun(folder, id);
  await prepareRunFiles(folder, run.header, {});
  await makeFolder(target);
  const rebuild = rebuilder(folder, run);
  const trials = trialsOf(run);
  for (const [i, trial] of trials.entries()) {
    const path = join(target, `${String(i + 1).padStart(4, '0')}.wav`);
    const pieces = await encodeTrial(trial, rebuild(trial));
    if (mayReplace || !existsSync(path)) await writeAtomic(path, pieces);
    else if (!(await buffer(pieces)).equals(await readFile(path))) {
      throw new Refusal(
        `${path} is there already, with other content. Choose another folder, or add --force to replace it.`,
      );
    }
  }
  return trials.length;
}
