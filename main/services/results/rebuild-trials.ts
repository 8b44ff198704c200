import { trialsOf, type Run, type Trial } from '../../../shared/model/run';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import type { Presentation } from '../../calibration/presentation';
import { CheckedSound } from '../../calibration/safety';
import { writeAtomic } from '../../disk/disk';
import { runTypeOf } from '../../experiment/run-types';
import { encodeWav } from '../../formats/wav/wav-write';
import type { SessionFolder } from '../../storage/session-folder';
import { prepareRunFiles } from '../run/run-files';
import { sampleHash } from '../run/sample-hash';

/** Returns a function that makes a past trial's sound again, from the run's own copy of everything. */
function rebuilder(folder: SessionFolder, { header }: Run): (trial: Trial) => Presentation {
  const { experiment, sampleRateHz, stimuli, rig, seed } = header;
  const context = { sampleRateHz, stimuli, rig, openSoundFile: folder.soundOpenerForRun(header) };
  return runTypeOf(experiment).rebuilder(context, seed);
}

/** Rebuilds every trial, and returns the numbers, from 1, of those whose hash differs from the stored one. */
export async function verifyRun(
  folder: SessionFolder,
  run: Run,
  work: Work = {},
): Promise<{ checked: number; differing: number[] }> {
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

/** Writes one trial, counted from 1, as a WAV file. Throws a Refusal if it does not rebuild to its stored hash. */
export async function writeTrialWav(
  folder: SessionFolder,
  run: Run,
  number: number,
  path: string,
): Promise<void> {
  const trial = trialsOf(run).findLast(({ index }) => index === number - 1);
  if (!trial) throw new Refusal(`The run has no trial ${number}.`);
  await prepareRunFiles(folder, run.header, {});
  const sound = rebuilder(folder, run)(trial);
  const hash = await sampleHash(sound);
  if (hash !== trial.hash) {
    throw new Refusal(`Trial ${number} does not rebuild to its stored hash, so it was not written.`);
  }
  const checkedSound = await CheckedSound.check(sound, { rig: run.header.rig, purpose: 'file' });
  await writeAtomic(path, encodeWav(checkedSound, 'float32'));
}
