import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { WavFormat } from '../../shared/exports';
import { safeFileNames } from '../../shared/file-names';
import { partOf, type Work } from '../../shared/pacing';
import { Refusal } from '../../shared/refusal';
import { correctionOf, type Rig } from '../../shared/rig';
import type { Design } from '../../shared/session';
import { byEar, withParts } from '../../shared/stimulus';
import { framesToMs } from '../../shared/units';
import { figuresOf } from '../analysis/figures';
import { clearStimulus } from '../calibration/audition';
import { earPaths } from '../calibration/presentation';
import type { ClearedSound } from '../calibration/safety';
import { writeAtomic } from '../files/disk';
import { formatJson } from '../files/json';
import { makeFolder, soundPathsOf, type SessionFolder } from '../files/session-folder';
import { encodeWav, requireWavSize } from '../files/wav-write';
import { Synthesizer } from '../synthesis/synthesizer';
import { APP_VERSION } from './version';

export interface WavExport {
  design: Design;
  names: string[];
  rig: Rig | null;
  sounds: SessionFolder;
  folder: string;
  format: WavFormat;
  overwrite: boolean;
  /** Files that must survive, besides the stimuli's own sounds. */
  inputs?: string[];
}

function describe(job: WavExport, synthesizer: Synthesizer, name: string, sound: ClearedSound): object {
  const { rig, design, sounds } = job;
  const used = withParts(design.stimuli, [name]);
  const conversions = soundPathsOf(used)
    .map((path) => ({ path, fromHz: sounds.openClip(path).sampleRateHz, toHz: design.sampleRateHz }))
    .filter(({ fromHz, toHz }) => fromHz !== toHz);
  return {
    name,
    appVersion: APP_VERSION,
    sampleRateHz: design.sampleRateHz,
    format: job.format,
    parameters: synthesizer.find(name),
    parts: used.filter((stimulus) => stimulus.name !== name),
    realised: {
      frames: sound.frames,
      durationMs: framesToMs(sound.frames, design.sampleRateHz),
      ...figuresOf(synthesizer, synthesizer.find(name)),
      ...sound.levels,
      conversions,
    },
    rig: rig && {
      name: rig.name,
      ...byEar((ear) => ({ fullScaleDbSpl: rig[ear].fullScaleDbSpl, correction: correctionOf(rig[ear]) })),
    },
  };
}

/** Writes NAME.wav and NAME.json for each stimulus. Every one is checked first, so a refusal writes nothing. */
export async function exportWavs(
  job: WavExport,
  work: Work = {},
): Promise<{ files: string[]; existing: string[] }> {
  const { design, names, rig, sounds, folder, format } = job;
  const stems = safeFileNames(names).map((stem) => resolve(join(folder, stem)));
  const targets = stems.flatMap((stem) => [`${stem}.wav`, `${stem}.json`]);
  const synthesizerFor = (name: string): Synthesizer =>
    new Synthesizer({ ...design, stimuli: withParts(design.stimuli, [name]) }, sounds.openClip);
  const clear = (synthesizer: Synthesizer, name: string, step: number): Promise<ClearedSound> =>
    clearStimulus(synthesizer, name, { rig, purpose: 'file', ...partOf(work, step, 3 * names.length) });

  for (const [i, name] of names.entries()) {
    work.progress?.(i / (3 * names.length));
    const synthesizer = synthesizerFor(name);
    requireWavSize(`"${name}"`, synthesizer.sound(name, earPaths(null)).frames, format);
    await clear(synthesizer, name, i);
  }
  const inputs = [
    ...(job.inputs ?? []),
    ...soundPathsOf(withParts(design.stimuli, names)).map((path) => sounds.soundPath(path)),
  ];
  const protectedPaths = new Set(inputs.map((path) => resolve(path).toLowerCase()));
  const clash = targets.find((target) => protectedPaths.has(target.toLowerCase()));
  if (clash)
    throw new Refusal(
      `Exporting would overwrite ${clash}, which the sounds are made from. Choose another folder.`,
    );
  const existing = targets.filter((target) => existsSync(target));
  if (existing.length > 0 && !job.overwrite) return { files: [], existing };

  await makeFolder(folder);
  for (const [i, name] of names.entries()) {
    const step = names.length + 2 * i;
    work.progress?.(step / (3 * names.length));
    const synthesizer = synthesizerFor(name);
    const sound = await clear(synthesizer, name, step);
    await writeAtomic(`${stems[i]}.wav`, encodeWav(sound, format, partOf(work, step + 1, 3 * names.length)));
    await writeAtomic(`${stems[i]}.json`, formatJson(describe(job, synthesizer, name, sound)));
  }
  return { files: stems.map((stem) => `${stem}.wav`), existing: [] };
}
