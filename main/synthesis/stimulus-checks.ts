// Finds the stimuli that can be made, but do not sound as their fields say. The synthesizer itself
// does not refuse them, because a stored run that used one must still be rebuilt.
import {
  EARS,
  otherEarOf,
  type ByEar,
  type Ear,
  type Mix,
  type SoundFile,
} from '../../shared/model/stimulus';
import { isRandom, repetitionRateHz, type RandomSource } from '../../shared/model/stimulus-traits';
import { interauralValues, unusedValues } from '../../shared/model/unused-values';
import { cached } from '../../shared/util/lazy';
import { withStimulusContext, Refusal, type Problem } from '../../shared/util/refusal';
import { formatNumber, framesToMs, gainToDb, powerToDb } from '../../shared/util/units';
import { freshDrawFaults } from './component-checks';
import type { EarPath } from './ear-path';
import type { FileChannel } from './file-channel';
import type { Layer } from './mix';
import { channelsOf } from './sound-file';
import { sourceWarnings } from './source-warnings';
import type { Synthesizer } from './synthesizer';

export interface Findings {
  /** Reasons to refuse the stimulus. */
  faults: Problem[];
  warnings: Problem[];
}

/** A file's channel counts as silent if it lies this far below the other. */
const SILENT_CHANNEL_DB = 40;
/** A level that differs from the stated one by less than this gets no warning. */
const LEVEL_TOLERANCE_DB = 1;
/** A DC offset gets a warning if it takes this much of a file's level, and a refusal from the second value on. */
const OFFSET_TOLERANCE_DB = 0.1;
const REFUSED_OFFSET_DB = 3;
const SHORTEST_OFFSET_MS = 50;
/** White noise loses up to 17 dB in a conversion to a lower sample rate. A file that loses more had its sound there. */
const REFUSED_CONVERSION_DB = 20;

function earsOf({ source, gains }: Layer): Ear[] {
  return EARS.filter((ear) => gains[ear] !== 0 && (source.ear === 'both' || source.ear === ear));
}

function louderEarOf({ left, right }: ByEar<FileChannel>): Ear {
  return right.level.rms > left.level.rms ? 'right' : 'left';
}

function checkEars(synthesizer: Synthesizer, mix: Mix, findings: Findings): void {
  for (const [index, { stimulus, ear }] of mix.parts.entries()) {
    // A part's ear replaces that of a source, but only selects from a mix.
    if (ear === 'both' || synthesizer.find(stimulus).kind !== 'mix') continue;
    const otherEar = otherEarOf(ear);
    const lost = synthesizer.layers(stimulus).find((layer) => earsOf(layer).join() === otherEar);
    if (!lost) continue;
    const message =
      `Part ${index + 1} sends "${stimulus}" to the ${ear} ear, but "${stimulus}" plays "${lost.source.name}" ` +
      `in the ${otherEar} ear only, so that sound would be lost. Set one of the two ears to both.`;
    findings.faults.push({ stimulus: mix.name, field: 'parts', message });
  }
}

function describeSharedSeed(first: RandomSource, second: RandomSource): string {
  const names = `"${first.name}" and "${second.name}" have the same seed, ${first.seed}`;
  const cause = {
    noise: `The noises ${names}, so they are the same noise wherever their bands overlap.`,
    schroeder: `The random-phase complexes ${names}, so the harmonics that they share have the same phases.`,
    components: `${names}, so components with the same n get the same random numbers.`,
  }[first.kind];
  return `${cause} To make them independent, give one another seed.`;
}

function checkSeeds(name: string, layers: Layer[], sampleRateHz: number, findings: Findings): void {
  const firstByKey = new Map<string, RandomSource>();
  for (const { source } of layers) {
    if (!isRandom(source)) continue;
    // A random phase belongs to a harmonic number, so complexes with different rates share no component's phase.
    const rateHz = source.kind === 'schroeder' ? repetitionRateHz(source, sampleRateHz) : null;
    const key = `${source.kind} ${source.seed} ${rateHz}`;
    const first = cached(firstByKey, key, () => source);
    if (first.name === source.name) continue;
    findings.warnings.push({ stimulus: name, field: 'parts', message: describeSharedSeed(first, source) });
  }
}

/** A file's level is that of its louder channel, so the other channel alone is quieter than stated. */
function checkSingleEar(file: SoundFile, channels: ByEar<FileChannel>, ear: Ear, findings: Findings): void {
  const louderEar = louderEarOf(channels);
  const belowDb = gainToDb(channels[louderEar].level.rms / channels[ear].level.rms);
  const remedy = `Set the file’s channel to ${louderEar === 'left' ? 1 : 2} to play its ${louderEar} channel there.`;
  const where = { stimulus: file.name, field: 'channel' };
  if (belowDb >= SILENT_CHANNEL_DB) {
    const message = `The file’s ${ear} channel is silent, and only the ${ear} ear is played. ${remedy}`;
    findings.faults.push({ ...where, message });
  } else if (belowDb >= LEVEL_TOLERANCE_DB) {
    const message = `Only the file’s ${ear} channel is played, and it lies ${formatNumber(belowDb)} dB below the level, which is that of the louder channel. ${remedy}`;
    findings.warnings.push({ ...where, message });
  }
}

function checkSilence(file: SoundFile, channels: ByEar<FileChannel>, findings: Findings): void {
  const { silentShare } = channels[louderEarOf(channels)].level;
  const excessDb = -powerToDb(1 - silentShare);
  if (excessDb < LEVEL_TOLERANCE_DB) return;
  const message =
    `Silence makes up ${Math.round(100 * silentShare)} % of the file and counts in its level, so the sound ` +
    `itself is ${formatNumber(excessDb)} dB above that level. If that is not meant, trim the file or lower the level.`;
  findings.warnings.push({ stimulus: file.name, field: 'levelDb', message });
}

/** A DC offset is not heard, but it counts in the RMS by which the file is given its level. */
function checkOffset(file: SoundFile, channel: FileChannel, sampleRateHz: number, findings: Findings): void {
  const { mean, rms } = channel.level;
  const heardShare = rms > 0 ? Math.max(0, 1 - (mean / rms) ** 2) : 1;
  const lossDb = -powerToDb(heardShare);
  if (lossDb < OFFSET_TOLERANCE_DB) return;
  const effect = lossDb < Infinity ? `is ${formatNumber(lossDb)} dB below that level` : 'is silence';
  const message =
    `The file has a DC offset of ${Number(mean.toPrecision(2))}, which counts in its level. What can be heard ` +
    `${effect}. Remove the offset in a sound editor.`;
  // The mean of a short file can be a part of its sound, as in a pulse.
  const isLong = framesToMs(channel.signal.frames, sampleRateHz) >= SHORTEST_OFFSET_MS;
  const list = isLong && lossDb >= REFUSED_OFFSET_DB ? findings.faults : findings.warnings;
  list.push({ stimulus: file.name, field: 'path', message });
}

/** A file is given its level after its conversion, so what is left of it is raised to make up for what was removed. */
function checkConversion(file: SoundFile, channel: FileChannel, findings: Findings): void {
  const original = channel.beforeConversion;
  if (!original || original.level.rms === 0) return;
  const keptShare = (channel.level.rms / original.level.rms) ** 2;
  const raisedDb = -powerToDb(keptShare);
  if (raisedDb < LEVEL_TOLERANCE_DB) return;
  const lostPercent = keptShare < 0.001 ? 'more than 99.9' : formatNumber(100 * (1 - keptShare));
  const message =
    `Converting the file to ${channel.sampleRateHz} Hz removes its highest frequencies, and with them ${lostPercent} % of ` +
    `its power. What is left is raised by ${formatNumber(raisedDb)} dB to have the level. A session at ${original.sampleRateHz} Hz keeps all of it.`;
  const list = raisedDb >= REFUSED_CONVERSION_DB ? findings.faults : findings.warnings;
  list.push({ stimulus: file.name, field: 'resample', message });
}

function checkFile(synthesizer: Synthesizer, file: SoundFile, ears: Ear[], findings: Findings): void {
  const channels = channelsOf(file, synthesizer.sampleRateHz, synthesizer.openSoundFile);
  if (ears.length === 1) checkSingleEar(file, channels, ears[0], findings);
  checkSilence(file, channels, findings);
  for (const channel of new Set(ears.map((ear) => channels[ear]))) {
    checkConversion(file, channel, findings);
    checkOffset(file, channel, synthesizer.sampleRateHz, findings);
  }
}

/** A mix that plays a sound in one ear only leaves its values for two ears without their meaning. */
function checkChosenEar(synthesizer: Synthesizer, layer: Layer, findings: Findings): void {
  const { source } = layer;
  const ears = earsOf(layer);
  const stored = synthesizer.find(source.name);
  if (ears.length !== 1 || stored.kind === 'mix' || stored.ear === ears[0]) return;
  for (const value of interauralValues({ ...source, ear: ears[0] })) {
    findings.warnings.push({ stimulus: source.name, ...value });
  }
}

function checkSource(
  synthesizer: Synthesizer,
  layer: Layer,
  paths: ByEar<EarPath>,
  findings: Findings,
): void {
  const { source } = layer;
  const { sampleRateHz } = synthesizer;
  const generator = synthesizer.generator(source);
  for (const ear of earsOf(layer)) {
    const { headphone } = paths[ear];
    for (const warning of sourceWarnings({ source, generator, ear, headphone, sampleRateHz })) {
      const isKnown = findings.warnings.some(
        ({ stimulus, message }) => stimulus === source.name && message === warning.message,
      );
      if (!isKnown) findings.warnings.push({ stimulus: source.name, ...warning });
    }
  }
}

/** Checks a stimulus and its parts, as they would sound through `paths`. Refuses one that cannot be made at all. */
export function checkStimulus(synthesizer: Synthesizer, name: string, paths: ByEar<EarPath>): Findings {
  const findings: Findings = { faults: [], warnings: [] };
  const layers = synthesizer.layers(name);
  for (const stimulus of synthesizer.withParts([name])) {
    if (stimulus.kind === 'mix') checkEars(synthesizer, stimulus, findings);
    for (const value of unusedValues(stimulus)) findings.warnings.push({ stimulus: stimulus.name, ...value });
  }
  checkSeeds(name, layers, synthesizer.sampleRateHz, findings);
  for (const layer of layers) {
    const { source } = layer;
    checkChosenEar(synthesizer, layer, findings);
    if (source.kind === 'file') {
      withStimulusContext(source.name, () => checkFile(synthesizer, source, earsOf(layer), findings));
    }
    checkSource(synthesizer, layer, paths, findings);
    if (source.kind === 'components') {
      findings.faults.push(...freshDrawFaults(source, synthesizer.sampleRateHz));
    }
  }
  return findings;
}

/** Refuses a stimulus that has a fault, and returns the warnings about any other. */
export function requireNoFaults(synthesizer: Synthesizer, name: string, paths: ByEar<EarPath>): Problem[] {
  const { faults, warnings } = checkStimulus(synthesizer, name, paths);
  if (faults.length > 0) throw new Refusal(faults[0].message, faults[0]);
  return warnings;
}
