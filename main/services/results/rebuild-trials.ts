import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Verification } from '../../../shared/api/results';
import { trialsOf, type Run, type Trial } from '../../../shared/model/run';
import { isScript } from '../../../shared/model/script';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { CheckedSound } from '../../calibration/check/checked-sound';
import type { Presentation } from '../../calibration/presentation';
import { makeFolder, writeAtomic } from '../../disk/disk';
import { fingerprintsAgree } from '../../dsp/fingerprint';
import { runTypeOf } from '../../experiment/run-types';
import { scriptRebuilder } from '../../experiment/scripts/script-sound';
import { encodeWav } from '../../formats/wav/wav-write';
import type { SessionFolder } from '../../storage/session-folder';
import { prepareRunFiles, renderContextOf } from '../run/run-files';
import { digestOf } from '../run/sample-hash';
import { readRun } from './stored-runs';

/** Returns a function that makes a past trial's sound again, from the run's own copy of everything. */
function rebuilder(folder: SessionFolder, run: Run): (trial: Trial) => Presentation {
  const { header } = run;
  if (isScript(header.experiment)) {
    return scriptRebuilder(run, (sounds) => folder.soundOpenerForRun({ sounds }));
  }
  return runTypeOf(header.experiment).rebuilder(renderContextOf(folder, header, header.rig), header.seed);
}

/** `unsure` is a trial whose hash differs, and that has no fingerprint to say by how much. */
type Match = 'hash' | 'fingerprint' | 'unsure' | 'none';

async function matchOf(trial: Trial, sound: Presentation): Promise<Match> {
  const { hash, fingerprint } = await digestOf(sound);
  if (hash === trial.hash) return 'hash';
  if (!trial.fingerprint) return 'unsure';
  return fingerprintsAgree(trial.fingerprint, fingerprint) ? 'fingerprint' : 'none';
}

/** Returns what the user must know about a trial that is not rebuilt exactly, but may well be right. */
function noteOn(match: Match, trial: Trial, { header }: Run): string | null {
  const present = process.versions.v8;
  if (match === 'fingerprint') {
    const recorded = trial.v8 ?? header.v8;
    const cause =
      recorded === present ? '' : ` They were made under V8 ${recorded}, and rebuilt under ${present}.`;
    return `Some trials match by their fingerprint, to about −100 dB, and not by their hash.${cause}`;
  }
  if (match !== 'unsure') return null;
  return (
    'Some rebuilt trials differ from their hash, and the run is too old to have fingerprints. ' +
    `A likely cause is that it was made under another version of V8 than ${present}, which changes the last bits of some samples.`
  );
}

/** Rebuilds every trial, and compares it with its stored hash and fingerprint. */
export async function verifyRun(folder: SessionFolder, id: string, work: Work = {}): Promise<Verification> {
  const { run } = await readRun(folder, id);
  await prepareRunFiles(folder, run.header, work);
  const rebuild = rebuilder(folder, run);
  const trials = trialsOf(run);
  const result: Verification = { checked: trials.length, differing: [], byFingerprint: [], note: null };
  const checkpoint = makeCheckpoint(work);
  for (const [i, trial] of trials.entries()) {
    await checkpoint(i / trials.length);
    const match = await matchOf(trial, rebuild(trial));
    if (match === 'fingerprint') result.byFingerprint.push(trial.index + 1);
    else if (match !== 'hash') result.differing.push(trial.index + 1);
    result.note ??= noteOn(match, trial, run);
  }
  return result;
}

/** Returns a trial's WAV file in pieces, and a warning if it is not exact. Refuses a sound that is not the one that was played. */
async function encodeTrial(
  run: Run,
  trial: Trial,
  sound: Presentation,
): Promise<{ pieces: ReturnType<typeof encodeWav>; warning: string | null }> {
  const match = await matchOf(trial, sound);
  if (match === 'none') {
    throw new Refusal(
      `Trial ${trial.index + 1} was not written, because its rebuilt sound differs from the one that was played.`,
    );
  }
  // The file is a record of what was played, so no ceiling applies, even if an older release judged it wrongly.
  const record = { ...sound, mayDifferFromDesign: true };
  const checkedSound = await CheckedSound.check(record, { rig: null, purpose: 'file' });
  return { pieces: encodeWav(checkedSound, 'float32'), warning: noteOn(match, trial, run) };
}

/** Writes one trial, counted from 1, as a WAV file, and returns a warning if it is not exact. Refuses one that does not match. */
export async function writeTrialWav(
  folder: SessionFolder,
  id: string,
  number: number,
  path: string,
): Promise<string | null> {
  const { run } = await readRun(folder, id);
  const trial = trialsOf(run).findLast(({ index }) => index === number - 1);
  if (!trial) throw new Refusal(`The run has no trial ${number}.`);
  await prepareRunFiles(folder, run.header, {});
  const { pieces, warning } = await encodeTrial(run, trial, rebuilder(folder, run)(trial));
  await writeAtomic(path, pieces);
  return warning;
}

/**
 * Writes each logged trial, in order, as 0001.wav and on, and returns their number and any warning. A file that is there
 * with other content is refused, unless `mayReplace` is set.
 */
export async function writeRunWavs(
  folder: SessionFolder,
  id: string,
  target: string,
  mayReplace: boolean,
): Promise<{ count: number; warning: string | null }> {
  const { run } = await readRun(folder, id);
  await prepareRunFiles(folder, run.header, {});
  await makeFolder(target);
  const rebuild = rebuilder(folder, run);
  const trials = trialsOf(run);
  let firstWarning: string | null = null;
  for (const [i, trial] of trials.entries()) {
    const path = join(target, `${String(i + 1).padStart(4, '0')}.wav`);
    const { pieces, warning } = await encodeTrial(run, trial, rebuild(trial));
    firstWarning ??= warning;
    if (mayReplace || !existsSync(path)) await writeAtomic(path, pieces);
    else if (!(await buffer(pieces)).equals(await readFile(path))) {
      throw new Refusal(
        `${path} is there already, with other content. Choose another folder, or add --force to replace it.`,
      );
    }
  }
  return { count: trials.length, warning: firstWarning };
}
