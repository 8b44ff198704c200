// The checks of sound files and processed stimuli, whose levels are measured and not computed.
import { greatest } from 'd3-array';
import {
  EARS,
  type ByEar,
  type Ear,
  type Processed,
  type SoundFile,
} from '../../../shared/model/stimuli/stimulus';
import type { Problem } from '../../../shared/util/refusal';
import { formatNumber, framesToMs, gainToDb, powerToDb } from '../../../shared/util/units';
import type { FileChannel } from '../file-channel';
import type { Findings } from './played-source';
import type { Chain } from '../processing/chain';
import { channelsOf } from '../generators/sound-file';
import type { Synthesizer } from '../synthesizer';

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
/** What is left of an input that has lost this much is mostly the splatter of its ramps. */
const LARGEST_USUAL_LOSS_DB = 60;
const LARGEST_USUAL_RESPONSE_GAIN_DB = 10;

function louderEarOf({ left, right }: ByEar<FileChannel>): Ear {
  return right.level.rms > left.level.rms ? 'right' : 'left';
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
  } else if (belowDb >= LEVEL_TOLERANCE_DB && file.referenceDbFs === null) {
    const message = `Only the file’s ${ear} channel is played, and it lies ${formatNumber(belowDb)} dB below the level, which is that of the louder channel. ${remedy}`;
    findings.warnings.push({ ...where, message });
  }
}

function checkSilence(source: SoundFile | Processed, louderChannel: FileChannel, findings: Findings): void {
  const { silentShare } = louderChannel.level;
  const [noun, remedy] =
    source.kind === 'file' ? ['file', 'trim the file or lower'] : ['result', 'clear or lower'];
  const excessDb = -powerToDb(1 - silentShare);
  if (excessDb < LEVEL_TOLERANCE_DB) return;
  const message =
    `Silence makes up ${Math.round(100 * silentShare)} % of the ${noun} and counts in its level, so the sound ` +
    `itself is ${formatNumber(excessDb)} dB above that level. If that is not meant, ${remedy} the level.`;
  findings.warnings.push({ stimulus: source.name, field: 'levelDb', message });
}

/** A DC offset is not heard, but it counts in the RMS by which the file is given its level. */
function checkOffset(file: SoundFile, channel: FileChannel, sampleRateHz: number, findings: Findings): void {
  const { mean, rms } = channel.level;
  const heardShare = rms > 0 ? Math.max(0, 1 - (mean / rms) ** 2) : 1;
  const lossDb = -powerToDb(heardShare);
  if (lossDb < OFFSET_TOLERANCE_DB || file.referenceDbFs !== null) return;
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
  const effect = file.referenceDbFs === null ? 'is raised by' : 'is weaker by';
  const purpose = file.referenceDbFs === null ? ' to have the level' : '';
  const message =
    `Converting the file to ${channel.sampleRateHz} Hz removes its highest frequencies, and with them ${lostPercent} % of ` +
    `its power. What is left ${effect} ${formatNumber(raisedDb)} dB${purpose}. A session at ${original.sampleRateHz} Hz keeps all of it.`;
  const list = raisedDb >= REFUSED_CONVERSION_DB ? findings.faults : findings.warnings;
  list.push({ stimulus: file.name, field: 'resample', message });
}

/** Adds what is doubtful about a file that is played in these ears. */
export function checkFile(synthesizer: Synthesizer, file: SoundFile, ears: Ear[], findings: Findings): void {
  const channels = channelsOf(file, synthesizer.sampleRateHz, synthesizer.openSoundFile);
  const own: Findings = { faults: [], warnings: [] };
  if (ears.length === 1) checkSingleEar(file, channels, ears[0], own);
  if (file.referenceDbFs === null) checkSilence(file, channels[louderEarOf(channels)], own);
  for (const channel of new Set(ears.map((ear) => channels[ear]))) {
    checkConversion(file, channel, own);
    checkOffset(file, channel, synthesizer.sampleRateHz, own);
  }
  const named = (problem: Problem): Problem =>
    file.item === undefined ? problem : { ...problem, message: `${file.item}: ${problem.message}` };
  findings.faults.push(...own.faults.map(named));
  findings.warnings.push(...own.warnings.map(named));
  if (file.stretch && file.rampMs === 0) {
    const message = 'A mix cuts a stretch out of the file, which clicks at both ends. Give it ramps.';
    findings.warnings.push({ stimulus: file.name, field: 'rampMs', message });
  }
}

function checkLoss({ name, levelDb }: Processed, chain: Chain, findings: Findings): void {
  const lossDb = -gainToDb(Math.max(...EARS.map((ear) => chain.energyGain(ear))));
  if (lossDb < LARGEST_USUAL_LOSS_DB) return;
  const loss = Number.isFinite(lossDb)
    ? `lower the input by ${formatNumber(lossDb)} dB`
    : 'leave only silence';
  const effect = levelDb === null ? 'next to nothing is heard' : 'the level raises what little is left';
  findings.warnings.push({ stimulus: name, field: 'input', message: `The steps ${loss}, so ${effect}.` });
}

/** A recorded room is usually scaled to its peak, so it has a large gain that nobody has typed. */
function checkResponseGain({ name, levelDb, steps }: Processed, chain: Chain, findings: Findings): void {
  if (levelDb !== null || !steps.some(({ type, enabled }) => enabled && type === 'impulse-response')) return;
  const gainDb = gainToDb(Math.max(...EARS.map((ear) => chain.energyGain(ear))));
  if (gainDb < LARGEST_USUAL_RESPONSE_GAIN_DB) return;
  const message = `The steps raise the input by ${formatNumber(gainDb)} dB. An impulse response is used with the gain in its file. If that is not meant, give this stimulus a level.`;
  findings.warnings.push({ stimulus: name, field: 'levelDb', message });
}

/** Adds what is doubtful about a processed stimulus that is played in these ears. */
export function checkProcessed(processed: Processed, chain: Chain, ears: Ear[], findings: Findings): void {
  const stimulus = processed.name;
  for (const warning of chain.getWarnings()) findings.warnings.push({ stimulus, ...warning });
  checkLoss(processed, chain, findings);
  checkResponseGain(processed, chain, findings);
  if (ears.length === 1 && chain.channel(ears[0]) === null) {
    const message = `Only the ${ears[0]} ear is played, and the input is silent there. Set one of the two to both ears.`;
    findings.faults.push({ stimulus, field: 'ear', message });
  }
  const louder = greatest(
    EARS.flatMap((ear) => chain.channel(ear) ?? []),
    ({ level }) => level.rms,
  );
  if (processed.levelDb === null || !louder) return;
  checkSilence(processed, louder, findings);
  const belowDb =
    ears.length === 1 ? gainToDb(louder.level.rms / (chain.channel(ears[0])?.level.rms ?? NaN)) : 0;
  if (!(belowDb >= LEVEL_TOLERANCE_DB)) return;
  const message = `Only the ${ears[0]} ear is played, and it lies ${formatNumber(belowDb)} dB below the level, which is that of the louder ear.`;
  findings.warnings.push({ stimulus, field: 'ear', message });
}
