import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import type { WavFormat } from '../../../shared/api/exports';
import { correctionOf, type Rig } from '../../../shared/model/rigs/rig';
import type { Design } from '../../../shared/model/session';
import { isCorpusPath, soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import { byEar } from '../../../shared/model/stimuli/stimulus';
import { withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { safeFileNames } from '../../../shared/util/file-names';
import { LIMITS } from '../../../shared/util/limits';
import { subtaskOf, type Work } from '../../../shared/util/pacing';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { framesToMs } from '../../../shared/util/units';
import { figuresOf, realisedValuesOf } from '../../analysis/figures';
import type { CheckedSound } from '../../calibration/check/checked-sound';
import { prepareStimulus } from '../../calibration/prepare-stimulus';
import { earPaths } from '../../calibration/present-stimulus';
import { makeFolder, readFileWithLimit, writeWithDescription } from '../../disk/disk';
import { formatJson } from '../../disk/format-json';
import { openWav } from '../../formats/wav/wav-read';
import { ditherWarning, encodeWav, requireWavSize } from '../../formats/wav/wav-write';
import type { SessionFolder } from '../../storage/session-folder';
import { designedFrames } from '../../synthesis/design';
import { checkStimulus } from '../../synthesis/checks/stimulus-checks';
import { Synthesizer } from '../../synthesis/synthesizer';
import { APP_VERSION } from '../version';

export interface WavExport {
  design: Design;
  names: string[];
  rig: Rig | null;
  sounds: SessionFolder;
  folder: string;
  format: WavFormat;
  /** Which existing files may be replaced: none, those of an earlier export, or all. */
  replace: 'none' | 'earlier exports' | 'all';
  /** Files that must survive, besides the stimuli's own sounds. */
  inputs?: string[];
}

const sidecarSchema = z.object({ appVersion: z.string(), realised: z.object({ frames: z.int() }) });

function sidecarOf(job: WavExport, synthesizer: Synthesizer, name: string, sound: CheckedSound): object {
  const { rig, design, sounds } = job;
  const used = synthesizer
    .withParts([name])
    .toSorted((a, b) => design.stimuli.indexOf(a) - design.stimuli.indexOf(b));
  const conversions = soundPathsOf(used)
    .map((path) => ({ path, fromHz: sounds.openSoundFile(path).sampleRateHz, toHz: design.sampleRateHz }))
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
      leadFrames: sound.leadFrames,
      tailFrames: sound.tailFrames,
      ...figuresOf(synthesizer, synthesizer.find(name)),
      ...realisedValuesOf(synthesizer, synthesizer.find(name)),
      ...sound.levels,
      conversions,
    },
    rig: rig && {
      name: rig.name,
      referenceThresholds: rig.referenceThresholds,
      ...byEar((ear) => ({ fullScaleDbSpl: rig[ear].fullScaleDbSpl, correction: correctionOf(rig[ear]) })),
    },
  };
}

/** True if the JSON file beside this WAV file shows that Sweepbench wrote both. */
async function isEarlierExport(stem: string): Promise<boolean> {
  try {
    const bytes = await readFileWithLimit(`${stem}.json`, LIMITS.textFileBytes);
    const sidecar = sidecarSchema.parse(JSON.parse(String(bytes)));
    if (!existsSync(`${stem}.wav`)) return true;
    return openWav(`${stem}.wav`).channels[0].frames === sidecar.realised.frames;
  } catch {
    return false;
  }
}

async function filesInTheWay(stems: string[], replace: WavExport['replace']): Promise<string[]> {
  const found: string[] = [];
  for (const stem of replace === 'all' ? [] : stems) {
    const existing = [`${stem}.wav`, `${stem}.json`].filter((path) => existsSync(path));
    if (existing.length > 0 && replace === 'earlier exports' && (await isEarlierExport(stem))) continue;
    found.push(...existing);
  }
  return found;
}

/**
 * Writes NAME.wav and NAME.json for each stimulus. Every one is checked first, so a refusal writes nothing.
 * If files that may not be replaced are in the way, it writes nothing and returns them as `existing`.
 */
export async function exportWavs(
  job: WavExport,
  work: Work = {},
): Promise<{ files: string[]; existing: string[]; warnings: string[] }> {
  const { design, names, rig, sounds, folder, format } = job;
  const stems = safeFileNames(names).map((stem) => resolve(join(folder, stem)));
  const targets = stems.flatMap((stem) => [`${stem}.wav`, `${stem}.json`]);
  const whole = new Synthesizer(design, sounds.openSoundFile);
  const warnings = new Set<string>();
  // Each stimulus is checked, then checked again and written.
  const stepCount = 3 * names.length;
  const check = (synthesizer: Synthesizer, name: string, step: number): Promise<CheckedSound> =>
    prepareStimulus(synthesizer, name, { rig, purpose: 'file', ...subtaskOf(work, step, stepCount) });

  for (const [i, name] of names.entries()) {
    work.progress?.(i / stepCount);
    const synthesizer = whole.withEmptyCache();
    await synthesizer.measureAhead([name], earPaths(rig), subtaskOf(work, i, stepCount));
    requireWavSize(`"${name}"`, designedFrames(synthesizer, name), format);
    const sound = await check(synthesizer, name, i);
    const noiseWarning = ditherWarning(sound, format);
    if (noiseWarning) warnings.add(`"${name}": ${noiseWarning}`);
    for (const warning of checkStimulus(synthesizer, name, earPaths(rig)).warnings) {
      warnings.add(describeProblem(warning));
    }
  }
  const filesAt = (path: string): string[] =>
    isCorpusPath(path)
      ? sounds.openSoundFile.corpus(path).items.map((item) => item.path)
      : [sounds.soundPath(path)];
  const inputs = [...(job.inputs ?? []), ...soundPathsOf(withParts(design.stimuli, names)).flatMap(filesAt)];
  const protectedPaths = new Set(inputs.map((path) => resolve(path).toLowerCase()));
  const clash = targets.find((target) => protectedPaths.has(target.toLowerCase()));
  if (clash) {
    throw new Refusal(
      `Exporting would overwrite ${clash}, which the sounds are made from. Choose another folder.`,
    );
  }
  const existing = await filesInTheWay(stems, job.replace);
  if (existing.length > 0) return { files: [], existing, warnings: [...warnings] };

  await makeFolder(folder);
  for (const [i, name] of names.entries()) {
    const step = names.length + 2 * i;
    work.progress?.(step / stepCount);
    const synthesizer = whole.withEmptyCache();
    const sound = await check(synthesizer, name, step);
    const sidecar = {
      path: `${stems[i]}.json`,
      content: formatJson(sidecarOf(job, synthesizer, name, sound)),
    };
    const samples = encodeWav(sound, format, subtaskOf(work, step + 1, stepCount));
    await writeWithDescription(`${stems[i]}.wav`, samples, sidecar);
  }
  return { files: stems.map((stem) => `${stem}.wav`), existing: [], warnings: [...warnings] };
}
