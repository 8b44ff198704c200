import { LEVEL_UNIT_LABELS } from '../../../shared/model/stimuli/fields';
import { byEar, type ByEar, type SoundFile, type Stretch } from '../../../shared/model/stimuli/stimulus';
import { lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import type { Work } from '../../../shared/util/pacing';
import { seededRandom } from '../../../shared/util/random';
import { Refusal, withStimulusContext } from '../../../shared/util/refusal';
import { dbToGain, formatNumber, framesToMs } from '../../../shared/util/units';
import { excerpt, scale, type Signal } from '../../dsp/signal';
import { convolved } from '../../dsp/spectral';
import { crossfadedLoop } from './crossfaded-loop';
import { FileChannel } from '../file-channel';
import { filterOf, type SoundGenerator } from './generator';
import type { CorpusTable, Survey } from '../items/corpus';

/** A positive azimuth is to the right, and a positive elevation is up. */
export interface Direction {
  azimuthDeg: number;
  elevationDeg: number;
}

/**
 * An opened sound file. The same content must be the same object, because measurements are cached by object.
 */
export interface SoundFileData {
  sampleRateHz: number;
  channels: Signal[];
  /** Set for a SOFA file, which has a left and a right channel for each of these. */
  directions?: Direction[];
}
/** Opens the files that stimuli name. Each way throws a Refusal, or rejects with one, if the file cannot be read. */
export interface OpenSoundFile {
  (path: string): SoundFileData;
  corpus(path: string): CorpusTable;
  /** Reads each file of a corpus that has changed since the last survey. */
  survey(table: CorpusTable, work: Work): Promise<Survey>;
}

/** Throws a Refusal if the file has another sample rate than the session, and may not be converted. */
export function requireRateUsable(fileData: SoundFileData, resample: boolean, sampleRateHz: number): void {
  if (resample || fileData.sampleRateHz === sampleRateHz) return;
  throw new Refusal(
    `The file is at ${fileData.sampleRateHz} Hz and the session at ${sampleRateHz} Hz. ` +
      'Allow the conversion (resample), or change the session’s sample rate.',
    { field: 'resample' },
  );
}

function requireUsable(file: SoundFile, fileData: SoundFileData, sampleRateHz: number): void {
  if (fileData.directions) throw new Refusal('That is a SOFA file, and not a sound.', { field: 'path' });
  const count = fileData.channels.length;
  const needsAnotherChannel = file.channel === null ? count > 2 : file.channel > count;
  if (needsAnotherChannel) {
    throw new Refusal(`The file has ${count} channel${count > 1 ? 's' : ''}. Choose one of them.`, {
      field: 'channel',
    });
  }
  const durationMs = framesToMs(fileData.channels[0].frames, fileData.sampleRateHz);
  if (durationMs > LIMITS.durationMs) {
    throw new Refusal(`The file is longer than the limit of ${LIMITS.durationMs / 60_000} minutes.`, {
      field: 'path',
    });
  }
  if (fileData.sampleRateHz === sampleRateHz) return;
  requireRateUsable(fileData, file.resample, sampleRateHz);
  if (durationMs > LIMITS.resampledMs) {
    throw new Refusal(
      `Only files of up to ${LIMITS.resampledMs / 1000} s are converted. Save this one at ${sampleRateHz} Hz.`,
      { field: 'resample' },
    );
  }
}

/** Runs `work`. If that refuses an item of a corpus, the message begins with the item's file. */
function withItemName<T>({ item }: SoundFile, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const isPlain = error instanceof Refusal && error.constructor === Refusal;
    if (item === undefined || !isPlain || error.message.includes(item)) throw error;
    throw new Refusal(`${item}: ${error.message}`, error.problem);
  }
}

/** Returns the channel of the file that each ear gets. Refuses a file that cannot be used as it is set up. */
export function channelsOf(
  file: SoundFile,
  sampleRateHz: number,
  openSoundFile: OpenSoundFile,
  rate: 'converted' | 'own rate' = 'converted',
): ByEar<FileChannel> {
  if (file.path === '') throw new Refusal('Choose a WAV or FLAC file.', { field: 'path' });
  const fileData = withItemName(file, () => {
    const opened = openSoundFile(file.path);
    requireUsable(file, opened, sampleRateHz);
    return opened;
  });
  const wantedHz = rate === 'converted' ? sampleRateHz : fileData.sampleRateHz;
  return byEar((ear) => {
    const channelNumber = file.channel ?? (ear === 'left' ? 1 : fileData.channels.length);
    return FileChannel.of(fileData.channels[channelNumber - 1], fileData.sampleRateHz, wantedHz);
  });
}

/** Returns the RMS in the file that counts as its `levelDb`. Throws a Refusal if the file is silent. */
function referenceRmsOf({ referenceDbFs }: SoundFile, channels: ByEar<FileChannel>): number {
  const louderRms = Math.max(channels.left.level.rms, channels.right.level.rms);
  if (!(louderRms > 0)) {
    throw new Refusal('The file is silent, so it cannot be given a level. Choose another file or channel.', {
      field: 'path',
    });
  }
  return referenceDbFs === null ? louderRms : Math.SQRT1_2 * dbToGain(referenceDbFs);
}

/** The other units are measured on each sound, which would undo the levelling of a corpus. */
function requireUnitOfReference({ referenceDbFs, levelUnit }: SoundFile): void {
  if (referenceDbFs === null || levelUnit === 'spl' || levelUnit === 'fs') return;
  throw new Refusal(
    `A reference in the file is an unweighted RMS, so it cannot stand for a level in ${LEVEL_UNIT_LABELS[levelUnit]}. Use dB SPL, or clear the reference.`,
    { field: 'levelUnit' },
  );
}

/** Returns the frame of a file at which a stretch begins. Throws a Refusal if the file is too short for it. */
export function startFrameOf({ frames, seed }: Stretch, fileFrames: number, sampleRateHz: number): number {
  if (frames > fileFrames) {
    const [fileS, neededS] = [fileFrames, frames].map((count) => formatNumber(count / sampleRateHz, 3));
    throw new Refusal(
      `The file lasts ${fileS} s, and its part of the mix must last ${neededS} s. Use a longer file, or a shorter tail.`,
      { field: 'path' },
    );
  }
  return seed === null ? 0 : Math.floor(seededRandom(seed)() * (fileFrames - frames + 1));
}

function playedPart(signal: Signal, { stretch }: SoundFile, sampleRateHz: number): Signal {
  if (!stretch) return signal;
  const startFrame = startFrameOf(stretch, signal.frames, sampleRateHz);
  return excerpt(signal, startFrame, startFrame + stretch.frames);
}

/**
 * Returns the generator of a sound file. A stereo file keeps its balance. With no reference, its level is that of the
 * louder channel over the whole file. Throws a Refusal if the file is silent or cannot be used.
 */
export function soundFileGenerator(
  file: SoundFile,
  sampleRateHz: number,
  openSoundFile: OpenSoundFile,
): SoundGenerator {
  requireUnitOfReference(file);
  const channels = channelsOf(file, sampleRateHz, openSoundFile);
  const played = withItemName(file, () =>
    byEar((ear) => playedPart(channels[ear].signal, file, sampleRateHz)),
  );
  const getReferenceRms = lazy(() =>
    withStimulusContext(file.name, () => withItemName(file, () => referenceRmsOf(file, channels))),
  );
  // A playlist asks for the length of every item of a corpus before it starts, and must not wait for their levels.
  if (file.item === undefined) getReferenceRms();
  return {
    frames: played.left.frames,
    endless: false,
    stereo: channels.left !== channels.right,
    totalGain: (ear) => channels[ear].level.rms / getReferenceRms(),
    carrier(shaping) {
      const onePass = played[shaping.ear];
      const signal = shaping.looped ? crossfadedLoop(onePass, sampleRateHz) : onePass;
      const filter = filterOf(shaping, sampleRateHz);
      const fill = filter ? convolved(signal, filter, sampleRateHz) : signal.fill;
      return (out, start) => {
        fill(out, start);
        scale(out, Math.SQRT1_2 / getReferenceRms());
      };
    },
    spectra: (ear) => [channels[ear].spectrum],
  };
}
