import { byEar, type ByEar, type SoundFile } from '../../shared/model/stimulus';
import { LIMITS } from '../../shared/util/limits';
import { Refusal } from '../../shared/util/refusal';
import { framesToMs } from '../../shared/util/units';
import { scale, type Signal } from '../dsp/signal';
import { convolved } from '../dsp/spectral';
import { crossfadedLoop } from './crossfaded-loop';
import { FileChannel } from './file-channel';
import { filterOf, type SoundGenerator } from './generator';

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
export type OpenSoundFile = (path: string) => SoundFileData;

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

/** Returns the channel of the file that each ear gets. Refuses a file that cannot be used as it is set up. */
export function channelsOf(
  file: SoundFile,
  sampleRateHz: number,
  openSoundFile: OpenSoundFile,
): ByEar<FileChannel> {
  if (file.path === '') throw new Refusal('Choose a WAV file.', { field: 'path' });
  const fileData = openSoundFile(file.path);
  requireUsable(file, fileData, sampleRateHz);
  return byEar((ear) => {
    const channelNumber = file.channel ?? (ear === 'left' ? 1 : fileData.channels.length);
    return FileChannel.of(fileData.channels[channelNumber - 1], fileData.sampleRateHz, sampleRateHz);
  });
}

/**
 * Returns the generator of a WAV file. A stereo file keeps its balance, and its level is that of the louder
 * channel. Throws a Refusal if the file is silent or cannot be used.
 */
export function soundFileGenerator(
  file: SoundFile,
  sampleRateHz: number,
  openSoundFile: OpenSoundFile,
): SoundGenerator {
  const channels = channelsOf(file, sampleRateHz, openSoundFile);
  const louderRms = Math.max(channels.left.level.rms, channels.right.level.rms);
  if (!(louderRms > 0)) {
    throw new Refusal('The file is silent, so it cannot be given a level. Choose another file or channel.', {
      field: 'path',
    });
  }
  return {
    frames: channels.left.signal.frames,
    endless: false,
    stereo: channels.left !== channels.right,
    totalGain: (ear) => channels[ear].level.rms / louderRms,
    carrier(shaping) {
      const onePass = channels[shaping.ear].signal;
      const signal = shaping.looped ? crossfadedLoop(onePass, sampleRateHz) : onePass;
      const filter = filterOf(shaping, sampleRateHz);
      const fill = filter ? convolved(signal, filter, sampleRateHz) : signal.fill;
      return (out, start) => {
        fill(out, start);
        scale(out, Math.SQRT1_2 / louderRms);
      };
    },
    spectra: (ear) => [channels[ear].spectrum],
  };
}
